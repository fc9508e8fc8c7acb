"""A markovised treebank PCFG as the peer for phrase structure, from gold tags, on up to 40 words.

Phrases are binarised to the right, remembering a few sisters, and in the Penn sample they carry their
parent's label, which does harm in Sinica. The most probable tree is found by exhaustive CKY, and scored
by evalb's conventions. A sentence with no tree has all its gold phrases missed.
"""

import math
import sys
from collections import Counter

import numpy as np
from harness import table
from nltk import Nonterminal, Tree, induce_pcfg
from parsing import START, over_tags, read_trees

# The file's extension, the sisters that are remembered, and the ancestors.
CORPORA = {"penn-sample": ("mrg", 2, 1), "sinica": ("txt", 1, 0)}
LONGEST = 40
PUNCTUATION = {",", ":", "``", "''", "."}
NONE = -math.inf


class Parser:
    """A chart cell holds the best log probability of every symbol, phrases and tags alike."""

    def __init__(self, trees: list[Tree]) -> None:
        productions = [production for tree in trees for production in tree.productions()]
        rules = induce_pcfg(Nonterminal(START), productions).productions()
        self.symbols = list(dict.fromkeys(symbol for rule in rules for symbol in (rule.lhs(), *rule.rhs())))
        self.numbers = {symbol: number for number, symbol in enumerate(self.symbols)}

        def columns(arity: int) -> list[np.ndarray]:
            """Mothers, each daughter, and log probabilities."""
            chosen = [rule for rule in rules if len(rule.rhs()) == arity]
            rows = [[self.numbers[symbol] for symbol in (rule.lhs(), *rule.rhs())] for rule in chosen]
            return [*np.array(rows).T, np.log([rule.prob() for rule in chosen])]

        self.unary, self.binary = columns(1), columns(2)

    def parse(self, tags: list[str]) -> Tree | None:
        if any(tag not in self.numbers for tag in tags):
            return None
        size = len(tags)
        self.chart = np.full((size, size + 1, len(self.symbols)), NONE)
        for width in range(1, size + 1):
            for start in range(size - width + 1):
                cell = self.chart[start, start + width]
                if width == 1:
                    cell[self.numbers[tags[start]]] = 0
                else:
                    rules, scores = self.joined(start, start + width)
                    np.maximum.at(cell, self.binary[0][rules], scores.max(axis=0))
                self.close(cell)
        top = self.numbers[Nonterminal(START)]
        return self.best(top, 0, size) if self.chart[0, size, top] > NONE else None

    def joined(self, start: int, end: int) -> tuple[np.ndarray, np.ndarray]:
        """The binary rules that might cover a span, and their scores at each split."""
        _, left, right, logs = self.binary
        lefts, rights = self.chart[start, start + 1 : end], self.chart[start + 1 : end, end]
        rules = np.flatnonzero((lefts.max(axis=0) > NONE)[left] & (rights.max(axis=0) > NONE)[right])
        return rules, lefts[:, left[rules]] + rights[:, right[rules]] + logs[rules]

    def close(self, cell: np.ndarray) -> None:
        """Applies unary rules until none improves the cell."""
        mothers, daughters, logs = self.unary
        while ((scores := cell[daughters] + logs) > cell[mothers]).any():
            np.maximum.at(cell, mothers, scores)

    def best(self, symbol: int, start: int, end: int) -> Tree | str:
        """Finds again how `symbol` came by its score."""
        name, cell = self.symbols[symbol], self.chart[start, end]
        if isinstance(name, str):
            return name
        mothers, daughters, logs = self.unary
        for rule in np.flatnonzero((mothers == symbol) & (cell[daughters] + logs == cell[symbol])):
            return Tree(name.symbol(), [self.best(daughters[rule], start, end)])
        mothers, left, right, _ = self.binary
        rules, scores = self.joined(start, end)
        split, place = np.argwhere((scores == cell[symbol]) & (mothers[rules] == symbol))[0]
        rule, middle = rules[place], start + 1 + split
        return Tree(name.symbol(), [self.best(left[rule], start, middle), self.best(right[rule], middle, end)])


def brackets(tree: Tree) -> Counter[tuple[str, int, int]]:
    found: Counter[tuple[str, int, int]] = Counter()

    def walk(node: Tree | str, start: int) -> int:
        if isinstance(node, str):
            return start + (node not in PUNCTUATION)
        end = start
        for daughter in node:
            end = walk(daughter, end)
        if start < end and node.label() != START:
            found["ADVP" if node.label() == "PRT" else node.label(), start, end] += 1
        return end

    walk(tree, 0)
    return found


def row(corpus: str) -> list[object]:
    extension, sisters, ancestors = CORPORA[corpus]
    train, dev = (read_trees(f"{corpus}/{part}.{extension}") for part in ("train", "dev"))
    for tree in train:
        tree.chomsky_normal_form(horzMarkov=sisters, vertMarkov=ancestors)
    parser = Parser([over_tags(tree) for tree in train])
    golds = [over_tags(tree) for tree in dev if len(tree.leaves()) <= LONGEST]
    right = counted = parsed = 0
    for gold in golds:
        if tree := parser.parse(gold.leaves()):
            tree.un_chomsky_normal_form(expandUnary=False)
            parsed += 1
        given, expected = brackets(tree) if tree else Counter(), brackets(gold)
        right += (given & expected).total()
        counted += given.total() + expected.total()
    return [corpus, sisters, ancestors, f"{parsed} of {len(golds)}", f"{200 * right / counted:.1f}"]


if __name__ == "__main__":
    table(["corpus", "sisters", "ancestors", "sentences parsed", "labelled F1"], map(row, sys.argv[1:] or CORPORA))
