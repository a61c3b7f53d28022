"""Builds of RkFw that a comparison needs beside the benchmark program, and the running of them."""

import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[2]


def build(project: Path, output: Path, *options: str) -> Path:
    if not output.exists():
        command = ["dotnet", "publish", project, "-c", "Release", "-o", output, "-v", "quiet", "--disable-build-servers", *options]
        subprocess.run(command, stdout=sys.stderr, check=True)
    return output


def tool(folder: Path) -> Path:
    return build(ROOT / "src" / "RkFw.Cli", folder / "tool") / "RkFw.Cli"


def output(*command: Any) -> str:
    run = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{run.stderr}")
    return run.stdout


@dataclass
class Process:
    """A finished command: its wall time, the peak bytes of each process that a launcher made of it, its standard error and its output."""

    seconds: float
    peaks: list[int]
    notes: str
    output: str

    @staticmethod
    def run(*command: Any, launcher: Sequence[Any] = ()) -> "Process":
        with tempfile.NamedTemporaryFile("r") as log:
            began = time.perf_counter()
            run = subprocess.run(list(map(str, [*launcher, "/usr/bin/time", "-f", "%M", "-a", "-o", log.name, *command])), capture_output=True, text=True)
            if run.returncode != 0:
                sys.exit(f"{command[0]} failed:\n{run.stderr}")
            return Process(time.perf_counter() - began, [1024 * int(line) for line in log], run.stderr, run.stdout)


def race_commands(commands: list[list[Any]], rounds: int) -> list[float]:
    """Each command's median time. They take turns, so that a slow spell of the machine falls on all."""
    def once(command: list[Any]) -> float:
        began = time.perf_counter()
        output(*command)
        return time.perf_counter() - began

    return list(map(statistics.median, zip(*([once(command) for command in commands] for _ in range(rounds)))))
