"""The learner's estimates for new text, beside what its rules then do on each `dev` file.

Name stages to run only those. `--model M` learns and measures with that model.
"""

import argparse
import json
from typing import Any

from harness import data, rulebench, scratch, table

TREEBANKS = ["fr_sequoia", "hu_szeged", "tr_imst", "vi_vtb", "el_gdt", "ta_ttb"]
CORPORA = {
    "tagging": ["peoples-daily/{}.txt", "ud-zh-gsd/{}.conllu", *(f"ud-2.5/{it}/{{}}.conllu" for it in TREEBANKS)],
    "segmentation": ["ud-zh-gsd/{}.conllu"],
    "dependency": ["ud-zh-gsd/{}.conllu"],
    "morphology": ["inflection/{}.tsv"],
    "transfer": ["tatoeba/{}.tsv"],
}


def row(stage: str, corpus: str, model: str) -> list[object]:
    train, dev = (data(corpus.format(part)) for part in ("train", "dev"))
    with scratch() as folder:

        def ask(command: str, *more: object) -> dict[str, Any]:
            options = ("--stage", stage, "--model", model, "--json")
            return json.loads(rulebench(command, folder / "w", *options, *more).output)

        start = (data("peoples-daily/train.txt"), "--from", "zh-en", "--lexicon", data("lexicons/cedict.txt.gz"))
        rulebench("init", folder / "w", "--gold", train, *(start if stage == "transfer" else ()))
        before = [ask("eval", *more)["with_rules"] for more in [(), ("--gold", dev)]]
        candidates = ask("learn", "--accept")["candidates"]
        on_dev = {rule["name"]: rule for rule in ask("score", "--gold", dev)["rules"]}
        own, unseen = ask("eval"), ask("eval", "--gold", dev)
    rated = [(it["held_out_rate"], on_dev[it["name"]]) for it in candidates if it["held_out_rate"] is not None]
    firings = sum(rule["fired"] for _, rule in rated)
    right = [sum(rate * rule["fired"] for rate, rule in rated), sum(rule["correct"] for _, rule in rated)]
    rates = [f"{100 * count / firings:.1f}" if firings else "" for count in right]
    key = next(iter(own["with_rules"]))
    scale = 1 if stage == "transfer" else 100
    pairs = [(own["in_sample"] or own["with_rules"], before[0]), (own["with_rules"], before[0])]
    gains = [f"{scale * (after[key] - base[key]):+.2f}" for after, base in [*pairs, (unseen["with_rules"], before[1])]]
    return [stage, train.parent.name, len(candidates), firings, *rates, *gains]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stages", nargs="*", default=list(CORPORA))
    parser.add_argument("--model", default="default")
    asked = parser.parse_args()
    rates = ["`dev` firings", "rate expected", "on `dev`"]
    header = ["stage", "corpus", "rules", *rates, "gain in sample", "expected", "on `dev`"]
    table(header, (row(stage, corpus, asked.model) for stage in asked.stages for corpus in CORPORA[stage]))
