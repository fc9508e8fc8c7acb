//! Made-up sentences, written in each format without the help of the product's writers.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rulebench_corpus::{Amendment, Format, Gap, Sentence};
use rulebench_text::{Encoding, Span};

/// Each is in both GBK and Big5, and some hold other formats' syntax.
const WORDS: [&str; 12] =
    ["的", "我", "大家", "不是", "中文", "人", "一天", "，", "3/4", "a_b", "功夫", "A&B"];
const TAGS: [&str; 5] = ["n", "v", "NN", "Nab", "w"];

pub const EDITABLE: [Format; 7] = [
    Format::Words,
    Format::Tagged,
    Format::Chunked,
    Format::Columns,
    Format::Conllu,
    Format::Brackets,
    Format::Sinica,
];

pub type Tokens = Vec<(&'static str, &'static str)>;

/// Each sentence starts with words that give its encoding away.
pub fn sentences() -> impl Strategy<Value = Vec<Tokens>> {
    let tokens = vec((select(&WORDS[..]), select(&TAGS[..])), 1..6);
    vec(
        tokens.prop_map(|rest| [vec![("我", "n"), ("不是", "v"), ("一", "n")], rest].concat()),
        2..5,
    )
}

pub fn write(format: Format, sentences: &[Tokens]) -> String {
    sentences.iter().zip(1..).map(|(tokens, number)| write_one(format, tokens, number)).join("")
}

/// Trees have their first two words in one phrase and the rest in another; each word's head is the next.
fn write_one(format: Format, tokens: &Tokens, number: usize) -> String {
    let each = |part: &[(&str, &str)], pattern: &str, separator| {
        part.iter().map(|(word, tag)| pattern.replace('T', tag).replace('W', word)).join(separator)
    };
    let (first, rest) = tokens.split_at(2);
    match format {
        Format::Words => each(tokens, "W", "  ") + "\n",
        Format::Tagged => format!(
            "19990203-01-001-{number:03}/m  [{}]nt  {}  \n",
            each(first, "W/T", "  "),
            each(rest, "W/T", "  ")
        ),
        Format::Chunked => {
            format!("[ {} ]\n{} \n\n", each(first, "W/T", " "), each(rest, "W/T", " "))
        }
        Format::Columns => each(tokens, "W\tT\tO", "\n") + "\n\n",
        Format::Brackets => format!(
            "( (S (NP-SBJ-1 {} )\n    (NP (-NONE- *T*-1))\n    (VP {}) ))\n",
            each(first, "(T W)", " "),
            each(rest, "(T W)", "\n      ")
        ),
        Format::Sinica => format!(
            "#{number}:{number}.[7] S(agent:NP({})|Head:VP({}))#。(PERIODCATEGORY)\n",
            each(first, "Head:T:W", "|"),
            each(rest, "goal:T:W", "|")
        ),
        Format::Conllu => {
            let row = |((word, tag), id): (&(&str, &str), usize)| {
                let head = (id + 1) % (tokens.len() + 1);
                format!(
                    "{id}\t{word}\t{word}\t{tag}\t_\t_\t{head}\tnmod\t{head}:nmod\tSpaceAfter=No\n"
                )
            };
            format!(
                "# sent_id = {number}\n1-2\t我不是\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n{}\n",
                tokens.iter().zip(1..).map(row).join("")
            )
        }
        Format::Jsonl => format!(
            "{{\"words\": [{}], \"tags\": [{}]}}\n",
            each(tokens, "\"W\"", ", "),
            each(tokens, "\"T\"", ", ")
        ),
        Format::Bmes => {
            let rows = |(word, tag): &(&str, &str)| {
                let row = |(place, character)| {
                    let label = match (place == 0, place + 1 == word.chars().count()) {
                        (true, true) => 'S',
                        (true, false) => 'B',
                        (false, false) => 'M',
                        (false, true) => 'E',
                    };
                    format!("{character}\t{label}-{tag}\n")
                };
                word.chars().enumerate().map(row).join("")
            };
            tokens.iter().map(rows).join("") + "\n"
        }
        Format::Mecab => each(tokens, "W\tT,*,*,*,*,*,W,x,x", "\n") + "\nEOS\n",
        Format::Tei => format!(
            "{}<s n=\"{number}\"><name>{}</name>\n{}</s>\n",
            if number == 1 { "<TEI><text><p>\n" } else { "" },
            each(first, "<w pos=\"T\" lemma=\"W\">W</w>", " "),
            each(rest, "<w pos=\"T\">W</w>", "\n").replace('&', "&amp;")
        ),
        Format::Flex => format!(
            "{}<paragraph><phrases><phrase><words>\n{}\n</words></phrase></phrases></paragraph>\n",
            if number == 1 { "<document><interlinear-text><paragraphs>\n" } else { "" },
            each(
                tokens,
                "<word><item type=\"txt\">W</item><item type=\"pos\">T</item></word>",
                "\n"
            )
            .replace('&', "&amp;")
        ),
        Format::Toolbox => {
            let bundle = |part| {
                let [words, tags] = ["W", "T"].map(|pattern| each(part, pattern, " "));
                format!("\\tx {words}\n\\mb {words}\n\\ps {tags}\n\n")
            };
            format!("\\ref {number}\n{}{}", bundle(first), bundle(rest))
        }
        Format::Text => each(tokens, "W", "") + "。\n",
        Format::Inflections => each(tokens, "W\tW的\tV;PST", "\n") + "\n",
        Format::Parallel => {
            format!("{}。\tIt is number {number}.\tcredit\n", each(tokens, "W", ""))
        }
        Format::Po => format!(
            "#: a.c:{number}\nmsgid \"It is \"\n\"number {number}.\"\nmsgstr \"{}。\"\n\n",
            each(tokens, "W", "")
        ),
        Format::Tmx => format!(
            "{}<tu><tuv xml:lang=\"en\"><seg>It is <ph>x</ph>number {number}.</seg></tuv>\n<tuv xml:lang=\"zh-CN\"><seg>{}。</seg></tuv></tu>\n",
            if number == 1 { "<tmx version=\"1.4\"><body>\n" } else { "" },
            each(tokens, "W", "").replace('&', "&amp;")
        ),
    }
}

