"""Quadratic programmes on a Polytope, beside Clarabel."""

import json
import os
from pathlib import Path
from typing import Any, Optional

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


def write_shape(file: Path, size: int, stencil: tuple[int, ...], limit: Optional[float], random: np.random.Generator) -> None:
    """Least squares to noisy t², with each difference by the stencil at least 0, or within a limit."""
    y, rows = (np.arange(size) / size) ** 2 + 0.1 * random.standard_normal(size), range(size - len(stencil) + 1)
    lines = ["NAME", "ROWS", " N cost", *(f" G r{i}" for i in rows), "COLUMNS"]
    for j in range(size):
        lines += [f" x{j} cost {-y[j]!r}", *(f" x{j} r{j - k} {entry}" for k, entry in enumerate(stencil) if j - k in rows)]
    lines += ["RHS", f" rhs cost {-y @ y / 2!r}"]
    if limit:
        lines += [*(f" rhs r{i} {-limit!r}" for i in rows), "RANGES", *(f" range r{i} {2 * limit!r}" for i in rows)]
    lines += ["BOUNDS", *(f" FR bound x{j}" for j in range(size)), "QUADOBJ", *(f" x{j} x{j} 1" for j in range(size)), "ENDATA"]
    file.write_text("\n".join(lines) + "\n")


def shapes(workloads: Workloads) -> None:
    if "CONDA_PYTHON" not in os.environ:
        print("skipped: benchmarks/run found no micromamba to install Clarabel with")
        return
    header("Regression", "Clarabel", "Its status", "RkFw", "Ours", "Our time over its")
    for name, stencil, curvature in (("Monotone", (-1, 1), 0), ("Convex", (1, -2, 1), 0), ("Bounded curvature", (1, -2, 1), 10)):
        for size in (1000, 8000, 80000):
            write_shape(file := workloads.folder / "shape.mps", size, stencil, curvature / size**2, np.random.default_rng(workloads.seed))
            theirs, ours = clarabel(file)[0], rkfw("programs", file)[0]
            row(f"{name}, {size:,}", ms(theirs["seconds"]), theirs["status"], ms(ours["seconds"]), ours["status"], times(ours["seconds"] / theirs["seconds"]))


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


ALL = {suite.__name__: suite for suite in (programs, shapes, transport)}
