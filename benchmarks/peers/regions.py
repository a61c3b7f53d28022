"""The default method on regions that are not one-hot. Every gap of RkFw's is recomputed here."""

import sys
import time
from typing import Any, Callable, Optional

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment, nnls
from scipy.special import expit
from sklearn.datasets import load_svmlight_file
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVC

import projected
from builds import ROOT, build, output
from report import geometric_mean, header, ms, row, times
from solvers import median_time, rkfw
from workloads import Problem, Workloads


def check(name: str, region: projected.Set, f: projected.Function, x: np.ndarray, gap: float) -> None:
    if np.abs(region.project(x) - x).max() > 1e-10 or region.gap(x, f(x)[1]) > 1.001 * gap:
        sys.exit(f"RkFw's answer on {name} fails NumPy's check.")


def peer_time(run: Callable[..., Optional[int]], gap: float) -> Optional[float]:
    """Finds how many steps reach the gap, then times just that many."""
    if (steps := run(20000, gap)) is None:
        return None
    began = time.perf_counter()
    run(steps)
    return once if (once := time.perf_counter() - began) > 2 else median_time(lambda: run(steps))


def correlated(random: np.random.Generator, rows: int, columns: int, rho: float) -> np.ndarray:
    a = random.standard_normal((columns, rows))
    for j in range(1, columns):
        a[j] = rho * a[j - 1] + np.sqrt(1 - rho**2) * a[j]
    return a.T