/// Variants of the formats above: the file's head, a token, what parts tokens, and a sentence.
/// `W`, `T` and `I` are a word, its tag and its number; `N` is the sentence's number, `…` its tokens.
pub const LAYOUTS: [[&str; 4]; 13] = [
    ["", "W\tT\tW", "\n", "…\n。\tw\t。\n"],
    ["<text>\n", "W\tW\tT", "\n", "<s n=\"N\">\n<name>\n…\n</name>\n。\t。\tw\n</s>\n"],
    ["sentence_id,word,pos,note\n", "N,W,T,", "\n", "…\nN,。,w,ok\n"],
    ["", "N\tI\tW\tT", "\n", "# sentence N\n…\nN\t99\t。\tw\n"],
    ["", "W/T/W", " ", "… 。/w/。\n"],
    ["", "W|W|T", " ", "… 。|。|w\n"],
    ["", "W/T", "\n", "…\n。/w\n"],
    ["# global.columns = FORM UPOS NE\n", "W\tT\tO", "\n", "…\n。\tw\tO\n\n"],
    ["", "(T W W)", " ", "N\t(S … (w 。 。))\n"],
    ["", "(T W)", "\n  ", "( (S (X *con*) … (。))\n  (ID A,N.1))\n"],
    [
        "",
        "{\"form\":\"W\",\"upos\":\"T\"}",
        ",",
        "{\"tokens\":[…,{\"form\":\"。\",\"upos\":\"w\"}]}\n",
    ],
    ["<FoLiA>\n", "<w><t>W</t><pos class=\"T\"/></w>", "\n", "<s>…<w><t>。</t></w></s>\n"],
    [
        "<corpus>\n",
        "<t word=\"W\" pos=\"T\"/>",
        "",
        "<s><terminals>…<t word=\"。\"/></terminals></s>\n",
    ],
];

