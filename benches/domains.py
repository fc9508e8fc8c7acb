"""What subject domains do to translation: BLEU, chrF, the tags that reach the parser, and time.

Each rule base learns from tatoeba, the news and the medical text. Time is that of `translate` once
loaded; pruning changes only the parser's part of it. Name directions as arguments; the default is both.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import data, rulebench, scratch, table
from translation import DIRECTIONS, create, read_pairs

DOMAINS = ["news", "medical"]
REPEATS = 2


def rewrite_manifest(base: Path, old: str, new: str) -> None:
    manifest = base / "rulebase.ron"
    text = manifest.read_text(encoding="utf-8")
    assert old in text, f"{manifest} lacks {old}"
    manifest.write_text(text.replace(old, new), encoding="utf-8")


def milliseconds(base: Path, lines: list[str], options: list[str]) -> float:
    one, many = base / "one.txt", base / "many.txt"
    one.write_text(lines[0] + "\n", encoding="utf-8")
    many.write_text("".join(line + "\n" for line in lines) * REPEATS, encoding="utf-8")
    loading, whole = (rulebench("translate", base, *options, text).cpu for text in (one, many))
    return 1000 * (whole - loading) / (len(lines) * REPEATS)


def rows(name: str, base: Path, setup: str, given: bool) -> Iterator[list[object]]:
    for domain in DOMAINS:
        dev, options = data(f"domains/{domain}.dev.tsv"), ["--domain", domain] if given else []
        run = rulebench("eval", base, "--stage", "transfer", "--model", "context", "--gold", dev, "--json", *options)
        figures = json.loads(run.output)["with_rules"]
        sources = [source for source, _ in read_pairs(name, dev)]
        scores = [f"{figures[key]:.2f}" for key in ("bleu", "chrf", "tags_per_word")]
        yield [name, domain, setup, *scores, f"{milliseconds(base, sources, options):.1f}"]


def direction(name: str, folder: Path) -> Iterator[list[object]]:
    base = create(name, folder, *(data(f"domains/{domain}.train.tsv") for domain in DOMAINS))
    yield from rows(name, base, "no domains", given=False)
    for domain in DOMAINS:
        rewrite_manifest(base, f'{domain}.train.tsv"', f'{domain}.train.tsv", domain: "{domain}"')
    yield from rows(name, base, "guessed", given=False)
    yield from rows(name, base, "given", given=True)
    rewrite_manifest(base, "translation: (", "translation: (prune_readings: false, ")
    yield from rows(name, base, "given, not pruned", given=True)


def main() -> None:
    with scratch() as folder:
        found = (row for name in sys.argv[1:] or DIRECTIONS for row in direction(name, folder))
        table(["direction", "text", "domain", "BLEU", "chrF", "tags per word", "ms a sentence"], found)


if __name__ == "__main__":
    main()
