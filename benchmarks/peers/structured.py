"""Structured SVMs: a chain model beside plain block-coordinate Frank-Wolfe in C#, and a multiclass model beside LIBLINEAR."""

import time

import numpy as np
from sklearn.svm import LinearSVC

from report import header, ms, row, times
from solvers import rkfw
from workloads import Workloads


def chains(workloads: Workloads) -> None:
    if not (words := workloads.data / "ocr-words.txt.gz").exists():
        print("skipped: no data file")
        return
    header("To a gap of 0.001", "Time", "Oracle calls", "Value", "Peak memory")
    for name, mode in (("Fold 0, plain", "plain"), ("Fold 0", "fold"), ("The other nine folds", "rest")):
        run = rkfw("words", words, mode)
        row(name, ms(run["seconds"]), f"{run['calls']:,}", f"{run['value']:.5f}", f"{run['peak'] / 1e6:.0f} MB")


def multiclass(workloads: Workloads) -> None:
    """RkFw certifies a gap, and LIBLINEAR runs at its loosest setting that comes as near to the optimum."""
    header("Crammer-Singer", "LIBLINEAR", "RkFw", "Our time over its", "Gap", "Our value less the optimum")
    random, penalty = np.random.default_rng(workloads.seed), 0.01
    for n, features, classes in ((1000, 20, 5), (5000, 50, 10), (2000, 300, 20)):
        labels = random.integers(classes, size=n)
        rows = random.standard_normal((classes, features))[labels] * (2.5 / np.sqrt(features)) + random.standard_normal((n, features))

        def fit(tolerance: float) -> tuple[float, float]:
            began = time.perf_counter()
            w = LinearSVC(multi_class="crammer_singer", C=1 / (penalty * n), fit_intercept=False, tol=tolerance, random_state=1).fit(rows, labels).coef_
            seconds, scores = time.perf_counter() - began, rows @ w.T
            return seconds, penalty / 2 * (w * w).sum() + ((scores + 1 - np.eye(classes)[labels]).max(1) - scores[range(n), labels]).mean()

        optimum, gap = fit(1e-6)[1], 1e-4
        theirs = next(seconds for seconds, value in map(fit, (0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-6)) if value - optimum <= gap)
        rows.tofile(first := workloads.folder / "rows")
        labels.astype(float).tofile(second := workloads.folder / "labels")
        ours = rkfw("classes", first, second, penalty, gap)
        assert -1e-6 <= ours["value"] - optimum <= gap
        row(f"{n}×{features}, {classes} classes", ms(theirs), ms(ours["seconds"]), times(ours["seconds"] / theirs), gap, f"{ours['value'] - optimum:.1e}")


ALL = {suite.__name__: suite for suite in (chains, multiclass)}
