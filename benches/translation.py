"""Translation speed on the tatoeba sentences, in both directions, with sacreBLEU's scores beside `eval`'s.

Speed is measured once loaded: the time for one sentence is taken from that for the whole text.
The ratio is to one vislcg3 pass in the same run. `--learn` accepts the proposed rules first.
"""

import json
import sys
from pathlib import Path

import sacrebleu
from constraint_grammar import vislcg3_pass
from harness import data, rulebench, scratch, table

DIRECTIONS = {"zh-en": ("peoples-daily/train.txt", 0, "13a"), "en-zh": ("penn-sample/train.mrg", 1, "zh")}
REPEATS = 5


def create(name: str, folder: Path, *more_gold: Path) -> Path:
    """A copy of the built-in rule base that learns from tatoeba."""
    base, gold = folder / name, [data(DIRECTIONS[name][0]), data("tatoeba/train.tsv"), *more_gold]
    rulebench("init", base, "--from", name, "--gold", *gold, "--lexicon", data("lexicons/cedict.txt.gz"))
    return base


def read_pairs(name: str, path: Path) -> list[tuple[str, str]]:
    """Each source sentence with its reference."""
    column = DIRECTIONS[name][1]
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [(row[column], row[1 - column]) for row in rows]


def direction(name: str, folder: Path, peer_seconds: float) -> list[object]:
    base, dev, tokeniser = create(name, folder), data("tatoeba/dev.tsv"), DIRECTIONS[name][2]
    pairs = read_pairs(name, dev)
    one, many = folder / "one.txt", folder / "many.txt"
    one.write_text(pairs[0][0] + "\n", encoding="utf-8")
    many.write_text("".join(source + "\n" for source, _ in pairs) * REPEATS, encoding="utf-8")

    training = rulebench("translate", base, one)
    if "--learn" in sys.argv:
        rulebench("learn", base, "--stage", "transfer", "--accept")
    loading, whole = rulebench("translate", base, one), rulebench("translate", base, many)
    speed = len(pairs) * REPEATS / (whole.cpu - loading.cpu)

    output, references = whole.output.splitlines()[: len(pairs)], [[reference for _, reference in pairs]]
    bleu = sacrebleu.corpus_bleu(output, references, tokenize=tokeniser).score
    chrf = sacrebleu.corpus_chrf(output, references).score
    ours = rulebench("eval", base, "--stage", "transfer", "--model", "context", "--gold", dev, "--json")
    figures = json.loads(ours.output)["with_rules"]
    return [
        name,
        f"{training.cpu:.1f}",
        f"{loading.cpu:.1f}",
        f"{speed:.0f}",
        f"{speed * peer_seconds:.0f}",
        f"{whole.megabytes:.0f}",
        f"{bleu:.2f} / {figures['bleu']:.2f}",
        f"{chrf:.2f} / {figures['chrf']:.2f}",
    ]


def main() -> None:
    header = ["direction", "first run, s", "loading, s", "sentences a second", "sentences per vislcg3 pass", "MB"]
    with scratch() as folder:
        peer = vislcg3_pass(folder).cpu
        rows = [direction(name, folder, peer) for name in DIRECTIONS]
    table([*header, "BLEU: sacreBLEU / eval", "chrF: sacreBLEU / eval"], rows)


if __name__ == "__main__":
    main()
