"""Scores the zh-pku-drafts rules on a corpus, and on one ten times its size.

The large corpus is ten copies of train.txt, each with its own spelling for the rarest words, so that
the vocabulary grows as it would in new text. Fails if time grows more than twelvefold, or memory
passes 2 GB.
"""

import sys
from collections import Counter

from harness import data, rulebench, scratch, table

COPIES = 10
MOST_TIME = 12
MOST_MEGABYTES = 2000
MARKS = ["", *"甲乙丙丁戊己庚辛壬"]


def enlarge(source, target):
    with source.open(encoding="utf-8") as lines:
        counts = Counter(token for line in lines for token in line.split())
    with target.open("w", encoding="utf-8") as output:
        for mark in MARKS[:COPIES]:
            with source.open(encoding="utf-8") as lines:
                for line in lines:
                    tokens = (mark + token if counts[token] == 1 else token for token in line.split())
                    print(*tokens, file=output)


def score(folder, corpus, stage):
    rulebench("init", folder, "--from", "zh-pku-drafts", "--gold", corpus)
    return rulebench("score", folder, "--stage", stage, keep_output=False)


def main():
    stages = sys.argv[1:] or ["segmentation", "tagging"]
    train, rows, holds = data("peoples-daily/train.txt"), [], True
    with scratch() as folder:
        enlarge(train, folder / "large.txt")
        for stage in stages:
            small = score(folder / f"small-{stage}", train, stage)
            large = score(folder / f"large-{stage}", folder / "large.txt", stage)
            ratio = large.cpu / small.cpu
            holds &= ratio <= MOST_TIME and large.megabytes < MOST_MEGABYTES
            figures = [f"{small.cpu:.1f}", f"{large.cpu:.1f}", f"{ratio:.1f}"]
            rows.append([stage, *figures, round(small.megabytes), round(large.megabytes)])
    table(["stage", "CPU s", "CPU s, tenfold", "ratio", "MB", "MB, tenfold"], rows)
    sys.exit(0 if holds else "scoring does not scale as it should")


if __name__ == "__main__":
    main()
