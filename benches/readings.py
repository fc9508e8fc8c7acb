"""Tags, features and lemmas on six Universal Dependencies treebanks, by the official scorer.

Each rule base has the `train` file and no rules, and is given the words of `dev`.
"""

import re
import sys
from pathlib import Path
from statistics import mean

from harness import data, measure, rulebench, scratch, table

TREEBANKS = ["fr_sequoia", "hu_szeged", "tr_imst", "vi_vtb", "el_gdt", "ta_ttb"]
METRICS = ["UPOS", "UFeats", "Lemmas"]


def words_only(line: str) -> str:
    """A line of CoNLL-U without its reading. The scorer wants a tree, so the arcs stay."""
    cells = line.split("\t")
    return "\t".join([*cells[:2], *"____", *cells[6:]]) if len(cells) == 10 else line


def with_arcs(tagged: str, gold: str) -> str:
    """The readings of `tagged` under the trees of `gold`."""
    pairs = zip(*([line.split("\t") for line in text.splitlines()] for text in (tagged, gold)), strict=True)
    return "".join("\t".join(own[:6] + given[6:]) + "\n" for own, given in pairs)


def figures(treebank: str, folder: Path) -> list[float]:
    dev, base = data(f"ud-2.5/{treebank}/dev.conllu"), folder / treebank
    words, tagged = folder / "words.conllu", folder / "tagged.conllu"
    words.write_text("".join(words_only(line) + "\n" for line in dev.read_text().splitlines()))
    rulebench("init", base, "--gold", data(f"ud-2.5/{treebank}/train.conllu"))
    run = rulebench("apply", base, "--stage", "tagging", "--from", "conllu", "--to", "conllu", words)
    tagged.write_text(with_arcs(run.output, dev.read_text()))
    report = measure(Path(sys.executable).with_name("udeval"), "--verbose", dev, tagged).output
    return [float(re.findall(rf"^{metric} .*", report, re.MULTILINE)[0].split("|")[3]) for metric in METRICS]


def main() -> None:
    with scratch() as folder:
        rows = {treebank: figures(treebank, folder) for treebank in TREEBANKS}
    rows["mean"] = [mean(column) for column in zip(*rows.values(), strict=True)]
    table(["treebank", *METRICS], ([name, *(f"{it:.1f}" for it in row)] for name, row in rows.items()))


if __name__ == "__main__":
    main()
