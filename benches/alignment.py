"""Word and sentence alignment: quality and cost."""

import random
from pathlib import Path

from harness import data, rulebench, scratch, table

TRAINING = ["tatoeba/train.tsv", "domains/news.train.tsv", "domains/medical.train.tsv"]
LEXICON = "lexicons/cedict.txt.gz"
REMOVED = 0.05


def error_rate(output: str) -> float:
    """Och and Ney's alignment error rate. The gold counts from 1, and marks possible links `p`."""
    found = needed = sure_hits = possible_hits = 0
    for line, gold in zip(output.splitlines(), data("word-alignment/zhen.gold").read_text().splitlines()):
        links = {"-".join(str(int(place) + 1) for place in link.split("-")) for link in line.split()}
        sure = {link for link in gold.split() if "-" in link}
        found += len(links)
        needed += len(sure)
        sure_hits += len(links & sure)
        possible_hits += len(links & set(gold.replace("p", "-").split()))
    return 1 - (sure_hits + possible_hits) / (found + needed)


def pairs_of(name: str) -> list[list[str]]:
    return [line.split("\t")[:2] for line in data(name).read_text().splitlines()]


def words() -> None:
    train, lexicon = ["--train", *map(data, TRAINING)], ["--lexicon", data(LEXICON)]
    rows = []
    for label, options in [("nothing", []), ("pairs", train), ("CC-CEDICT", lexicon), ("both", train + lexicon)]:
        run = rulebench("align", data("word-alignment/zhen.src-tgt"), *options)
        rows.append([label, f"{error_rate(run.output):.3f}", f"{run.cpu:.1f}", f"{run.megabytes:.0f}"])
    table(["helped by", "AER", "CPU s", "MB"], rows)


def recovered(folder: Path, seed: int, options: list[object]) -> tuple[float, float, float]:
    """Recall and precision of the news pairs that survive, and the CPU seconds."""
    pairs, chance = pairs_of("domains/news.train.tsv"), random.Random(seed)
    kept = [sorted(chance.sample(range(len(pairs)), round(len(pairs) * (1 - REMOVED)))) for _ in range(2)]
    paths = [folder / "source", folder / "target"]
    for side, path in enumerate(paths):
        path.write_text("".join(pairs[index][side] + "\n" for index in kept[side]))
    run = rulebench("align-sentences", *paths, "--numbers", *options)
    beads = [line.split("\t") for line in run.output.splitlines()]
    plain = [bead for bead in beads if "," not in "".join(bead)]
    right = sum(kept[0][int(source) - 1] == kept[1][int(target) - 1] for source, target in plain)
    return right / len(set(kept[0]) & set(kept[1])), right / len(beads), run.cpu


def sentences(folder: Path) -> None:
    rows = []
    for label, options in [("nothing", []), ("CC-CEDICT", ["--lexicon", data(LEXICON)])]:
        recall, precision, cpu = zip(*(recovered(folder, seed, options) for seed in range(3)))
        rows.append([label, f"{min(recall):.1%}", f"{min(precision):.1%}", f"{max(cpu):.1f}"])
    table(["helped by", "pairs recovered, worst of 3", "precision", "CPU s"], rows)


if __name__ == "__main__":
    words()
    print()
    with scratch() as temporary:
        sentences(temporary)
