"""Parsing against NLTK's Viterbi parser, and the wait for first results after an edit.

Both parsers get the plain PCFG of the Penn sample and the gold tags of sentences of 10 to 15 words,
and must find equally probable trees. Neither is charged for reading its grammar.

    parsing.py [speed | edits] [--sentences N]
"""

import argparse
import math
import re
import time
from pathlib import Path

from harness import data, rulebench, scratch, table
from keystroke import BACKSPACE, COUNTS, EFFECT, ESCAPE
from nltk import Nonterminal, Tree, ViterbiParser, induce_pcfg
from terminal import Workbench

START = "TOP"
LENGTHS = range(10, 16)
# The sentences are parsed this many times over, or the time would be too short to measure.
REPEATS = 100
# Scores are rounded to a thousandth for each rule, so trees this close in log probability can tie.
TOLERANCE = 0.05
# The most used rule, a common one and a rare one.
EDITED = ("NP-Na", "VP-VC", "GP-Ng")
SO_FAR = re.compile(r" [1-9][\d,]* right, .* so far")


def read_trees(name: str) -> list[Tree]:
    lines = rulebench("corpus", "convert", data(name), "--to", "brackets").output.splitlines()
    return [Tree(START, [Tree.fromstring(line)]) for line in lines]


def over_tags(tree: Tree) -> Tree | str:
    """The tree with each word's tag as the terminal."""
    return tree.label() if isinstance(tree[0], str) else Tree(tree.label(), map(over_tags, tree))


def as_rules(grammar) -> str:
    rules = [f"SET start = {START}"]
    for number, production in enumerate(grammar.productions()):
        daughters = " ".join(f'"{daughter}"' for daughter in production.rhs())
        rules.append(f'RULE r{number}\n"{production.lhs()}" -> !{daughters}\nWEIGHT {production.prob():.12f}')
    return "\n\n".join(rules) + "\n"


def seconds_each(base: Path, sentences: list[Tree]) -> tuple[float, list[Tree]]:
    """The CPU time for a sentence, beyond that of starting, and the trees."""
    text = "".join(" ".join(f"{word}/{tag}" for word, tag in tree.pos()) + "\n" for tree in sentences)
    runs = []
    for copies in (1, 1, 1 + REPEATS):
        (base / "input.txt").write_text(text * copies, encoding="utf-8")
        runs.append(rulebench("apply", base, "--stage", "analysis", "--from", "tagged", base / "input.txt"))
    _fills_the_cache, once, repeated = runs
    trees = [Tree.fromstring(line) for line in once.output.splitlines()]
    return (repeated.cpu - once.cpu) / (REPEATS * len(sentences)), trees


def speed(count: int) -> None:
    productions = [p for tree in read_trees("penn-sample/train.mrg") for p in over_tags(tree).productions()]
    grammar = induce_pcfg(Nonterminal(START), productions)
    logs = {(p.lhs(), p.rhs()): math.log(p.prob()) for p in grammar.productions()}
    sentences = [tree for tree in read_trees("penn-sample/dev.mrg") if len(tree.leaves()) in LENGTHS][:count]

    parser, started = ViterbiParser(grammar, max_time=None), time.process_time()
    theirs = [next(parser.parse([tag for _, tag in tree.pos()])) for tree in sentences]
    peer = (time.process_time() - started) / len(sentences)

    with scratch() as folder:
        same, learned = folder / "same", folder / "learned"
        rulebench("init", same)
        (same / "analysis.rules").write_text(as_rules(grammar), encoding="utf-8")
        plain, ours = seconds_each(same, sentences)
        rulebench("init", learned, "--gold", data("penn-sample/train.mrg"))
        rulebench("learn", learned, "--stage", "analysis", "--accept")
        scored, _ = seconds_each(learned, sentences)

    def log_probability(tree: Tree) -> float:
        return sum(logs.get((p.lhs(), p.rhs()), -math.inf) for p in tree.productions())

    gaps = [log_probability(best) - log_probability(over_tags(tree)) for best, tree in zip(theirs, ours)]
    agreed = f"{sum(abs(gap) < TOLERANCE for gap in gaps)} of {len(sentences)}"
    same_grammar = f"PCFG, {len(logs):,} rules"
    table(
        ["parser", "grammar", "ms a sentence", "times faster", "most probable tree found"],
        [
            ["NLTK Viterbi", same_grammar, f"{peer * 1000:,.0f}", 1, f"{len(sentences)} of {len(sentences)}"],
            ["rulebench", same_grammar, f"{plain * 1000:.2f}", f"{peer / plain:,.0f}", agreed],
            ["rulebench", "learned rules, all scores", f"{scored * 1000:.2f}", f"{peer / scored:,.0f}", ""],
        ],
    )


def time_edit(workbench: Workbench, rule: str) -> list[object]:
    """Turns the rule's `WEIGHT 1` into `WEIGHT 10`, and times the first counts and the last."""
    workbench.press(f"/{rule}\r\r")
    workbench.wait_until(lambda screen: "Editing" in screen and f"RULE {rule}" in screen)
    workbench.settle(lambda screen: not EFFECT.search(screen))
    saved = COUNTS.search(workbench.screen())[0]
    pressed = time.perf_counter()
    workbench.press("0")
    first = workbench.wait_until(lambda screen: SO_FAR.search(screen) or EFFECT.search(screen))
    last = workbench.wait_until(EFFECT.search)
    workbench.press(BACKSPACE)
    for _ in range(2):
        workbench.press(ESCAPE)
        workbench.pause(0.2)
    workbench.settle(COUNTS.search)
    return [rule, saved, f"{first - pressed:.2f}", f"{last - pressed:.1f}"]


def edits() -> None:
    with scratch() as folder:
        base = folder / "w"
        rulebench("init", base, "--gold", data("sinica/train.txt"))
        rulebench("learn", base, "--stage", "analysis", "--accept")
        path = base / "analysis.rules"
        edited = re.compile(rf"(RULE (?:{'|'.join(EDITED)})\n.*?)\n\n", re.DOTALL)
        path.write_text(edited.sub(r"\1\nWEIGHT 1\n\n", path.read_text(encoding="utf-8")), encoding="utf-8")
        with Workbench(base, columns=160, rows=50) as workbench:
            workbench.settle(COUNTS.search)
            rows = [time_edit(workbench, rule) for rule in EDITED]
            megabytes = workbench.discard_and_quit()
    table(["rule", "its counts", "first results, s", "all sentences, s"], rows)
    print(f"\nPeak memory: {megabytes:.0f} MB.")


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("part", nargs="?", choices=["speed", "edits"])
    options.add_argument("--sentences", type=int, default=6, help="NLTK needs about ten seconds for each")
    arguments = options.parse_args()
    if arguments.part != "edits":
        speed(arguments.sentences)
    if arguments.part != "speed":
        edits()
