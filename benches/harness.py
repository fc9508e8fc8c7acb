"""What all benchmarks share: the binary, the data, timing, and the vislcg3 pass.

RULEBENCH_DATA names the folder of corpora. RULEBENCH_BIN names the binary; without it, the release
binary is built. Times are CPU seconds of the whole process, so threads do not flatter them.
"""

import contextlib
import functools
import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    """What one process cost, and what it printed."""

    cpu: float
    wall: float
    megabytes: float
    output: str


def data(name: str) -> Path:
    """The path of a file of real data."""
    folder = os.environ.get("RULEBENCH_DATA") or sys.exit("RULEBENCH_DATA must name the data folder")
    path = Path(folder, name).resolve()
    return path if path.exists() else sys.exit(f"{path} is missing")


@functools.cache
def binary() -> Path:
    if named := os.environ.get("RULEBENCH_BIN"):
        return Path(named).resolve()
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    return ROOT / "target/release/rulebench"


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="rulebench-") as folder:
        yield Path(folder)


def measure(*command: object, stdin: Path | None = None, keep_output: bool = True) -> Run:
    """Runs a command that must succeed."""
    with (
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
        open(stdin or os.devnull, "rb") as source,
    ):
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=source, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            sys.exit(f"{command} failed:\n{errors.read().decode(errors='replace')}")
        text = output.read().decode() if keep_output else ""
    return Run(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, text)


def rulebench(*arguments: object, stdin: Path | None = None, keep_output: bool = True) -> Run:
    return measure(binary(), *arguments, stdin=stdin, keep_output=keep_output)


def table(header: list[str], rows: Iterable[list[object]]) -> None:
    """Prints a Markdown table."""
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
