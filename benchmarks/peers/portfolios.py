"""Least variance with a return floor and sector caps, against SciPy's SLSQP."""

import sys
import time

import numpy as np
from scipy.optimize import linprog, minimize

from report import header, ms, row, times
from solvers import median_time, rkfw
from workloads import Problem, Workloads

SECTORS, SECTOR_CAP = 10, 0.15


def assets(workloads: Workloads, count: int) -> tuple[str, np.ndarray, np.ndarray]:
    """The Nikkei's returns and covariances if they are at hand and of this size, and else a model of five factors."""
    if count == 225 and (file := workloads.data / "portfolios" / "port5.txt").exists():
        numbers = np.array(file.read_text().split(), float)[1:]
        (returns, deviations), pairs = numbers[: 2 * count].reshape(-1, 2).T, numbers[2 * count :].reshape(-1, 3)
        i, j, correlations = pairs[:, 0].astype(int) - 1, pairs[:, 1].astype(int) - 1, np.zeros((count, count))
        correlations[i, j] = correlations[j, i] = pairs[:, 2]
        return "port5", returns, correlations * np.outer(deviations, deviations)
    random = np.random.default_rng(workloads.seed)
    loadings = 0.01 * random.standard_normal((count, 5)) + [0.02, 0, 0, 0, 0]
    return "five factors", 0.1 * loadings[:, 0] + 0.001 * random.standard_normal(count), loadings @ loadings.T + np.diag(random.uniform(0.02, 0.05, count) ** 2)


def portfolios(workloads: Workloads) -> None:
    header("Assets", "SLSQP", "Its gap over f", "RkFw to that gap", "Held", "Speed-up")
    for count in (225, 1000):
        name, returns, covariance = assets(workloads, count)

        # SLSQP's first Hessian is the identity, so it is given a problem of that scale.
        q, floor = covariance / covariance.diagonal().mean(), np.quantile(returns, 0.8)
        limits = np.vstack([-returns, np.arange(count) % SECTORS == np.arange(SECTORS)[:, None]])
        most = np.array([-floor, *[SECTOR_CAP] * SECTORS])
        constraints = [{"type": "eq", "fun": lambda x: x.sum() - 1, "jac": np.ones_like},
                       {"type": "ineq", "fun": lambda x: most - limits @ x, "jac": lambda _: -limits}]

        def gap_of(x: np.ndarray) -> float:
            exact = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
            return x @ q @ x - linprog(q @ x, limits, most, np.ones((1, count)), [1], (0, 1), options=exact).fun

        def slsqp() -> np.ndarray:
            return minimize(lambda x: (x @ (product := q @ x) / 2, product), np.full(count, 1 / count), jac=True, method="SLSQP",
                            bounds=[(0, 1)] * count, constraints=constraints, options={"ftol": 1e-10, "maxiter": 1000}).x

        began = time.perf_counter()
        gap = gap_of(theirs := slsqp())
        seconds = once if (once := time.perf_counter() - began) > 5 else median_time(slsqp)
        ours = rkfw("portfolio", Problem(q, returns, False, 0, workloads.folder / "problem").path, floor, SECTORS, SECTOR_CAP, gap)
        x = np.array(ours["x"])
        if gap_of(x) > 1.001 * gap or x.min() < 0 or abs(x.sum() - 1) > 1e-9 or (limits @ x - most).max() > 1e-9:
            sys.exit("RkFw's answer fails SciPy's check.")
        row(f"{count:,}, {name}", ms(seconds), f"{gap / (theirs @ q @ theirs / 2):.0e}", ms(ours["seconds"]), np.count_nonzero(x), times(seconds / ours["seconds"]))


ALL = {"portfolios": portfolios}
