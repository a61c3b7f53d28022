"""Runs RkFw and its peers on the same data, and prints each comparison as a Markdown table."""

import argparse
import os
import tempfile
from pathlib import Path

import numpy
import sklearn
from threadpoolctl import threadpool_info

import business
import cluster
import paths
import portfolios
import programs
import regions
import structured
import suites
import tables
from workloads import Workloads

SUITES = {**suites.ALL, **regions.ALL, **portfolios.ALL, **programs.ALL, **paths.ALL, **tables.ALL, **business.ALL, **structured.ALL, **cluster.ALL}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of: {', '.join(SUITES)}; all by default")
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[3] / "shared" / "data",
                        help="the folder of data files that docs/performance.md lists; rows that need them are skipped without it")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(unknown)}")

    blas = next(library for library in threadpool_info() if library["user_api"] == "blas")
    print(f"{os.cpu_count()} cores; NumPy {numpy.__version__}, scikit-learn {sklearn.__version__}, "
          f"{blas['internal_api']} {blas['version']} ({blas.get('architecture')}, {blas['num_threads']} threads); seed {arguments.seed}")
    with tempfile.TemporaryDirectory() as folder:
        workloads = Workloads(Path(folder), arguments.data, arguments.seed)
        for name in arguments.suites or SUITES:
            print(f"\n## {name}\n", flush=True)
            SUITES[name](workloads)


if __name__ == "__main__":
    main()
