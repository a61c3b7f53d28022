"""Builds of RkFw that a comparison needs beside the benchmark program."""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "f1ad4b0"


def build(project: Path, output: Path, *options: str) -> Path:
    if not output.exists():
        command = ["dotnet", "publish", project, "-c", "Release", "-o", output, "-v", "quiet", "--disable-build-servers", *options]
        subprocess.run(command, stdout=sys.stderr, check=True)
    return output


def release(folder: Path) -> Path:
    """The sources of the first release, with today's Birkhoff program beside them."""
    if not (checkout := folder / "release").exists():
        checkout.mkdir()
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "-x", "-C", checkout], input=archive, check=True)
        shutil.copytree(ROOT / "benchmarks" / "Birkhoff", checkout / "benchmarks" / "Birkhoff", ignore=shutil.ignore_patterns("bin", "obj"))
    return checkout


def tool(folder: Path) -> Path:
    return build(ROOT / "src" / "RkFw.Cli", folder / "tool") / "RkFw.Cli"


def output(*command: Any) -> str:
    run = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{run.stderr}")
    return run.stdout
