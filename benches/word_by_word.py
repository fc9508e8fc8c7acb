"""The peer for translation: each word becomes the one that it is most often aligned with.

Chinese is cut by forward maximum matching with CC-CEDICT's words, and the Tatoeba training pairs are
aligned by eflomal. A word that is most often aligned with nothing is dropped, and a new one is kept.
eflomal samples at random, so the figures move by a few tenths from run to run.
"""

import gzip
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import eflomal
import sacrebleu
from harness import data, scratch, table
from translation import DIRECTIONS, read_pairs

LONGEST_WORD = 6
NOTHING = ""

Pair = tuple[list[str], list[str]]


def headwords() -> set[str]:
    with gzip.open(data("lexicons/cedict.txt.gz"), "rt", encoding="utf-8") as lines:
        return {word for line in lines if not line.startswith("#") for word in line.split()[:2]}


def chinese_words(text: str, known: set[str]) -> Iterator[str]:
    while text := text.lstrip():
        listed = (text[:length] for length in range(LONGEST_WORD, 1, -1) if text[:length] in known)
        word = next(listed, None) or re.match(r"[0-9A-Za-z]+|.", text)[0]
        yield word
        text = text[len(word) :]


def english_words(text: str, lower_case: set[str]) -> list[str]:
    """The first word loses its capital if it is among the `lower_case` words."""
    first, *rest = re.findall(r"\w+(?:'\w+)?|\S", text)
    return [first.lower() if first.lower() in lower_case else first, *rest]


def likeliest_words(pairs: list[Pair]) -> dict[str, str]:
    """For each source word, the target word that it is most often linked to."""
    sources, targets = ([" ".join(side) + "\n" for side in sides] for sides in zip(*pairs, strict=True))
    with scratch() as folder:
        eflomal.Aligner(n_samplers=1).align(sources, targets, links_filename_rev=str(folder / "links"))
        lines = (folder / "links").read_text(encoding="utf-8").splitlines()
    links: dict[str, Counter[str]] = defaultdict(Counter)
    for (source, target), line in zip(pairs, lines, strict=True):
        linked = dict(map(int, link.split("-")) for link in line.split())
        for place, word in enumerate(source):
            links[word][target[linked[place]] if place in linked else NOTHING] += 1
    return {word: others.most_common(1)[0][0] for word, others in links.items()}


def row(direction: str, known: set[str]) -> list[object]:
    def split(text: str, language: str) -> list[str]:
        return list(chinese_words(text, known)) if language == "zh" else english_words(text, lower_case)

    source, target = direction.split("-")
    train, dev = (read_pairs(direction, data(f"tatoeba/{part}.tsv")) for part in ("train", "dev"))
    english = (pair[source == "zh"] for pair in train)
    lower_case = {word for text in english for word in english_words(text, set())[1:] if word.islower()}
    words = likeliest_words([(split(one, source), split(other, target)) for one, other in train])
    space = "" if target == "zh" else " "
    output = [space.join(filter(None, (words.get(word, word) for word in split(text, source)))) for text, _ in dev]
    output = [text[:1].upper() + text[1:] for text in output]
    references = [[reference for _, reference in dev]]
    bleu = sacrebleu.corpus_bleu(output, references, tokenize=DIRECTIONS[direction][2], force=True)
    return [direction, f"{bleu.score:.1f}", f"{sacrebleu.corpus_chrf(output, references).score:.1f}"]


if __name__ == "__main__":
    dictionary = headwords()
    table(["direction", "BLEU", "chrF"], (row(direction, dictionary) for direction in DIRECTIONS))
