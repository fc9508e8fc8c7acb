"""Training the dependency parser from a cold cache, against UDPipe 1, on gold words and tags.

Both parses are scored here, and ours also by `rulebench eval` and by the official UD scorer, which
must agree to two decimals. UDPipe needs about four minutes for each pass over the whole treebank.
"""

import argparse
import json
import sys
from pathlib import Path

from harness import data, measure, rulebench, scratch, table

OFFICIAL = {"UAS": "uas", "LAS": "ud_las", "CLAS": "ud_clas", "MLAS": "ud_mlas", "BLEX": "ud_blex"}


def blocks(path: Path) -> list[str]:
    return [block + "\n\n" for block in path.read_text(encoding="utf-8").strip().split("\n\n")]


def arcs(path: Path) -> list[list[str]]:
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [row[6:8] for row in rows if row[0].isdigit()]


def attachment_scores(gold: Path, parsed: Path) -> list[str]:
    """UAS, and LAS on whole labels."""
    pairs = list(zip(arcs(gold), arcs(parsed), strict=True))
    counts = sum(one[0] == other[0] for one, other in pairs), sum(one == other for one, other in pairs)
    return [f"{100 * count / len(pairs):.2f}" for count in counts]


def train_udpipe(train: Path, model: Path, passes: int) -> None:
    from ufal.udpipe import InputFormat, ProcessingError, Sentence, Sentences, Trainer

    reader, sentences, error = InputFormat.newConlluInputFormat(), Sentences(), ProcessingError()
    reader.setText(train.read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := Sentence()):
        sentences.push_back(sentence)
    trained = Trainer.train("morphodita_parsito", sentences, Sentences(), "none", "none", f"iterations={passes}", error)
    if error.occurred():
        sys.exit(error.message)
    model.write_bytes(trained)


def parse_with_udpipe(model: Path, dev: Path) -> str:
    from ufal.udpipe import Model, Pipeline

    loaded = Model.load(str(model))
    return Pipeline(loaded, "conllu", Pipeline.NONE, Pipeline.DEFAULT, "conllu").process(dev.read_text(encoding="utf-8"))


def check_against_official_scorer(base: Path, gold: Path, parsed: Path) -> None:
    from udtools.udeval import evaluate, load_conllu_file

    official = evaluate(load_conllu_file(str(gold)), load_conllu_file(str(parsed)))
    run = rulebench("eval", base, "--stage", "dependency", "--model", "perceptron", "--gold", gold, "--json")
    ours = json.loads(run.output)["with_rules"]
    rows = [[name, f"{100 * official[name].f1:.2f}", f"{100 * ours[key]:.2f}"] for name, key in OFFICIAL.items()]
    table(["measure", "official scorer", "rulebench eval"], rows)
    if any(theirs != own for _, theirs, own in rows):
        sys.exit("the scorers disagree")


def compare(folder: Path, passes: int, sentences: int | None) -> None:
    train, dev, base = folder / "train.conllu", data("ud-zh-gsd/dev.conllu"), folder / "w"
    train.write_text("".join(blocks(data("ud-zh-gsd/train.conllu"))[:sentences]), encoding="utf-8")
    first, parsed = folder / "first.conllu", folder / "parsed.conllu"
    first.write_text(blocks(dev)[0], encoding="utf-8")

    rulebench("init", base, "--gold", train)
    apply = "apply", base, "--stage", "dependency", "--from", "conllu"
    # There is no training command: the first sentence that is parsed builds the model.
    ours = rulebench(*apply, first)
    parsed.write_text(rulebench(*apply, dev).output, encoding="utf-8")
    runs = [("rulebench", ours, attachment_scores(dev, parsed))]
    if passes:
        model, theirs = folder / "udpipe.model", folder / "udpipe.conllu"
        peer = measure(sys.executable, __file__, "--passes", passes, "--train-udpipe", train, model)
        theirs.write_text(parse_with_udpipe(model, dev), encoding="utf-8")
        runs.append((f"UDPipe 1, {passes} of 10 passes", peer, attachment_scores(dev, theirs)))
    rows = [[name, f"{run.cpu:.1f}", f"{run.cpu / ours.cpu:.1f}", f"{run.megabytes:.0f}", *scores] for name, run, scores in runs]
    table(["parser", "training, CPU s", "times ours", "MB", "UAS", "LAS"], rows)
    print()
    check_against_official_scorer(base, dev, parsed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--passes", type=int, default=4, help="UDPipe's passes; 0 leaves it out (default: 4)")
    parser.add_argument("--sentences", type=int, help="train on only this many sentences")
    parser.add_argument("--train-udpipe", nargs=2, type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.train_udpipe:
        train_udpipe(*options.train_udpipe, options.passes)
    else:
        with scratch() as temporary:
            compare(temporary, options.passes, options.sentences)
