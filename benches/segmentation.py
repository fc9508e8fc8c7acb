"""Segmentation F1 on each `dev` file, before and after learning rules from its `train` file."""

import json
import sys

from harness import data, rulebench, scratch, table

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
        ranking = [f"{figures['ambiguity_rate']:.2f}", f"{figures['selection_power']:.3f}"]
        return [corpus, model, rules, *rates, *ranking, seconds]

    learned = len(json.loads(learning.output)["candidates"])
    return [row(0, measured["without_rules"], ""), row(learned, measured["with_rules"], f"{learning.cpu:.1f}")]


if __name__ == "__main__":
    header = ["corpus", "model", "rules", "F1", "known recall", "unknown recall", "ambiguity rate", "selection power"]
    cases = [(corpus, model) for corpus in sys.argv[1:] or CORPORA for model in ("none", "trigram")]
    table([*header, "CPU seconds to learn"], [row for case in cases for row in rows(*case)])
