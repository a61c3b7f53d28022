"""The tool under MPICH, on this host's loopback."""

import re

from builds import Process, tool
from report import header, ms, row, times
from workloads import Workloads, write_logistic_csv

LAUNCHER = ["mpirun.mpich", "-launcher", "fork", "-localhost", "127.0.0.1", "-genv", "UCX_TLS", "sm,self", "-n", 2]


def cluster(workloads: Workloads) -> None:
    header("Logistic, 200 columns", "One process", "Two ranks", "Speed-up", "A rank's peak memory", "Messages", "Bytes from a rank")
    for rows in (64_000, 640_000):
        files = [workloads.folder / f"part-{part}.csv" for part in range(2)]
        for part, file in enumerate(files):
            write_logistic_csv(file, rows // 2, workloads.seed + part)
        fit = [tool(workloads.folder), "fit", *files, "--standardize", "--radius", 3, "--threads", 1]
        rounds = [(Process.run(*fit), Process.run(*fit, "--mpi", launcher=LAUNCHER)) for _ in range(5)]
        alone, shared = (sorted(runs, key=lambda run: run.seconds)[2] for runs in zip(*rounds))
        messages, size = re.findall(r"took (\d+) messages, of (\d+) bytes", shared.notes)[0]
        row(f"{rows:,} rows, {sum(file.stat().st_size for file in files) / 1e9:.1f} GB", ms(alone.seconds), ms(shared.seconds),
            times(alone.seconds / shared.seconds), f"{max(shared.peaks) / alone.peaks[0]:.0%} of {alone.peaks[0] / 1e6:,.0f} MB", messages, f"{int(size):,}")


ALL = {"cluster": cluster}
