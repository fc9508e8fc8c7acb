"""Tagging accuracy on each `dev` file, before and after learning rules from its `train` file."""

import json

from harness import data, rulebench, scratch, table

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
        return [corpus, model, rules, *rates, f"{figures['ambiguity_rate']:.2f}", f"{figures['selection_power']:.3f}"]

    return [row(0, measured["without_rules"]), row(len(learned), measured["with_rules"])]


if __name__ == "__main__":
    header = ["corpus", "model", "rules", "accuracy", "known", "unknown", "ambiguity rate", "selection power"]
    table(header, [row for corpus in CORPORA for model in ("none", "trigram") for row in rows(corpus, model)])
