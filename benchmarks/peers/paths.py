"""Whole paths and cross-validation, against glmnet with all its defaults."""

from typing import Callable, Optional

import numpy as np
from scipy.special import expit, softmax
from sklearn.datasets import load_svmlight_file

from builds import output
from report import geometric_mean, header, ms, row, times
from solvers import HERE, rkfw
from workloads import Problem, Workloads

GENERATED = [("squared", 5000, 100, 0.5), ("squared", 100000, 200, 0.5), ("squared", 100, 20000, 0.5), ("squared", 1000, 5000, 0.9),
             ("logistic", 5000, 100, 0.5), ("logistic", 100, 20000, 0.5), ("logistic", 50000, 200, 0)]


def friedman(workloads: Workloads, loss: str, rows: int, columns: int, rho: float) -> Problem:
    """The design of Friedman, Hastie and Tibshirani 2010. Counts and classes are drawn from the same kind of target."""
    random = np.random.default_rng(workloads.seed)
    a = (np.sqrt(1 - rho) * random.standard_normal((columns, rows)) + np.sqrt(rho) * random.standard_normal(rows)).T
    weights = (-1.0) ** np.arange(1, columns + 1) * np.exp(-2 * np.arange(columns) / 20)

    def target(weights: np.ndarray) -> np.ndarray:
        signal = a @ weights
        return signal + signal.std() / 3 * random.standard_normal(rows)

    y, path = target(weights), workloads.folder / "problem"
    if loss == "poisson":
        return Problem(a, random.poisson(np.exp(y / y.std())).astype(float), False, 0, path, 2)
    if loss == "multinomial":
        chances = softmax(np.column_stack([target(random.permutation(weights)) for _ in range(5)]), axis=1)
        return Problem(a, (chances.cumsum(1) < random.random((rows, 1))).sum(1).astype(float), False, 0, path, 3)
    return Problem(a, y if loss == "squared" else np.where(random.random(rows) < expit(y), 1.0, -1.0), loss == "logistic", 0, path)


def measured(workloads: Workloads, name: str) -> Optional[Problem]:
    if not (file := workloads.data / name).exists():
        return None
    if name.endswith(".csv"):
        table = np.loadtxt(file, delimiter=",")
        a, y = np.asfortranarray(table[:, :-1]), table[:, -1]
    else:
        a, y = load_svmlight_file(str(file))
        a = a.tocsc()
        a.indices, a.indptr = a.indices.astype(np.int32), a.indptr.astype(np.int32)
    return Problem(a, np.where(y > 0, 1.0, -1.0), True, 0, workloads.folder / "problem")


def makers(workloads: Workloads, generated: list[tuple[str, int, int, float]], files: list[str]) -> dict[str, Callable[[], Optional[Problem]]]:
    return {**{"{} {}×{}, ρ = {}".format(*shape): lambda shape=shape: friedman(workloads, *shape) for shape in generated},
            **{f"logistic {name}": lambda name=name: measured(workloads, name) for name in files}}


def race(workloads: Workloads, job: str, problems: dict[str, Callable[[], Optional[Problem]]]) -> None:
    header("Problem", "Radii", "glmnet", "Its worst gap", "RkFw", "Its worst gap", "Speed-up", *["Peak memory", "The matrix"] * (job == "cross-validate"))
    ratios, radii = [], workloads.folder / "radii"
    for name, make in problems.items():
        if (problem := make()) is None:
            row(name, "skipped: no data file")
            continue
        seconds, gap = map(float, output("Rscript", HERE / "paths.R", problem.path, radii, job).split())
        ours = rkfw(job, problem.path, radii)
        ratios.append(seconds / ours["seconds"])
        memory = [f"{size / 1e6:.0f} MB" for size in (ours["peak"], problem.path.stat().st_size)] if job == "cross-validate" else []
        row(name, radii.stat().st_size // 8, ms(seconds), f"{gap:.0e}", ms(ours["seconds"]), f"{ours['gap']:.0e}", times(ratios[-1]), *memory)
    row("Geometric mean", *[""] * 5, times(geometric_mean(ratios)), *[""] * len(memory))


def paths(workloads: Workloads) -> None:
    race(workloads, "path", makers(workloads, GENERATED, ["madelon.csv", "a1a.t"]))


def folds(workloads: Workloads) -> None:
    race(workloads, "cross-validate", makers(workloads, GENERATED, ["madelon.csv", "a1a.t"]))


def families(workloads: Workloads) -> None:
    race(workloads, "path", makers(workloads, [("multinomial", 5000, 200, 0.5), ("poisson", 20000, 200, 0.5)], []))


def growth(workloads: Workloads) -> None:
    header("Cross-validation at the same 30 radii", "Base", "Ten times the rows", "Ten times the columns")
    np.linspace(0.2, 6, 30).tofile(radii := workloads.folder / "radii")
    for loss in ("squared", "logistic"):
        shapes = (2000, 200), (20000, 200), (2000, 2000)
        base, *larger = (rkfw("cross-validate", friedman(workloads, loss, *shape, 0.5).path, radii)["seconds"] for shape in shapes)
        row(f"{loss} 2000×200", ms(base), *(f"{ms(seconds)} ({times(seconds / base)})" for seconds in larger))


ALL = {suite.__name__: suite for suite in (paths, folds, families, growth)}
