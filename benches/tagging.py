"""Tagging accuracy on each `dev` file, before and after learning rules from its `train` file.

    tagging.py [ours | crfsuite] [--corpus NAME]...
"""

import json

import crf
from harness import RANKING, data, ranking, rulebench, scratch, table, tagged_sentences

CORPORA = {"peoples-daily": "txt", "ud-zh-gsd": "conllu", "penn-sample": "mrg"}
RATES = ("accuracy", "known_accuracy", "unknown_accuracy")


def rows(corpus: str, model: str) -> list[list[object]]:
    train, dev = (data(f"{corpus}/{part}.{CORPORA[corpus]}") for part in ("train", "dev"))
    with scratch() as folder:
        options = (folder / "w", "--stage", "tagging", "--model", model, "--json")
        rulebench("init", folder / "w", "--gold", train)
        learned = json.loads(rulebench("learn", *options, "--accept").output)["candidates"]
        measured = json.loads(rulebench("eval", *options, "--gold", dev).output)

    def row(rules: int, figures: dict[str, float]) -> list[object]:
        rates = [f"{100 * figures[key]:.2f}" for key in RATES]
        return [corpus, model, rules, *rates, *ranking(figures)]

    return [row(0, measured["without_rules"]), row(len(learned), measured["with_rules"])]


def crfsuite_row(corpus: str) -> list[object]:
    train, dev = (tagged_sentences(data(f"{corpus}/{part}.{CORPORA[corpus]}")) for part in ("train", "dev"))
    tagged, seconds = crf.label(crf.word_features, train, [words for words, _ in dev])
    pairs = [pair for (_, gold), got in zip(dev, tagged, strict=True) for pair in zip(gold, got, strict=True)]
    return [corpus, crf.NAME, f"{100 * sum(gold == got for gold, got in pairs) / len(pairs):.2f}", f"{seconds:.0f}"]


if __name__ == "__main__":
    part, corpora = crf.options(__doc__, list(CORPORA))
    if part != "crfsuite":
        header = ["corpus", "model", "rules", "accuracy", "known", "unknown", *RANKING]
        table(header, [row for corpus in corpora for model in ("none", "trigram") for row in rows(corpus, model)])
        print()
    if part != "ours":
        table(["corpus", "peer", "accuracy", "CPU seconds to train"], map(crfsuite_row, corpora))
