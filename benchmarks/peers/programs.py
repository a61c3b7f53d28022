"""Quadratic programmes on a Polytope, beside Clarabel."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from builds import output
from report import geometric_mean, header, ms, row, times
from solvers import HERE, rkfw
from workloads import Problem, Workloads


def clarabel(*files: Path) -> list[dict[str, Any]]:
    return json.loads(output(os.environ["CONDA_PYTHON"], HERE / "interior.py", *files))


def write_transport(file: Path, size: int, random: np.random.Generator) -> None:
    """From each of some sources to each of as many sinks, at a linear and a quadratic cost."""
    supplies, routes = random.uniform(0.5, 1.5, size), [(i, j) for i in range(size) for j in range(size)]
    lines = ["NAME", "ROWS", " N cost", *(f" E {side}{i}" for side in "sd" for i in range(size)), "COLUMNS",
             *(f" x{i}_{j} cost {random.random()!r} s{i} 1\n x{i}_{j} d{j} 1" for i, j in routes), "RHS",
             *(f" rhs s{i} {supplies[i]!r} d{i} {supplies[-1 - i]!r}" for i in range(size)), "QUADOBJ",
             *(f" x{i}_{j} x{i}_{j} {random.uniform(0.5, 2)!r}" for i, j in routes), "ENDATA"]
    file.write_text("\n".join(lines) + "\n")


def programs(workloads: Workloads) -> None:
    if "CONDA_PYTHON" not in os.environ:
        print("skipped: benchmarks/run found no micromamba to install Clarabel with")
        return
    header("Problem", "Clarabel", "RkFw", "Our time over its", "Difference in value", "Not solved")

    def report(name: str, theirs: dict[str, Any], ours: dict[str, Any]) -> list[float]:
        faults = [f"{side}: {run['status']}" for side, run in (("Clarabel", theirs), ("RkFw", ours)) if run["status"] not in ("Solved", "Converged")]
        difference = (ours["value"] - theirs["value"]) / max(abs(theirs["value"]), 1e-3)
        row(name, ms(theirs["seconds"]), ms(ours["seconds"]), times(ratio := ours["seconds"] / theirs["seconds"]), f"{difference:.0e}", ", ".join(faults))
        return [] if faults else [ratio]

    if (listed := workloads.data / "programs" / "optima.csv").exists():
        names = [line.split(",")[0] for line in listed.read_text().splitlines()[1:]]
        files = [listed.parent / f"{name}.mps.gz" for name in names]
        ratios = [ratio for runs in zip(names, clarabel(*files), rkfw("programs", *files)) for ratio in report(*runs)]
        row(f"Geometric mean of the {len(ratios)} that both solve", "", "", times(geometric_mean(ratios)), "", "")

    random = np.random.default_rng(workloads.seed)
    write_transport(file := workloads.folder / "transport.mps", 100, random)
    report("Transport, 100 × 100", clarabel(file)[0], rkfw("programs", file)[0])

    factor = random.standard_normal((1200, 1000))
    q, costs = factor.T @ factor / 1200, 0.5 * random.standard_normal(1000)
    np.savez(file := workloads.folder / "k-sparse.npz", q=q, costs=costs, k=100)
    report("k-sparse, n = 1,000, k = 100", clarabel(file)[0], rkfw("k-sparse", Problem(q, costs, False, 0, workloads.folder / "problem").path, 100))


def transport(workloads: Workloads) -> None:
    if "CONDA_PYTHON" not in os.environ:
        print("skipped: benchmarks/run found no micromamba to install POT with")
        return
    print(output(os.environ["CONDA_PYTHON"], HERE / "transport.py", workloads.data, workloads.seed))


ALL = {suite.__name__: suite for suite in (programs, transport)}
