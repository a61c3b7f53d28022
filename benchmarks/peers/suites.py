"""One function a table."""

import sys
from pathlib import Path
from typing import Callable

import numpy as np
from threadpoolctl import threadpool_limits

from report import header, ms, row, times
from solvers import GAP, glmnet, median_time, numpy_frank_wolfe, rkfw, scikit_learn
from workloads import Problem, Workloads


def radius_of(problem: Problem) -> float:
    return scikit_learn(problem).radius


def peers(workloads: Workloads) -> None:
    ratios = race(workloads, workloads.NAMES)
    row("Geometric mean", *[""] * 6, *map(times, np.exp(np.log(ratios).mean(0))))


def crowded(workloads: Workloads) -> None:
    race(workloads, ("tall, crowded", "sparse, crowded"))


def race(workloads: Workloads, names: tuple[str, ...]) -> list[list[float]]:
    header("Workload", "scikit-learn or LIBLINEAR", "glmnet", "RkFw", "Its first call", "Passes", "Non-zeros", "Speed-up", "On one thread")
    ratios = []
    for name in names:
        if (problem := workloads.get(name)) is None:
            row(name, "skipped: no data file")
            continue
        rivals = [scikit_learn(problem), glmnet(problem)]
        fastest = min(filter(None, rivals), key=lambda timing: timing.seconds)
        ours, alone = (rkfw("solve", problem.path, fastest.radius, "default", 10000, GAP, threads) for threads in (0, 1))
        x = np.array(ours["x"])
        if np.abs(x).sum() > fastest.radius * (1 + 1e-12) or problem.relative_gap(x, fastest.radius) > GAP:
            sys.exit(f"RkFw's answer on {name} fails NumPy's check of the gap.")
        ratios.append([fastest.seconds / run["seconds"] for run in (ours, alone)])
        row(name, *(ms(rival.seconds) if rival else "gap not reached" for rival in rivals),
            ms(ours["seconds"]), ms(ours["first"]), ours["passes"], np.count_nonzero(x), *map(times, ratios[-1]))
    return ratios


def forms(workloads: Workloads) -> None:
    header("Time over the plain ball's (non-zeros of each)", "At a λ", "A ball with limits", "At a λ with limits")
    for name in Workloads.NAMES:
        if (problem := workloads.get(name)) is not None:
            row(name, *(f"{run['ratio']:.2f} ({run['nonZeros']}, {run['plainNonZeros']})" for run in rkfw("forms", problem.path, problem.penalty)))


def steps(workloads: Workloads) -> None:
    header("Workload", "NumPy, 10,000 steps", "Vanilla, 10,000", "Averaged, 10,000", "RK4, 2,500", "Lookahead, 10,000", "Averaged's gap over its")
    for name, timed in (("sensing", 2000), ("wide", 50), ("signed", 1000)):
        problem = workloads.get(name)
        radius = radius_of(problem)
        theirs = median_time(lambda: numpy_frank_wolfe(problem, radius, timed)) * 10000 / timed
        methods = ("vanilla", 10000), ("averaged", 10000), ("rk4", 2500), ("lookahead", 10000)
        runs = [rkfw("solve", problem.path, radius, method, count, 0, 0) for method, count in methods]
        row(name, ms(theirs), *(f"{ms(run['seconds'])} ({times(theirs / run['seconds'])})" for run in runs), times(runs[1]["gap"] / runs[3]["gap"]))


def passes(workloads: Workloads) -> None:
    header("Aᵀr", "Threads", "OpenBLAS dgemv", "RkFw", "RkFw's time over dgemv's")
    for name in ("sensing", "wide"):
        problem = workloads.get(name)
        transposed, result = problem.a.T, np.empty(problem.a.shape[1])
        for threads in (1, 2):
            with threadpool_limits(threads):
                theirs = median_time(lambda: np.dot(transposed, problem.y, out=result))
            ours = rkfw("pass", problem.path, threads)["seconds"]
            row("×".join(map(str, problem.a.shape)), threads, ms(theirs), ms(ours), f"{ours / theirs:.2f}")


def floats(workloads: Workloads) -> None:
    header("Aᵀr", "Doubles", "Floats", "Speed-up")
    run = rkfw("single", workloads.dense(4000, 20000, 1, 0).path)
    row("4000×20000", ms(run["doubles"]), ms(run["floats"]), times(run["doubles"] / run["floats"]))


def held(workloads: Workloads) -> None:
    header("Logistic solve", "Non-zeros", "Held afterwards")
    run = rkfw("held", workloads.dense(20000, 1000, 700, None).path, 30)
    row("20000×1000, 160 MB", run["nonZeros"], f"{run['held'] / 1e6:.1f} MB")


def scaling(workloads: Workloads) -> None:
    header("Problem", "Time", "Allocated", "Share of the matrix", "Time over the base", "Memory over the base")
    families: dict[str, list[Callable[[], Problem]]] = {
        "dense": [lambda shape=shape: workloads.dense(*shape, 200, 0.5) for shape in ((2000, 10000), (20000, 10000), (2000, 100000))],
        "sparse": [lambda shape=shape: workloads.sparse(*shape) for shape in ((20000, 50000, 1_500_000), (200000, 50000, 15_000_000), (20000, 500000, 15_000_000))],
    }
    for kind, makers in families.items():
        runs = []
        for make in makers:
            problem = make()
            runs.append(run := rkfw("solve", problem.path, radius_of(problem), "default", 10000, GAP, 0))
            row(f"{kind} {'×'.join(map(str, problem.a.shape))}", ms(run["seconds"]), f"{run['allocated'] / 1e6:.1f} MB",
                f"{run['allocated'] / problem.path.stat().st_size:.0%}", *(times(run[key] / runs[0][key]) for key in ("seconds", "allocated")))


