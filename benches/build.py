"""CPU time of building and testing this checkout from nothing, beside an earlier commit.

    python3 benches/build.py [COMMIT]

Each tree is copied and built in a folder of its own. Crates are downloaded before the clock starts.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from harness import ROOT, measure, scratch

RELEASED = "76ba59e"
# One stage's file, wherever a tree keeps it.
STAGE_FILES = ["crates/words/src/tagging/judge.rs", "src/stages/tagging/judge.rs"]


def copy_commit(commit: str, folder: Path) -> None:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def copy_checkout(folder: Path) -> None:
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns("target", ".git", ".cache"))


def change_one_line(tree: Path) -> None:
    path = next(path for name in STAGE_FILES if (path := tree / name).exists())
    text = path.read_text()
    changed = text.replace('"unknown words"', '"words not known"', 1)
    if changed == text:
        sys.exit(f"{path} no longer has the line that this benchmark changes")
    path.write_text(changed)


def costs(tree: Path) -> list[float]:
    def cargo(*arguments: str) -> float:
        return measure("cargo", *arguments, "--locked", "--manifest-path", tree / "Cargo.toml").cpu

    cargo("fetch")
    release, tests = cargo("build", "--release"), cargo("test")
    change_one_line(tree)
    return [release, tests, cargo("test", "--no-run")]


def main() -> None:
    commit = sys.argv[1] if len(sys.argv) > 1 else RELEASED
    for name in ("CARGO_TARGET_DIR", "CARGO_INCREMENTAL", "RUSTC_WRAPPER"):
        os.environ.pop(name, None)
    with scratch() as folder:
        copy_commit(commit, folder / "earlier")
        earlier = costs(folder / "earlier")
        copy_checkout(folder / "now")
        now = costs(folder / "now")
    print(f"| work | {commit}, CPU s | now, CPU s | share |\n| --- | --- | --- | --- |")
    works = ["cold release build", "cold `cargo test`", "building the tests after a one-line change"]
    for work, before, after in zip(works, earlier, now, strict=True):
        print(f"| {work} | {before:.0f} | {after:.0f} | {after / before:.0%} |")


if __name__ == "__main__":
    main()
