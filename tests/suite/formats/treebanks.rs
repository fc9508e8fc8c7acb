//! Each UD treebank, rewritten in each layout, must read back as it was.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Sandbox, real_data};

/// The ten cells of each word.
type Sentence<'a> = Vec<Vec<&'a str>>;

/// How words must be spelled in a layout.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Plain,
    Xml,
    Csv,
    /// Spaces separate words, so a word's own are no-break spaces.
    Unbroken,
    Brackets,
}

impl Spelling {
    /// The word as it is read back.
    fn kept(self, word: &str) -> String {
        match self {
            Self::Unbroken => word.replace(' ', "\u{a0}"),
            Self::Brackets => Self::Unbroken.kept(word).replace('(', "-LRB-").replace(')', "-RRB-"),
            _ => word.to_owned(),
        }
    }

    fn written(self, word: &str) -> String {
        match self {
            Self::Xml => word
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('"', "&quot;"),
            Self::Csv if word.contains([',', '"']) => format!("\"{}\"", word.replace('"', "\"\"")),
            _ => self.kept(word),
        }
    }
}

/// The file's head, a token, what parts tokens, and a sentence. `{W}`, `{L}`, `{T}`, `{F}`, `{H}`
/// and `{R}` are a word's cells, `{I}` is its number, `{N}` the sentence's, and `…` the tokens.
type Layout = (Spelling, [&'static str; 4]);

const LAYOUTS: [Layout; 24] = {
    use Spelling::*;
    [
        (Plain, ["", "{W}", "\n", "…\n\n"]),
        (Plain, ["", "{W}\t{T}\t{L}", "\n", "…\n\n"]),
        (Plain, ["", "{W}\t{L}\t{T}", "\n", "# sentence {N}\n…\n\n"]),
        (Plain, ["", "{W}\t{L}\t{T}\t{F}", "\n", "…\n\n"]),
        (Plain, ["", "{N}\t{I}\t{W}\t{T}", "\n", "…\n"]),
        (Plain, ["word\tpos\tnote\n", "{W}\t{T}\tseen", "\n", "…\n\n"]),
        (Csv, ["sentence_id,word,lemma,pos\n", "{N},{W},{L},{T}", "\n", "…\n"]),
        (Xml, ["<text>\n", "{W}\t{T}\t{L}", "\n", "<s n=\"{N}\">\n<hi>\n…\n</hi>\n</s>\n"]),
        (
            Plain,
            [
                "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC PARSEME:MWE\n",
                "{I}\t{W}\t{L}\t{T}\t_\t{F}\t{H}\t{R}\t_\t_\t*",
                "\n",
                "…\n\n",
            ],
        ),
        (Plain, ["# global.columns = ID UPOS FORM\n", "{I}\t{T}\t{W}", "\n", "…\n\n"]),
        (Plain, ["", "{I}\t{W}\t{L}\t_\t{T}\t_\t{F}\t_\t{H}\t_\t{R}\t_\t_\t_", "\n", "…\n\n"]),
        (
            Xml,
            ["", "{I}\t{W}\t{L}\t{T}\t_\t{F}\t{H}\t{R}\t_\t_", "\n", "<s id=\"{N}\">\n…\n</s>\n"],
        ),
        (Unbroken, ["", "{W}/{T}/{L}", " ", "…\n"]),
        (Unbroken, ["", "{W}|{L}|{T}", " ", "…\n"]),
        (Unbroken, ["", "{W}_{T}", "\n", "…\n\n"]),
        (Plain, ["", "{W}\t{T},*,*,*,*,*,*,*,*", "\n", "…\nEOS\n"]),
        (Brackets, ["", "({T} {W} {L})", " ", "(S …)\n"]),
        (Brackets, ["", "({T} {W})", " ", "{N}\t(S …)\n"]),
        (Brackets, ["", "({T} {W})", "\n    ", "( (IP (NP *con*) …)\n  (ID UD,{N}.1))\n\n"]),
        (Xml, ["<TEI><text>\n", "<w pos=\"{T}\" lemma=\"{L}\">{W}</w>", "\n", "<s>…</s>\n"]),
        (Xml, ["<FoLiA>\n", "<w><t>{W}</t><pos class=\"{T}\"/></w>", "\n", "<s>…</s>\n"]),
        (
            Xml,
            [
                "<corpus>\n",
                "<t word=\"{W}\" pos=\"{T}\"/>",
                "\n",
                "<s><terminals>…</terminals></s>\n",
            ],
        ),
        (
            Xml,
            [
                "<document><interlinear-text>\n",
                "<word><item type=\"txt\">{W}</item><item type=\"pos\">{T}</item></word>",
                "\n",
                "<phrases><phrase><words>…</words></phrase></phrases>\n",
            ],
        ),
        (Unbroken, ["\\_sh v3.0 400 Text\n\n", "\\tx {W}\n\\ps {T}", "\n\n", "\\ref {N}\n…\n\n"]),
    ]
};

fn lay_out(
    (spelling, [head, token, between, frame]): Layout,
    sentences: &[Sentence<'_>],
) -> String {
    let one = |(sentence, number): (&Sentence<'_>, usize)| {
        let fill = |row: &Vec<&str>| {
            let cell = |name| match "IWLT_FHR".find(name) {
                Some(place) => spelling.written(row[place]),
                None => number.to_string(),
            };
            let pieces = token.split(['{', '}']).enumerate();
            pieces
                .map(|(index, piece)| if index % 2 == 1 { cell(piece) } else { piece.to_owned() })
                .join("")
        };
        frame
            .replace("{N}", &number.to_string())
            .replace('…', &sentence.iter().map(fill).join(between))
    };
    head.to_owned() + &sentences.iter().zip(1..).map(one).join("")
}

fn labelled(sentence: &Sentence<'_>) -> String {
    let word = |row: &Vec<&str>| {
        let line = |(place, character)| {
            let label = match (place == 0, place + 1 == row[1].chars().count()) {
                (true, true) => 'S',
                (true, false) => 'B',
                (false, false) => 'M',
                (false, true) => 'E',
            };
            format!("{character}\t{label}-{}\n", row[3])
        };
        Spelling::Unbroken
            .kept(row[1])
            .replace('\u{a0}', "_")
            .chars()
            .enumerate()
            .map(line)
            .join("")
    };
    sentence.iter().map(word).join("") + "\n"
}

#[track_caller]
fn assert_reads_back(name: &str, text: &str, expected: impl Iterator<Item = Value>) {
    let sandbox = Sandbox::new();
    sandbox.write("file", text);
    let run = sandbox.run(&["corpus", "convert", "file", "--to", "jsonl", "--strict-input"]);
    assert_eq!((run.code, run.stderr.lines().count()), (0, 1), "{name}: {}", run.stderr);
    let found = run.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    for pair in found.zip_longest(expected) {
        let (found, expected) = pair.left_and_right();
        assert_eq!(found, expected, "{name}: {}", run.stderr);
    }
}

fn assert_every_layout_reads_back(treebank: &str) {
    let text = fs::read_to_string(real_data(&format!("ud-2.5/{treebank}/dev.conllu"))).unwrap();
    let rows = |block| {
        let rows = str::lines(block).map(|line| line.split('\t').collect_vec());
        rows.filter(|row| row[0].parse::<u32>().is_ok()).collect_vec()
    };
    let sentences: Vec<Sentence<'_>> = text.trim_end().split("\n\n").map(rows).collect();
    let cells =
        |it: &Sentence<'_>, place: usize| it.iter().map(|row| row[place].to_owned()).collect_vec();
    let expected = |spell: &dyn Fn(&str) -> String, is_tagged: bool| {
        let object = |it: &Sentence<'_>| {
            let words = it.iter().map(|row| spell(row[1])).collect_vec();
            json!({"words": words, "tags": if is_tagged { cells(it, 3) } else { Vec::new() }})
        };
        sentences.iter().map(object).collect_vec().into_iter()
    };
    for layout @ (spelling, [_, token, ..]) in LAYOUTS {
        let expected = expected(&|word| spelling.kept(word), token.contains("{T}"));
        assert_reads_back(token, &lay_out(layout, &sentences), expected);
    }
    let bmes = sentences.iter().map(labelled).join("");
    assert_reads_back("BMES", &bmes, expected(&|word| word.replace([' ', '\u{a0}'], "_"), true));
    let object = |it| json!({"tokens": cells(it, 1), "upos": cells(it, 3)}).to_string();
    assert_reads_back(
        "JSON",
        &sentences.iter().map(object).join("\n"),
        expected(&str::to_owned, true),
    );
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn every_treebank_reads_back_from_every_layout() {
    for treebank in ["el_gdt", "fr_sequoia", "hu_szeged", "ta_ttb", "tr_imst", "vi_vtb"] {
        assert_every_layout_reads_back(treebank);
    }
}
