"""Segmentation F1 on each `dev` file, before and after learning rules from its `train` file.

    segmentation.py [ours | crfsuite] [--corpus NAME]...
"""

import itertools
import json

import crf
from harness import RANKING, data, ranking, rulebench, scratch, table, tagged_sentences

CORPORA = {"peoples-daily": "txt", "ud-zh-gsd": "conllu"}
RATES = ("f1", "known_recall", "unknown_recall")


def rows(corpus: str, model: str) -> list[list[object]]:
    train, dev = (data(f"{corpus}/{part}.{CORPORA[corpus]}") for part in ("train", "dev"))
    with scratch() as folder:
        options = (folder / "w", "--stage", "segmentation", "--model", model, "--json")
        rulebench("init", folder / "w", "--gold", train)
        learning = rulebench("learn", *options, "--accept")
        measured = json.loads(rulebench("eval", *options, "--gold", dev).output)

    def row(rules: int, figures: dict[str, float], seconds: str) -> list[object]:
        rates = [f"{100 * figures[key]:.2f}" for key in RATES]
        return [corpus, model, rules, *rates, *ranking(figures), seconds]

    learned = len(json.loads(learning.output)["candidates"])
    return [row(0, measured["without_rules"], ""), row(learned, measured["with_rules"], f"{learning.cpu:.1f}")]


def positions(words: list[str]) -> list[str]:
    """For each character, whether it begins its word, is in the middle, ends it or is single."""
    return [label for word in words for label in ("S" if len(word) == 1 else f"B{'M' * (len(word) - 2)}E")]


def spans(labels: list[str]) -> set[tuple[int, int]]:
    starts = [place for place, label in enumerate(labels) if place == 0 or label in "BS"]
    return set(itertools.pairwise([*starts, len(labels)]))


def crfsuite_row(corpus: str) -> list[object]:
    files = (tagged_sentences(data(f"{corpus}/{part}.{CORPORA[corpus]}")) for part in ("train", "dev"))
    train, dev = ([("".join(words), positions(words)) for words, _ in file] for file in files)
    labelled, seconds = crf.label(crf.character_features, train, [text for text, _ in dev])
    pairs = [(spans(gold), spans(got)) for (_, gold), got in zip(dev, labelled, strict=True)]
    right, counted = sum(len(gold & got) for gold, got in pairs), sum(len(gold) + len(got) for gold, got in pairs)
    return [corpus, crf.NAME, f"{200 * right / counted:.2f}", f"{seconds:.0f}"]


if __name__ == "__main__":
    part, corpora = crf.options(__doc__, list(CORPORA))
    if part != "crfsuite":
        header = ["corpus", "model", "rules", "F1", "known recall", "unknown recall", *RANKING, "CPU seconds to learn"]
        table(header, [row for corpus in corpora for model in ("none", "trigram") for row in rows(corpus, model)])
        print()
    if part != "ours":
        table(["corpus", "peer", "F1", "CPU seconds to train"], map(crfsuite_row, corpora))