def nuclear(workloads: Workloads) -> None:
    header("1000×1000 Gaussian gradient", "NumPy's SVD", "RkFw's oracle, cold", "Speed-up", "Relative error in σ₁")
    problem = workloads.dense(1000, 1000, 1, 0)
    theirs = median_time(lambda: np.linalg.svd(problem.a))
    ours = rkfw("nuclear", problem.path)
    row("", ms(theirs), ms(ours["seconds"]), times(theirs / ours["seconds"]), f"{abs(ours['sigma'] / np.linalg.norm(problem.a, 2) - 1):.0e}")


def completion(workloads: Workloads) -> None:
    if not (file := workloads.data / "movietweetings100k.dat").exists():
        print("skipped: no data file")
        return
    header("Matrix", "Steps", "A step", "Terms", "Gap over f(0)", "Peak memory", "Held-out RMSE", "Predicting the mean")
    run = rkfw("completion", file)
    row(run["shape"], run["steps"], ms(run["seconds"] / run["steps"]), run["terms"], f"{run['gap']:.1e}",
        f"{run['peak'] / 1e6:.0f} MB", f"{run['error']:.3f}", f"{run['baseline']:.3f}")


def read_cold(file: Path) -> dict[str, float]:
    as_the_tool_runs = {"DOTNET_TieredPGO": "0", "DOTNET_gcConcurrent": "0", "DOTNET_TC_CallCountingDelayMs": "0xA"}
    return sorted((rkfw("read", file, **as_the_tool_runs) for _ in range(5)), key=lambda run: run["seconds"])[2]


def parquet(workloads: Workloads) -> None:
    header("The same numbers", "As CSV", "As Parquet", "Speed-up", "Peak memory as CSV", "As Parquet", "Floats over doubles")
    text, packed = workloads.folder / "table.csv", workloads.folder / "table.parquet"
    for rows, columns in ((110000, 200), (2200000, 10)):
        np.savetxt(text, np.random.default_rng(workloads.seed).standard_normal((rows, columns)), "%.6f", ",")
        rkfw("write-parquet", text, packed)
        rkfw("write-floats", text, floats := workloads.folder / "floats.parquet")
        slow, fast = read_cold(text), read_cold(packed)
        if slow["sum"] != fast["sum"]:
            sys.exit("The two files gave different numbers.")
        row(f"{rows:,} × {columns}", ms(slow["seconds"]), ms(fast["seconds"]), times(slow["seconds"] / fast["seconds"]),
            *(f"{run['peak'] / 1e6:.0f} MB" for run in (slow, fast)), times(read_cold(floats)["seconds"] / fast["seconds"]))


def reading(workloads: Workloads) -> None:
    header("CSV", "numpy.loadtxt", "RkFw", "Speed-up", "Peak memory of the process over the matrix")
    file = workloads.folder / "table.csv"
    for rows, digits in ((11000, "%.6f"), (110000, "%.6f"), (220000, "%.6f"), (40000, "%.18e")):
        table = np.random.default_rng(workloads.seed).standard_normal((rows, 200))
        np.savetxt(file, table, digits, ",")
        theirs = median_time(lambda: np.loadtxt(file, delimiter=","), budget=0)
        ours = read_cold(file)
        if abs(ours["sum"] - np.loadtxt(file, delimiter=",").sum()) > 1e-6:
            sys.exit("RkFw and NumPy read different numbers.")
        row(f"{file.stat().st_size / 1e6:.0f} MB of {digits}", ms(theirs), ms(ours["seconds"]), times(theirs / ours["seconds"]), f"{ours['peak'] / table.nbytes:.2f}")


def generator(workloads: Workloads) -> None:
    if not (file := workloads.data.parent / "tableaux" / "ponio" / "rkc_202.json").exists():
        print("skipped: no data file")
        return
    header("Tableau", "Read, certified and emitted, first call", "Warm")
    run = rkfw("generate", file)
    row(file.name, ms(run["first"]), ms(run["seconds"]))


def toolkit(_: Workloads) -> None:
    header("What", "Beside", "Its time", "Time", "Ratio")
    for run in rkfw("toolkit")["runs"] + rkfw("recurrences")["runs"]:
        row(run["name"], run["peer"], ms(run["theirs"]), ms(run["ours"]), f"{run['ours'] / run['theirs']:.2f}")


def kernels(_: Workloads) -> None:
    header("Kernel", "Length", "TensorPrimitives", "Hand-written", "Speed-up")
    for run in rkfw("kernels")["runs"]:
        row(run["kernel"], run["length"], f"{run['theirs']:,.0f} ns", f"{run['ours']:,.0f} ns", times(run["theirs"] / run["ours"]))


ALL: dict[str, Callable[[Workloads], None]] = {suite.__name__: suite for suite in (peers, crowded, forms, steps, passes, floats, held, scaling, nuclear, completion, reading, parquet, generator, toolkit, kernels)}
