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


def thinned(seed: int) -> tuple[list[list[str]], list[list[int]]]:
    """The news pairs, and the places of those that each side keeps."""
    pairs, chance = pairs_of("domains/news.train.tsv"), random.Random(seed)
    size = round(len(pairs) * (1 - REMOVED))
    return pairs, [sorted(chance.sample(range(len(pairs)), size)) for _ in range(2)]


def align(folder: Path, texts: list[str], *options: object) -> tuple[list[list[str]], float]:
    paths = [folder / "source", folder / "target"]
    for path, text in zip(paths, texts):
        path.write_text(text)
    run = rulebench("align-sentences", *paths, *options)
    return [line.split("\t") for line in run.output.splitlines()], run.cpu


def by_line(folder: Path, seed: int, options: list[object]) -> tuple[float, float]:
    """The share of surviving pairs that come out exactly, with a sentence to a line, and the time."""
    pairs, kept = thinned(seed)
    texts = ["".join(pairs[index][side] + "\n" for index in kept[side]) for side in range(2)]
    beads, cpu = align(folder, texts, "--numbers", *options)
    plain = [bead for bead in beads if "," not in "".join(bead)]
    right = sum(kept[0][int(source) - 1] == kept[1][int(target) - 1] for source, target in plain)
    return right / len(set(kept[0]) & set(kept[1])), cpu


def unbroken(folder: Path, seed: int, options: list[object]) -> tuple[float, float]:
    """The same with no line breaks, where the cuts need not be the corpus's. A pair is recovered if
    most of each of its sides lies in beads that hold some of the other side."""
    pairs, kept = thinned(seed)
    texts = [gap.join(pairs[index][side] for index in kept[side]) for side, gap in enumerate(["", " "])]
    beads, cpu = align(folder, texts, "--split", "--all", *options)
    homes = []
    for side in range(2):
        numbers = (number for number, bead in enumerate(beads) for _ in "".join(bead[side].split()))
        homes.append({index: [next(numbers) for _ in "".join(pairs[index][side].split())] for index in kept[side]})

    def is_recovered(index: int) -> bool:
        sides = [home[index] for home in homes]
        shared = set(sides[0]) & set(sides[1])
        return all(2 * sum(number in shared for number in side) > len(side) for side in sides)

    surviving = set(kept[0]) & set(kept[1])
    return sum(map(is_recovered, surviving)) / len(surviving), cpu


def sentences(folder: Path) -> None:
    rows = []
    for layout, trial in [("a sentence to a line", by_line), ("no line breaks", unbroken)]:
        for label, options in [("nothing", []), ("CC-CEDICT", ["--lexicon", data(LEXICON)])]:
            shares, cpu = zip(*(trial(folder, seed, options) for seed in range(3)))
            rows.append([layout, label, f"{min(shares):.1%}", f"{max(cpu):.1f}"])
    table(["text", "helped by", "pairs recovered, worst of 3", "CPU s"], rows)


if __name__ == "__main__":
    words()
    print()
    with scratch() as temporary:
        sentences(temporary)
