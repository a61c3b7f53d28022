"""The peers on regions that can project: spectral projected gradients in NumPy, and SciPy's L-BFGS-B on a box."""

from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np
from scipy.optimize import minimize

Function = Callable[[np.ndarray], tuple[float, np.ndarray]]


@dataclass
class Set:
    project: Callable[[np.ndarray], np.ndarray]
    least: Callable[[np.ndarray], float]  # The least gradient · s over the set.

    def gap(self, x: np.ndarray, gradient: np.ndarray) -> float:
        return float(np.vdot(gradient, x) - self.least(gradient))


def on_simplices(points: np.ndarray, total: float) -> np.ndarray:
    """Projects each row."""
    shifts = (np.sort(points)[..., ::-1].cumsum(-1) - total) / np.arange(1, points.shape[-1] + 1)
    return np.maximum(points - shifts.max(-1, keepdims=True), 0)


def within(sizes: np.ndarray, radius: float) -> np.ndarray:
    return sizes if sizes.sum() <= radius else on_simplices(sizes, radius)


def box(bound: float) -> Set:
    return Set(lambda p: np.clip(p, -bound, bound), lambda g: -bound * np.abs(g).sum())


def ball(radius: float) -> Set:
    return Set(lambda p: p * (radius / max(radius, np.linalg.norm(p))), lambda g: -radius * np.linalg.norm(g))


def groups(radius: float) -> Set:
    def project(p: np.ndarray) -> np.ndarray:
        norms = np.linalg.norm(p.reshape(-1, 10), axis=1)
        return p * np.repeat(within(norms, radius) / np.maximum(norms, 1e-300), 10)

    return Set(project, lambda g: -radius * np.linalg.norm(g.reshape(-1, 10), axis=1).max())


def capped(cap: float) -> Set:
    def project(p: np.ndarray) -> np.ndarray:
        # The sum is piecewise linear in the shift, with a kink where an entry meets either bound.
        kinks = np.concatenate([p, p - cap])
        order = np.argsort(-kinks)
        slopes = np.where(order < len(p), 1, -1).cumsum()[:-1]
        sums = np.concatenate([[0], (slopes * -np.diff(kinks[order])).cumsum()])
        return np.clip(p - np.interp(1, sums, kinks[order]), 0, cap)

    full = round(1 / cap)
    return Set(project, lambda g: cap * np.partition(g, full)[:full].sum())


def simplices(_: float) -> Set:
    return Set(lambda p: on_simplices(p.reshape(-1, 20), 1).ravel(), lambda g: g.reshape(-1, 20).min(1).sum())


def nuclear(radius: float) -> Set:
    def project(p: np.ndarray) -> np.ndarray:
        left, sizes, right = np.linalg.svd(p, full_matrices=False)
        rank = np.count_nonzero(sizes := within(sizes, radius))
        return left[:, :rank] * sizes[:rank] @ right[:rank]

    return Set(project, lambda g: -radius * np.linalg.norm(g, 2))


def spectral(f: Function, region: Set, start: np.ndarray, steps: int, gap: Optional[float] = None) -> Optional[int]:
    """Birgin, Martínez and Raydan's method on a quadratic. Given a gap, returns the first step that meets it; timed runs test none."""
    x, (_, gradient) = start, f(start)
    length, levels = 1 / np.abs(gradient).max(), [0.0]
    for step in range(1, steps + 1):
        move = region.project(x - length * gradient) - x
        change = f(x + move)[1] - gradient
        slope, rise = min(np.vdot(gradient, move), -np.vdot(move, move) / length), np.vdot(change, move)
        share = 1 if levels[-1] + slope + rise / 2 <= max(levels[-10:]) + 1e-4 * slope else -slope / rise
        levels.append(levels[-1] + share * slope + share**2 * rise / 2)
        x, gradient, length = x + share * move, gradient + share * change, np.vdot(move, move) / rise
        if gap is not None and region.gap(x, gradient) <= gap:
            return step
    return None


def spectral_smooth(f: Function, region: Set, start: np.ndarray, steps: int, gap: Optional[float] = None) -> Optional[int]:
    """The same on any smooth function, with their interpolating line search."""
    x, (value, gradient) = start, f(start)
    length, values = 1 / np.abs(gradient).max(), [value]
    for step in range(1, steps + 1):
        move = region.project(x - length * gradient) - x
        slope, share = np.vdot(gradient, move), 1.0
        while (trial := f(x + share * move))[0] > max(values[-10:]) + 1e-4 * share * slope:
            share = np.clip(-slope * share**2 / (2 * (trial[0] - values[-1] - share * slope)), 0.1 * share, 0.9 * share)
        rise = np.vdot(trial[1] - gradient, move)
        x, gradient, length = x + share * move, trial[1], share * np.vdot(move, move) / rise if rise > 0 else 1e10
        values.append(trial[0])
        if gap is not None and region.gap(x, gradient) <= gap:
            return step
    return None


def lbfgsb(f: Function, bound: float, start: np.ndarray, steps: int, gap: Optional[float] = None) -> Optional[int]:
    """Likewise. It often stops short of a tight gap, when the value no longer changes."""
    gaps: list[float] = []
    watch = None if gap is None else lambda x: gaps.append(box(bound).gap(x, f(x)[1]))
    options = {"maxiter": steps, "maxfun": 10 * steps + 100, "ftol": 0, "gtol": 0}
    minimize(f, start, jac=True, method="L-BFGS-B", bounds=[(-bound, bound)] * len(start), callback=watch, options=options)
    return next((step + 1 for step, reached in enumerate(gaps) if reached <= gap), None)