def regions(workloads: Workloads) -> None:
    header("Problem", "Projected gradients", "L-BFGS-B", "RkFw", "Free entries, or terms", "Speed-up")
    ratios: list[float] = []

    def speed_up(peers: list[Any], ours: dict[str, Any]) -> float:
        return min(seconds for seconds in peers if isinstance(seconds, float)) / ours["seconds"]

    def report(name: str, peers: list[Any], ours: dict[str, Any], size: int) -> None:
        ratios.append(speed_up(peers, ours))
        cells = [ms(seconds) if isinstance(seconds, float) else seconds for seconds in peers]
        row(name, *("gap not reached" if cell is None else cell for cell in cells), ms(ours["seconds"]), size, times(ratios[-1]))

    def race(name: str, kind: str, size: float, problem: Problem, f: projected.Function, start: np.ndarray) -> None:
        region, gap = getattr(projected, kind)(size), 1e-8 * abs(f(start)[0])

        def one_round() -> tuple[list[Any], dict[str, Any]]:
            peers = [peer_time(lambda *limits: projected.spectral(f, region, start, *limits), gap),
                     peer_time(lambda *limits: projected.lbfgsb(f, size, start, *limits), gap) if kind == "box" else ""]
            return peers, rkfw("region", problem.path, kind, size, gap)

        # A slow spell of the machine can fall on one side alone, so a close race is run five times and the middle one counts.
        rounds = [one_round()]
        if speed_up(*rounds[0]) < 5:
            rounds += [one_round() for _ in range(4)]
        peers, ours = sorted(rounds, key=lambda both: speed_up(*both))[len(rounds) // 2]
        check(name, region, f, x := np.array(ours["x"]), gap)
        report(name, peers, ours, np.count_nonzero((x != 0) & (np.abs(x) != size)))

    for rho in (0, 0.6, 0.95):
        random = np.random.default_rng(workloads.seed)
        a, planted = correlated(random, 2000, 1000, rho), random.standard_normal(1000)
        for kind, weights, size in (("box", planted, 1), ("ball", planted, 0.7 * np.linalg.norm(planted)), ("groups", planted * (np.arange(1000) // 10 % 5 == 0), 0)):
            y = a @ weights + random.standard_normal(2000)

            def squares(x: np.ndarray) -> tuple[float, np.ndarray]:
                residual = a @ x - y
                return residual @ residual / 2, a.T @ residual

            size = size or 0.8 * np.linalg.norm(weights.reshape(-1, 10), axis=1).sum()
            race(f"{kind}, ρ = {rho}", kind, size, Problem(a, y, False, 0, workloads.folder / "problem"), squares, np.zeros(1000))

    random = np.random.default_rng(workloads.seed)
    a = correlated(random, 2000, 1000, 0.6)
    q = a.T @ a / 2000
    for kind, size, spread, start in (("capped", 0.005, 0.003, 0.005 * (np.arange(1000) < 200)), ("simplices", 1, 0.1, 1.0 * (np.arange(1000) % 20 == 0))):
        linear = spread * random.standard_normal(1000)

        def quadratic(x: np.ndarray) -> tuple[float, np.ndarray]:
            product = q @ x
            return x @ (product / 2 + linear), product + linear

        race(kind, kind, size, Problem(q, linear, False, 0, workloads.folder / "problem"), quadratic, start)

    truth, seen = random.standard_normal((500, 5)) @ random.standard_normal((5, 500)), random.random((500, 500)) < 0.2
    problem = Problem(sparse.csc_matrix(truth * seen), np.zeros(500), False, 0, workloads.folder / "problem")

    def errors(x: np.ndarray) -> tuple[float, np.ndarray]:
        residual = (x - truth) * seen
        return np.vdot(residual, residual) / 2, residual

    for share in (0.8, 1.0):
        radius, gap = share * np.linalg.norm(truth, "nuc"), 1e-6 * errors(0 * truth)[0]
        theirs = peer_time(lambda *limits: projected.spectral(errors, projected.nuclear(radius), 0 * truth, *limits), gap)
        ours = rkfw("low-rank", problem.path, radius, gap)
        check("completion", projected.nuclear(radius), errors, sum(term["weight"] * np.outer(term["left"], term["right"]) for term in ours["terms"]), gap)
        report(f"completion at {share} of the norm", [theirs, ""], ours, len(ours["terms"]))
    row("Geometric mean", *[""] * 4, times(geometric_mean(ratios)))


def low_rank(workloads: Workloads) -> None:
    header("Logistic, nearly low-rank", "Projected gradients", "L-BFGS-B", "RkFw", "Speed-up")
    for rows, columns, rank, noise in ((500, 100, 5, 0.01), (2000, 500, 10, 0.1), (5000, 200, 20, 0.03), (300, 1000, 10, 0.1)):
        random = np.random.default_rng(workloads.seed)
        a = np.asfortranarray(random.standard_normal((rows, rank)) @ random.standard_normal((rank, columns)) / np.sqrt(rank) + noise * random.standard_normal((rows, columns)))
        planted = 3 * random.standard_normal(columns) / np.sqrt(columns)
        y = np.where(random.random(rows) < expit(a @ planted), 1.0, -1.0)

        def logistic(x: np.ndarray) -> tuple[float, np.ndarray]:
            margins = y * (a @ x)
            return np.logaddexp(0, -margins).mean(), a.T @ (-y * expit(-margins)) / rows

        problem, start, gap = Problem(a, y, True, 0, workloads.folder / "problem"), np.zeros(columns), 1e-6 * np.log(2)
        for kind, size in (("box", np.abs(planted).mean()), ("groups", np.linalg.norm(planted.reshape(-1, 10), axis=1).sum())):
            region = getattr(projected, kind)(size)
            peers = [peer_time(lambda *limits: projected.spectral_smooth(logistic, region, start, *limits), gap)]
            if kind == "box":
                peers.append(peer_time(lambda *limits: projected.lbfgsb(logistic, size, start, *limits), gap))
            ours = rkfw("region", problem.path, kind, size, gap)
            check(kind, region, logistic, np.array(ours["x"]), gap)
            cells, reached = ["gap not reached" if seconds is None else ms(seconds) for seconds in peers], list(filter(None, peers))
            row(f"{kind}, {rows}×{columns}, rank {rank}, noise {noise}", *(cells + [""])[:2], ms(ours["seconds"]), times(min(reached) / ours["seconds"]) if reached else "")


def nonnegative(workloads: Workloads) -> None:
    header("Time a target", "SciPy's nnls", "Minimize", "Speed-up", "MinimizeEach", "Speed-up")
    random = np.random.default_rng(workloads.seed)
    for rows, columns, count in ((30, 8, 2000), (200, 40, 200), (2000, 500, 2)):
        a = np.asfortranarray(random.random((rows, 1)) + random.random((rows, columns)))
        targets = np.maximum(0, random.standard_normal((count, columns))) @ a.T + 0.1 * random.standard_normal((count, rows))
        targets.tofile(file := workloads.folder / "targets")
        theirs = median_time(lambda: [nnls(a, y) for y in targets]) / count
        ours = rkfw("nnls", Problem(a, targets[0], False, 0, workloads.folder / "problem").path, file)
        if not np.allclose(ours["values"], 2 * [nnls(a, y)[1] ** 2 / 2 for y in targets], rtol=1e-8):
            sys.exit("RkFw and SciPy reach different values.")
        row(f"{rows} × {columns}", ms(theirs), *(cell for seconds in (ours["single"], ours["many"]) for cell in (ms(seconds), times(theirs / seconds))))


def svm(workloads: Workloads) -> None:
    if not (file := workloads.data / "a1a").exists():
        print("skipped: no data file")
        return
    header("SVM dual of a1a", "scikit-learn's SVC", "Its gap", "RkFw to that gap", "RkFw's time over SVC's")
    a, labels = load_svmlight_file(str(file))
    kernel, y = rbf_kernel(a, gamma=0.05), np.where(labels > 0, 1.0, -1.0)
    problem = Problem(kernel, y, False, 0, workloads.folder / "problem")
    for cost in (1, 100):
        def gap_of(beta: np.ndarray) -> float:
            # By duality, the least gradient · s is the greatest over μ of the box's least (gradient − μ) · s.
            gradient = kernel @ beta - y
            return gradient @ beta - np.minimum(0, cost * y * (gradient - gradient[:, None])).sum(1).max()

        machine = SVC(C=cost, kernel="precomputed")
        theirs, beta = median_time(lambda: machine.fit(kernel, y)), np.zeros(len(y))
        beta[machine.support_] = machine.dual_coef_[0]
        ours = rkfw("svm", problem.path, cost, gap := gap_of(beta))
        if gap_of(x := np.array(ours["x"])) > 1.001 * gap or abs(x.sum()) > 1e-8 or (x * y).min() < 0 or (x * y).max() > cost:
            sys.exit("RkFw's answer fails NumPy's check.")
        row(f"C = {cost}", ms(theirs), f"{gap:.2g}", ms(ours["seconds"]), f"{ours['seconds'] / theirs:.2f}")


def birkhoff(workloads: Workloads) -> None:
    header("Projection of a uniform 100×100 matrix", "Time", "Gap over f(x₀)")
    (target := np.random.default_rng(workloads.seed).random((100, 100))).tofile(file := workloads.folder / "target")
    start = np.square(np.eye(100) - target).sum() / 2
    run = rkfw("birkhoff", file, 1e-8 * start)
    gradient = (x := np.reshape(run["x"], (100, 100))) - target
    if x.min() < 0 or np.abs(np.concatenate([x.sum(0), x.sum(1)]) - 1).max() > 1e-10:
        sys.exit("The answer is not doubly stochastic.")
    row("RkFw", ms(run["seconds"]), f"{(np.vdot(gradient, x) - gradient[linear_sum_assignment(gradient)].sum()) / start:.0e}")


def lazy(_: Workloads) -> None:
    header("Blended on a 30×30 Birkhoff projection", "Oracle calls", "Gap")
    for name, run in rkfw("lazy").items():
        row(name, f"{run['calls']:,}", f"{run['gap']:.1e}")


def traffic(workloads: Workloads) -> None:
    print(output(build(ROOT / "samples" / "Traffic", workloads.folder / "traffic") / "Traffic"))


ALL = {suite.__name__: suite for suite in (regions, low_rank, nonnegative, svm, birkhoff, lazy, traffic)}
