"""What all benchmarks share: the binary, the data and timing.

RULEBENCH_DATA names the folder of corpora. RULEBENCH_BIN names the binary; without it, the release
binary is built. Times are CPU seconds of the whole process, so threads do not flatter them.
"""

import contextlib
import functools
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RANKING = ["candidate recall", "mean reciprocal rank", "ambiguity rate", "selection power"]
# A process's peak memory starts at its parent's size, so commands are started from a small one.
LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as file:
    print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=file)
sys.exit(status != 0)
"""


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
    with scratch() as folder, open(stdin or os.devnull, "rb") as source:
        usage, output = folder / "usage", folder / "output"
        started = time.perf_counter()
        with output.open("wb") as sink:
            launch = [sys.executable, "-S", "-c", LAUNCHER, usage, *command]
            arguments = list(map(str, launch))
            ended = subprocess.run(arguments, stdin=source, stdout=sink, stderr=subprocess.PIPE, check=False)
        wall = time.perf_counter() - started
        if ended.returncode != 0:
            sys.exit(f"{command} failed:\n{ended.stderr.decode(errors='replace')}")
        cpu, kilobytes = map(float, usage.read_text().split())
        return Run(cpu, wall, kilobytes / 1024, output.read_bytes().decode() if keep_output else "")


def rulebench(*arguments: object, stdin: Path | None = None, keep_output: bool = True) -> Run:
    return measure(binary(), *arguments, stdin=stdin, keep_output=keep_output)


def tagged_sentences(path: Path) -> list[tuple[list[str], list[str]]]:
    """The words and the tags of each sentence, in whichever format."""
    lines = rulebench("corpus", "convert", path, "--to", "jsonl").output.splitlines()
    return [(sentence["words"], sentence["tags"]) for sentence in map(json.loads, lines)]


def ranking(figures: dict[str, float]) -> list[str]:
    """The cells under `RANKING`, from one side of `eval --json`."""
    recall, rank = figures["candidate_recall"], figures["mean_reciprocal_rank"]
    ambiguity, power = figures["ambiguity_rate"], figures["selection_power"]
    return [f"{100 * recall:.2f}", f"{rank:.3f}", f"{ambiguity:.2f}", f"{power:.3f}"]


def table(header: list[str], rows: Iterable[list[object]]) -> None:
    """Prints a Markdown table."""
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
