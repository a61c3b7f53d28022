"""Optimal transport and Gromov-Wasserstein beside POT, and graph matching beside SciPy. It runs in conda-forge's Python."""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import ot
from scipy.optimize import quadratic_assignment
from scipy.spatial.distance import cdist

from report import geometric_mean, header, ms, row, times
from solvers import rkfw

FOLDER = tempfile.TemporaryDirectory()


def files(*arrays: np.ndarray) -> list[Path]:
    paths = [Path(FOLDER.name) / str(index) for index in range(len(arrays))]
    for array, path in zip(arrays, paths):
        np.ascontiguousarray(array, float).tofile(path)
    return paths


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    """The median of up to five calls, or of as many as begin within a second."""
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 1:
        began = time.perf_counter()
        result = action()
        seconds.append(time.perf_counter() - began)
    return float(np.median(seconds)), result


def distances(points: np.ndarray) -> np.ndarray:
    return (matrix := cdist(points, points)) / matrix.max()


def uneven(random: np.random.Generator, size: int) -> np.ndarray:
    return (masses := random.random(size) + 0.1) / masses.sum()


def plans(_: Path, random: np.random.Generator) -> None:
    header("A cold plan", "POT's emd", "RkFw", "Speed-up", "Relative difference")
    problems = [(f"{kind} {n}", ot.unif(n), ot.unif(n), costs) for n in (200, 1000, 2000) for kind, costs in
                (("random", random.random((n, n))), ("clouds", cdist(random.standard_normal((n, 2)), random.standard_normal((n, 2)) + 1, "sqeuclidean")))]
    problems += [("whole costs 1 to 5, 500", ot.unif(500), ot.unif(500), random.integers(1, 6, (500, 500)).astype(float)),
                 ("uneven 300×900", uneven(random, 300), uneven(random, 900), random.random((300, 900)))]
    for name, p, q, costs in problems:
        theirs, value = timed(lambda: ot.emd2(p, q, costs, numItermax=10**9))
        ours = rkfw("transport", *files(costs, p, q))
        row(name, ms(theirs), ms(ours["seconds"]), times(theirs / ours["seconds"]), f"{abs(ours['value'] / value - 1):.0e}")


def spaces(data: Path, random: np.random.Generator) -> Iterator[tuple[str, np.ndarray, np.ndarray, np.ndarray, np.ndarray]]:
    for n in (200, 500, 1000):
        yield f"clouds of {n}", distances(random.standard_normal((n, 2))), distances(random.standard_normal((n, 3))), ot.unif(n), ot.unif(n)
    yield "400 and 700, uneven", distances(random.standard_normal((400, 2))), distances(random.standard_normal((700, 3))), uneven(random, 400), uneven(random, 700)
    if (folder := data / "matching").exists():
        cells = [np.loadtxt(folder / "snareseq" / name, delimiter=",") for name in ("atac.csv", "rna.csv")]
        yield "SNARE-seq", *(distances(each / np.linalg.norm(each, axis=1, keepdims=True)) for each in cells), *(ot.unif(len(each)) for each in cells)
        graphs = [1.0 * (np.loadtxt(folder / "drosophila" / f"{side}_adjacency.csv") > 0) for side in ("left", "right")]
        yield "Drosophila", *graphs, *(ot.unif(len(each)) for each in graphs)


def alignments(data: Path, random: np.random.Generator) -> None:
    header("Gromov-Wasserstein", "POT", "RkFw", "Speed-up", "Steps", "Our value over its", "Status")
    ratios, values = [], []
    for name, *problem in spaces(data, random):
        theirs, value = timed(lambda: ot.gromov.gromov_wasserstein2(*problem))
        ours = rkfw("align", *files(*problem), "warm")
        ratios.append(theirs / ours["seconds"])
        values.append(ours["value"] / value)
        row(name, ms(theirs), ms(ours["seconds"]), times(ratios[-1]), ours["steps"], f"{values[-1]:.4f}", ours["status"])
    row("Mean", "", "", times(geometric_mean(ratios)), "", f"{np.mean(values):.4f}", "")


def large(_: Path, random: np.random.Generator) -> None:
    header("Gromov-Wasserstein", "Time", "Steps", "Allocated, in m × n arrays", "Peak memory")
    ours = rkfw("align", *files(*(distances(random.standard_normal((5000, d))) for d in (2, 3)), ot.unif(5000), ot.unif(5000)), "once")
    row("clouds of 5,000", ms(ours["seconds"]), ours["steps"], f"{ours['arrays']:.2f}", f"{ours['peak'] / 1e6:,.0f} MB")


def assignments(data: Path, random: np.random.Generator) -> None:
    if not (listed := data / "qaplib" / "best.csv").exists():
        print("skipped: no data file")
        return
    header("Ten starts", "SciPy", "RkFw", "Speed-up", "Its excess", "Ours")
    results = []
    for name, n, best in (line.split(",") for line in listed.read_text().split()[1:]):
        a, b = np.array((listed.parent / f"{name}.dat").read_text().split(), float)[-2 * int(n) ** 2:].reshape(2, int(n), int(n))
        theirs, cost = timed(lambda: min(quadratic_assignment(a, b, options={"P0": "randomized", "rng": random}).fun for _ in range(10)))
        ours = rkfw("match", *files(a, b), random.integers(1000))
        results.append((theirs / ours["seconds"], cost / float(best) - 1, ours["cost"] / float(best) - 1))
        row(name, ms(theirs), ms(ours["seconds"]), times(results[-1][0]), *(f"{excess:.2%}" for excess in results[-1][1:]))
    ratios, *excesses = np.array(results).T
    row("Geometric mean; median and mean", "", "", times(geometric_mean(ratios)), *(f"{np.median(each):.2%}, {each.mean():.2%}" for each in excesses))


if __name__ == "__main__":
    for suite in sys.argv[3:] or ("plans", "alignments", "large", "assignments"):
        globals()[suite](Path(sys.argv[1]), np.random.default_rng(int(sys.argv[2])))
