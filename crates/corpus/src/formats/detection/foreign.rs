//! Formats that are known by their signs, and are not read.

use rulebench_text::cells::share;
use rulebench_text::field_markers;

use super::Refusal;
use crate::formats::{sample, xml};

const TO_CONLLU: &str = "convert it to CoNLL-U, or to word/TAG with one reading for each word";
const AS_LEXICON: &str = "give it with --lexicon";

/// Each root element, with its format and the way round it.
const XML: [(&str, &str, &str); 7] = [
    ("ANNOTATION_DOCUMENT", "an ELAN file", "export it from ELAN as a FLEx or Toolbox file"),
    ("xliff", "XLIFF", "export it as TMX or gettext PO"),
    ("basic-transcription", "an EXMARaLDA transcription", "export it as TreeTagger text"),
    ("XMI", "UIMA XMI", "export it as CoNLL-U"),
    (
        "lift",
        "a LIFT lexicon",
        "export it as Standard Format (Toolbox), and give it with --lexicon",
    ),
    ("Workbook", "a spreadsheet", "save it as CSV"),
    ("html", "a web page", "save it as text"),
];

/// How each file starts, with its format and the way round it.
const OPENINGS: [(&str, &str, &str); 8] = [
    (
        "#FORMAT=WebAnno",
        "WebAnno TSV",
        "export it as CoNLL-U, or name its columns, as in `--columns _,_,word,tag`",
    ),
    ("#begin document", "CoNLL-2012", "`--columns _,_,id,word,tag` reads its words and tags"),
    ("File type = \"ooTextFile", "a Praat TextGrid", "save the tier as text, a sentence a line"),
    ("@UTF8", "a CHAT transcript", "save its utterances as text, a sentence a line"),
    ("@Begin", "a CHAT transcript", "save its utterances as text, a sentence a line"),
    ("WEBVTT", "subtitles", "save them as text, a sentence a line"),
    ("{\\rtf", "an RTF document", "save it as text"),
    ("```", "a block of Markdown", "remove the lines with ``` round it"),
];

pub(super) fn recognise(preview: &str) -> Option<Refusal> {
    let root = xml::root(preview);
    let by_root = XML.into_iter().find(|(name, ..)| root == Some(name));
    let by_opening =
        || OPENINGS.into_iter().find(|(start, ..)| preview.trim_start().starts_with(start));
    let found = by_root.or_else(by_opening).map(|(_, format, advice)| (format, advice));
    found.or_else(|| by_lines(preview)).map(|(format, advice)| Refusal::new(format, advice))
}

fn by_lines(preview: &str) -> Option<(&'static str, &'static str)> {
    let lines = || sample(preview).map(str::trim);
    let part = |test: fn(&str) -> bool| share(lines(), test);
    let is_unit = |line: &str| line.contains('^') && line.contains(">$") && line.contains('<');
    let is_link = |item: &str| {
        item.split(['-', '?', 'p']).filter(|it| it.parse::<u16>().is_ok()).count() == 2
    };
    let has_probability = |line: &str| {
        let reading = line.split('\t').nth(1).unwrap_or_default();
        let is_probability = |it: &str| it.len() == 8 && it.parse().is_ok_and(|it: f64| it <= 1.0);
        reading.split(' ').nth(2).is_some_and(is_probability)
    };
    let are_links = |line: &str| line.contains(' ') && line.split_whitespace().all(is_link);
    Some(if part(|line| line.starts_with("\"<") && line.contains(">\"")) >= 0.05 {
        ("a Constraint Grammar stream", TO_CONLLU)
    } else if part(is_unit) >= 0.3 {
        ("an Apertium stream", TO_CONLLU)
    } else if preview.lines().any(|it| it.starts_with("#BOS ") || it.starts_with("#BOT ORIGIN")) {
        ("NeGra's export format", "convert it to TIGER-XML, or to Penn brackets to keep its trees")
    } else if part(|line| line.starts_with("# ::snt ")) > 0.0 {
        ("AMR graphs", "save their sentences as text, a sentence a line")
    } else if part(|line| line.starts_with("00:") && line.contains(" --> ")) >= 0.1 {
        ("subtitles", "save them as text, a sentence a line")
    } else if field_markers(preview).contains(&"lx") {
        ("a Toolbox lexicon", AS_LEXICON)
    } else if share(lines(), has_probability) >= 0.7 {
        ("TreeTagger's output with probabilities", "run TreeTagger without -prob")
    } else if share(lines(), are_links) >= 0.9 {
        ("word alignments", "give the file of sentence pairs that they belong to")
    } else if part(|line| line.starts_with("[('") || line.starts_with("['")) >= 0.5 {
        ("Python lists", "write each with json.dumps, which gives JSON Lines")
    } else {
        return None;
    })
}