/// The `sentences` in one of the [`LAYOUTS`], each with a full stop added.
pub fn lay_out([head, token, between, sentence]: [&str; 4], sentences: &[Tokens]) -> String {
    let one = |(tokens, number): (&Tokens, usize)| {
        let fill = |((word, tag), id): (&(&str, &str), usize)| {
            let part = |mark| match mark {
                'W' => (*word).to_owned(),
                'T' => (*tag).to_owned(),
                'I' => id.to_string(),
                'N' => number.to_string(),
                other => other.to_string(),
            };
            token.chars().map(part).join("")
        };
        sentence
            .replace('N', &number.to_string())
            .replace('…', &tokens.iter().zip(1..).map(fill).join(between))
    };
    head.to_owned() + &sentences.iter().zip(1..).map(one).join("")
}

/// How a file was saved.
#[derive(Clone, Debug)]
pub struct Saving {
    encoding: &'static str,
    has_mark: bool,
    line_end: &'static str,
    ends_in_line_end: bool,
}

pub fn saving() -> impl Strategy<Value = Saving> {
    let encodings = select(&["utf-8", "utf-16le", "utf-16be", "gbk", "big5"][..]);
    (encodings, any::<bool>(), select(&["\n", "\r\n", "\r"][..]), any::<bool>()).prop_map(
        |(encoding, has_mark, line_end, ends_in_line_end)| Saving {
            encoding,
            has_mark,
            line_end,
            ends_in_line_end,
        },
    )
}

impl Saving {
    pub fn save(&self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark && self.encoding.starts_with("utf") { "\u{feff}" } else { "" };
        let text =
            if self.ends_in_line_end { text } else { text.trim_end() }.replace('\n', self.line_end);
        self.encoding.parse::<Encoding>().unwrap().encode(&format!("{mark}{text}")).unwrap()
    }
}

/// An amendment that is yet to be fitted to a sentence.
#[derive(Clone, Debug)]
pub struct Intent(u8, Index, Index);

pub fn intents() -> impl Strategy<Value = Vec<Intent>> {
    vec(
        (0..7u8, any::<Index>(), any::<Index>())
            .prop_map(|(kind, one, other)| Intent(kind, one, other)),
        1..5,
    )
}

/// The amendments that `intents` come to in `sentence`, without those that it cannot take.
pub fn fit(intents: &[Intent], sentence: &Sentence) -> Vec<Amendment> {
    let (mut current, mut amendments) = (sentence.clone(), Vec::new());
    for Intent(kind, one, other) in intents {
        let [word, second] = [one, other].map(|index| index.index(current.words.len().max(1)));
        let phrases = current
            .tree
            .iter()
            .flat_map(|tree| tree.phrases())
            .map(|it| (it.span, it.label))
            .collect_vec();
        let (span, label) =
            phrases.get(one.index(phrases.len().max(1))).copied().unwrap_or_default();
        let amendment = match kind {
            0 => Amendment::Tag { word, tag: "new".into() },
            1 => Amendment::Split(Gap(one.index(current.words.text().chars().count().max(1)))),
            2 => Amendment::join(&current.words, word),
            3 => Amendment::Link { word, governor: Some(second as u32), relation: "obj".into() },
            4 => Amendment::Bracket {
                span: Span::at(word).cover(Span::at(second)),
                label: "XP".into(),
            },
            5 => Amendment::Unbracket { span, label },
            _ => Amendment::Relabel { span, label, to: "YP".into() },
        };
        if let Ok(amended) = Amendment::apply_all(&[amendment], &current) {
            current = amended;
            amendments.push(amendment);
        }
    }
    amendments
}
