"""Shows that `memory learn` streams: time in step with the text, and memory that levels off."""

from harness import data, rulebench, scratch, table

COPIES = [1, 3, 10]


def main() -> None:
    text, rows = data("tatoeba/train.tsv").read_text(), []
    with scratch() as folder:
        (folder / "gold.tsv").write_text("你好。\tHello.\n")
        for copies in COPIES:
            base, corpus = folder / f"base-{copies}", folder / "corpus.tsv"
            with corpus.open("w") as file:
                file.writelines([text] * copies)
            lexicon = data("lexicons/cedict.txt.gz")
            rulebench("init", base, "--from", "zh-en", "--gold", folder / "gold.tsv", "--lexicon", lexicon)
            loading = rulebench("memory", "compile", base).cpu
            run = rulebench("memory", "learn", base, corpus, "--date", "2025-01-01")
            pairs = copies * text.count("\n")
            each = 1e6 * (run.cpu - loading) / pairs
            rows.append([copies, pairs, f"{run.cpu:.1f}", f"{each:.0f}", f"{run.megabytes:.0f}"])
    table(["copies", "pairs", "CPU s", "µs a pair, once loaded", "MB"], rows)


if __name__ == "__main__":
    main()
