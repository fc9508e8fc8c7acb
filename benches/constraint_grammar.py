"""The same tagging rules in rulebench's notation and in VISL CG-3's, and one vislcg3 pass with them.

The rules are the corpus's commonest: for an ambiguity between two tags and a neighbouring word or
tag, each selects the tag that the gold has most often there.
"""

import functools
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from harness import Run, data, measure

TRAIN = "peoples-daily/train.txt"
Sentence = list[tuple[str, str]]


class Rule(NamedTuple):
    ambiguity: tuple[str, str]
    offset: int
    attribute: str
    value: str
    tag: str

    def for_rulebench(self) -> str:
        test = f'[{self.offset:+}].{self.attribute}="{self.value}"'
        return f"({'-'.join(self.ambiguity)})\nIF {test} THEN {self.tag}"

    def for_vislcg3(self) -> str:
        value = f'"<{self.value}>"' if self.attribute == "word" else self.value
        one, other = (f"lex:{tag}" for tag in self.ambiguity)
        return f"SELECT ({self.tag}) IF (0 ({one} {other})) ({self.offset} ({value})) ;"


def read_tagged(path: Path) -> list[Sentence]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [[token.rpartition("/")[::2] for token in line.split()] for line in lines if line.strip()]


@functools.cache
def corpus() -> list[Sentence]:
    return read_tagged(data(TRAIN))


@functools.cache
def lexicon() -> dict[str, list[str]]:
    """Each word's tags, the most frequent first."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in corpus():
        for word, tag in sentence:
            counts[word][tag] += 1
    return {word: [tag for tag, _ in tags.most_common()] for word, tags in counts.items()}


@functools.cache
def rules(count: int) -> list[Rule]:
    contexts: dict[tuple, Counter[str]] = defaultdict(Counter)
    for sentence in corpus():
        for index, (word, tag) in enumerate(sentence):
            ambiguity = tuple(sorted(lexicon()[word][:2]))
            for offset in (-1, 1) if len(ambiguity) == 2 and tag in ambiguity else ():
                if 0 <= index + offset < len(sentence):
                    for test in zip(("word", "pos"), sentence[index + offset]):
                        contexts[(ambiguity, offset, *test)][tag] += 1
    # A context matters as far as the gold disagrees with itself there.
    contested = sorted(contexts.items(), key=lambda item: item[1].most_common(1)[0][1] - item[1].total())
    return [Rule(*context, tags.most_common(1)[0][0]) for context, tags in contested[:count]]


def rule_file(count: int) -> str:
    return "\n".join(f"RULE r{number}\n{rule.for_rulebench()}\n" for number, rule in enumerate(rules(count)))


def vislcg3_pass(folder: Path) -> Run:
    """One pass of 100 rules over the corpus, with the lexicon's readings already looked up."""
    grammar, cohorts = folder / "rules.cg3", folder / "cohorts.txt"
    lines = ['DELIMITERS = "<END>" ;', "BEFORE-SECTIONS", *(rule.for_vislcg3() for rule in rules(100))]
    grammar.write_text("\n".join(lines) + "\n", encoding="utf-8")
    with cohorts.open("w", encoding="utf-8") as out:
        for sentence in corpus():
            for word, _ in sentence:
                tags = lexicon()[word]
                allowed = "".join(f" lex:{tag}" for tag in tags) if len(tags) > 1 else ""
                out.write(f'"<{word}>"\n' + "".join(f'\t"{word}" {tag}{allowed}\n' for tag in tags))
            out.write('"<END>"\n\t"END" end\n')
    return measure("vislcg3", "--grammar", grammar, stdin=cohorts, keep_output=False)
