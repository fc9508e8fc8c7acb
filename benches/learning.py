"""Learning tagging rules from a cold cache, against NLTK's Brill trainer with fntbl37 templates.

The peer needs a quarter of an hour and 3 GB for the whole corpus; `--quarter` leaves that run out.
"""

import sys
from pathlib import Path

from constraint_grammar import TRAIN, read_tagged
from harness import data, measure, rulebench, scratch, table


def train_brill(corpus: Path, rules: int) -> None:
    from nltk.tag import BrillTaggerTrainer, DefaultTagger, UnigramTagger, brill

    sentences = read_tagged(corpus)
    first_guess = UnigramTagger(sentences, backoff=DefaultTagger("n"))
    BrillTaggerTrainer(first_guess, brill.fntbl37(), deterministic=True).train(sentences, max_rules=rules)


def compare(share: int, rules: int) -> list[object]:
    with scratch() as folder:
        lines = data(TRAIN).read_bytes().splitlines(keepends=True)
        corpus, base = folder / "gold.txt", folder / "w"
        corpus.write_bytes(b"".join(lines[: len(lines) // share]))
        peer = measure(sys.executable, __file__, "--brill", corpus, rules)
        rulebench("init", base, "--gold", corpus)
        ours = rulebench("learn", base, "--stage", "tagging", "--model", "none", "--max-rules", rules, "--accept")
        learned = (base / "tagging.rules").read_text(encoding="utf-8").count("\nRULE ")
    times = f"{peer.cpu:.0f}", f"{ours.cpu:.2f}", f"{peer.cpu / ours.cpu:.0f}"
    return ["whole" if share == 1 else "a quarter", learned, *times, f"{peer.megabytes:.0f}", f"{ours.megabytes:.0f}"]


if __name__ == "__main__":
    if sys.argv[1:2] == ["--brill"]:
        train_brill(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        sizes = [(4, 100)] if "--quarter" in sys.argv else [(4, 100), (1, 300)]
        header = ["corpus", "rules", "NLTK s", "rulebench s", "times faster", "NLTK MB", "rulebench MB"]
        table(header, [compare(*size) for size in sizes])
