"""CRFsuite as a peer for tagging and segmentation: passive-aggressive training, 12 passes."""

import argparse
import time
import unicodedata
from collections.abc import Callable, Sequence

from harness import scratch

PASSES = 12
NAME = f"CRFsuite, {PASSES} passes"
NUMERALS = "〇○零一二两三四五六七八九十百千万亿"

Features = Callable[[Sequence[str]], list[list[str]]]
Example = tuple[Sequence[str], list[str]]


def options(about: str, corpora: list[str]) -> tuple[str | None, list[str]]:
    """The one side of the comparison that the command line asks for, if any, and the corpora."""
    parser = argparse.ArgumentParser(description=about.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["ours", "crfsuite"])
    parser.add_argument("--corpus", action="append", choices=corpora)
    given = parser.parse_args()
    return given.part, given.corpus or corpora


def label(features: Features, train: list[Example], dev: list[Sequence[str]]) -> tuple[list[list[str]], float]:
    """The labels of each sequence in `dev`, and the CPU seconds that training took."""
    import pycrfsuite

    started = time.process_time()
    trainer = pycrfsuite.Trainer("pa", {"max_iterations": PASSES}, verbose=False)
    for items, labels in train:
        trainer.append(features(items), labels)
    with scratch() as folder:
        trainer.train(str(folder / "model"))
        seconds = time.process_time() - started
        tagger = pycrfsuite.Tagger()
        tagger.open(str(folder / "model"))
        return [tagger.tag(features(items)) for items in dev], seconds


def windows(items: Sequence[str]) -> list[list[str]]:
    """Each item with two on either side."""
    padded = ["<s>", "<s>", *items, "</s>", "</s>"]
    return [padded[start : start + 5] for start in range(len(items))]


def word_features(words: Sequence[str]) -> list[list[str]]:
    """Words within two places, the pairs with each neighbour, affixes and lengths."""

    def describe(window: list[str]) -> list[str]:
        _, before, word, after, _ = window
        return [
            *(f"w{place}={other}" for place, other in enumerate(window)),
            f"left={before} {word}",
            f"right={word} {after}",
            *(f"prefix{length}={word[:length]}" for length in (1, 2)),
            *(f"suffix{length}={word[-length:]}" for length in (1, 2)),
            *(f"length{place}={min(len(other), 5)}" for place, other in enumerate(window[1:4])),
        ]

    return [describe(window) for window in windows(words)]


def character_class(character: str) -> str:
    if len(character) > 1:
        return "edge"
    return "numeral" if character in NUMERALS else unicodedata.category(character)


def character_features(text: Sequence[str]) -> list[list[str]]:
    """Characters within two places, their pairs and their classes."""

    def describe(window: list[str]) -> list[str]:
        return [
            *(f"c{place}={character}" for place, character in enumerate(window)),
            *(f"pair{place}={window[place]}{window[place + 1]}" for place in range(4)),
            f"around={window[1]}{window[3]}",
            "classes=" + " ".join(map(character_class, window[1:4])),
        ]

    return [describe(window) for window in windows(text)]
