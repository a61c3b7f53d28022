"""Markdown tables."""

from typing import Any, Sequence

import numpy as np


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ms(seconds: float) -> str:
    return f"{float(f'{seconds * 1e3:.3g}'):,g} ms"


def times(ratio: float) -> str:
    return f"{float(f'{ratio:.3g}'):,g}×"


def geometric_mean(ratios: Sequence[float]) -> float:
    return float(np.exp(np.log(ratios).mean()))
