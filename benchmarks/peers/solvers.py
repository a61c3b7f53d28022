"""The contestants. Each peer solves the penalised problem at its loosest setting that reaches the gap."""

import json
import os
import subprocess
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from scipy.special import expit
from sklearn.linear_model import Lasso, LogisticRegression

from workloads import Problem

GAP = 1e-6
HERE = Path(__file__).resolve().parent


@dataclass
class Timing:
    seconds: float
    radius: float


def median_time(action: Callable[[], Any], budget: float = 1.0) -> float:
    """The median of at least five warm calls. The C# and R sides time in the same way."""
    action()
    times: list[float] = []
    while len(times) < 5 or sum(times) < budget:
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def rkfw(*arguments: Any, **environment: str) -> dict[str, Any]:
    time.sleep(0.3)  # OpenBLAS's threads spin for a while after their last call.
    program = HERE.parent / "RkFw.Benchmarks" / "bin" / "Release" / "net10.0" / "RkFw.Benchmarks.dll"
    command = ["dotnet", program, *map(str, arguments)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, env={**os.environ, **environment}).stdout)


def scikit_learn(problem: Problem) -> Optional[Timing]:
    """Coordinate descent for least squares, and LIBLINEAR for logistic."""
    rows, penalty = len(problem.y), problem.penalty
    a = problem.a
    if problem.logistic:
        a = np.ascontiguousarray(a) if isinstance(a, np.ndarray) else a.tocsr()  # The layout that LIBLINEAR is handed.

    def fit(tolerance: float) -> np.ndarray:
        if problem.logistic:
            model = LogisticRegression(penalty="l1", solver="liblinear", C=1 / (rows * penalty), fit_intercept=False,
                                       tol=tolerance, max_iter=10000, random_state=0)
            return model.fit(a, problem.y).coef_[0]
        model = Lasso(alpha=penalty / rows, fit_intercept=False, copy_X=False, tol=tolerance, max_iter=100000)
        return model.fit(a, problem.y, check_input=False).coef_

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for tolerance in 10 ** -np.arange(1, 12, 0.5):
            x = fit(tolerance)
            radius = np.abs(x).sum()
            if radius > 0 and problem.relative_gap(x, radius) <= GAP:
                return Timing(median_time(lambda: fit(tolerance)), radius)
    return None


def glmnet(problem: Problem) -> Optional[Timing]:
    command = ["Rscript", HERE / "glmnet.R", problem.path, repr(problem.penalty), repr(GAP * problem.value_at_zero)]
    words = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()
    return Timing(*map(float, words)) if words else None


def numpy_frank_wolfe(problem: Problem, radius: float, steps: int) -> np.ndarray:
    """The plain loop: the gradient from x, the oracle, the step."""
    a, y, x = problem.a, problem.y, np.zeros(problem.a.shape[1])
    for k in range(1, steps + 1):
        scores = a @ x
        gradient = a.T @ (-y * expit(-y * scores) if problem.logistic else scores - y)
        j = np.abs(gradient).argmax()
        gamma = 2 / (2 + k)
        x *= 1 - gamma
        x[j] -= gamma * radius * np.sign(gradient[j])
    return x
