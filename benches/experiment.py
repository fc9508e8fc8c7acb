"""Rules from introspection meet a corpus: how many does it show wrong, and how many can it add?

The rules of `zh-pku` are scored on the People's Daily, the flagged ones are repaired or switched
off, and new ones are learned. No model takes part, so the rules answer for everything.
"""

import json
import re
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
    for name in flagged():
        if ask("repair", name)["repairs"]:
            ask("repair", name, "--accept")
    left, file = flagged(), base / f"{stage}.rules"
    source = file.read_text(encoding="utf-8")
    for name in left:
        source = re.sub(rf"(?m)^RULE {re.escape(name)}(?=\s)", r"\g<0> OFF", source)
    file.write_text(source, encoding="utf-8")
    figures["still below after one repair, and switched off"] = len(left)
    figures["`dev` after that"] = on_dev()
    figures["rules learned"] = len(ask("learn", "--accept")["candidates"])
    figures["`dev` with the learned rules too"] = on_dev()
    return figures


if __name__ == "__main__":
    with scratch() as folder:
        rulebench("init", folder / "w", "--gold", data("peoples-daily/train.txt"), "--from", "zh-pku")
        columns = [experiment(folder / "w", stage) for stage in MEASURES]
    header = ["", "segmentation (F1)", "tagging (accuracy)"]
    table(header, [[name, *(column[name] for column in columns)] for name in columns[0]])
