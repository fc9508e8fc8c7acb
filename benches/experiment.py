"""Rules from introspection meet a corpus: how many does it show wrong, and how many can it add?

The rules of `zh-pku-drafts` are scored on the People's Daily, the flagged ones are repaired or switched
off, and new ones are learned. No model takes part, so the rules answer for everything.
"""

import json
from pathlib import Path

from harness import data, rulebench, scratch, table

MEASURES = {"segmentation": "f1", "tagging": "accuracy"}


def experiment(base: Path, stage: str) -> dict[str, object]:
    options = ("--stage", stage, "--model", "none")

    def ask(command: str, *more: object) -> dict:
        return json.loads(rulebench(command, base, *options, *more, "--json").output)

    def on_dev(side: str = "with_rules") -> str:
        return f"{100 * ask('eval', '--gold', data('peoples-daily/dev.txt'))[side][MEASURES[stage]]:.2f}"

    def flagged() -> list[str]:
        return [rule["name"] for rule in ask("score")["rules"] if rule["status"] == "below_threshold"]

    written = ask("score")["rules"]
    figures: dict[str, object] = {
        "rules written": len(written),
        "that never fire": sum(rule["fired"] == 0 for rule in written),
        "wrong at least once": sum(rule["correct"] < rule["fired"] for rule in written),
        "below the threshold of 80%": len(flagged()),
        "`dev` with no rules": on_dev("without_rules"),
        "`dev` with the written rules": on_dev(),
    }
    kinds = {repair["rule"]: repair["kind"] for repair in ask("repair", "--all", "--accept")["repairs"]}
    figures["mended by `repair --all`"] = sum(kind != "switch_off" for kind in kinds.values())
    figures["switched off by it"] = sum(kind == "switch_off" for kind in kinds.values())
    figures["`dev` after that"] = on_dev()
    figures["rules learned"] = len(ask("learn", "--accept")["candidates"])
    figures["`dev` with the learned rules too"] = on_dev()
    return figures


if __name__ == "__main__":
    with scratch() as folder:
        rulebench("init", folder / "w", "--gold", data("peoples-daily/train.txt"), "--from", "zh-pku-drafts")
        columns = [experiment(folder / "w", stage) for stage in MEASURES]
    header = ["", "segmentation (F1)", "tagging (accuracy)"]
    table(header, [[name, *(column[name] for column in columns)] for name in columns[0]])
