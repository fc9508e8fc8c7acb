"""`apply` and `score` with 100 tagging rules, against one vislcg3 pass with the same rules."""

from constraint_grammar import TRAIN, corpus, rule_file, vislcg3_pass
from harness import data, rulebench, scratch, table

REPEATS = 5


def main() -> None:
    with scratch() as folder:
        base, words, longer = folder / "w", folder / "words.txt", folder / "longer.txt"
        text = "".join(" ".join(word for word, _ in sentence) + "\n" for sentence in corpus())
        words.write_text(text, encoding="utf-8")
        longer.write_text(10 * text, encoding="utf-8")
        rulebench("init", base, "--gold", data(TRAIN))
        apply = ("apply", base, "--stage", "tagging", "--from", "words", "--model", "none")
        commands = {"apply --model none": (*apply, words), "score": ("score", base, "--stage", "tagging")}
        peer = vislcg3_pass(folder)
        rows: list[list[object]] = [["vislcg3, one pass", f"{peer.cpu:.2f}", "", ""]]
        for name, command in commands.items():
            runs = []
            for repeat in range(REPEATS):
                (base / "tagging.rules").write_text(f"# {repeat}\n{rule_file(100)}", encoding="utf-8")
                runs.append(rulebench(*command, keep_output=False))
            run = sorted(runs, key=lambda run: run.cpu)[REPEATS // 2]
            rows.append([f"`{name}`", f"{run.cpu:.2f}", f"{peer.cpu / run.cpu:.1f}", f"{run.megabytes:.0f}"])
        run = rulebench(*apply, longer, keep_output=False)
        rows.append(["`apply --model none`, ten times the input", f"{run.cpu:.2f}", "", f"{run.megabytes:.0f}"])
        table(["work", "CPU seconds", "times faster", "peak MB"], rows)


if __name__ == "__main__":
    main()
