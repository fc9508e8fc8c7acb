//! Interlinear text from Toolbox or Shoebox. A record is a sentence, in one bundle of lines or more.

use itertools::Itertools;
use rulebench_text::cells::{is_among, share};
use rulebench_text::{field_markers, is_punctuation, marked_field};

use super::block::Framing;
use super::collector::{Collector, Fault, OwnedToken, offset_in};
use super::tokens;

const RECORDS: [&str; 3] = ["\\ref", "\\rf", "\\utt"];
const TEXT: &str = "tx t txt text";
const MORPHEMES: &str = "mb m mr mph";
const GLOSSES: &str = "ge g gl gls";
const TAGS: &str = "ps p pos";
const TRANSLATION: &str = "ft f fte tr";

pub fn fits(preview: &str) -> bool {
    field_markers(preview).into_iter().any(|marker| is_among(TEXT, marker))
}

/// Whether punctuation stands on the words, as Toolbox leaves it, and not apart.
pub fn has_marks_on_words(preview: &str) -> bool {
    let fields = preview.lines().filter_map(marked_field);
    let texts = fields
        .filter(|(marker, _)| is_among(TEXT, marker))
        .flat_map(|(_, text)| tokens::split(text));
    share(texts.filter(|item| item.ends_with(['.', ',', '?', '!'])), is_punctuation) < 0.5
}

/// Blank lines stand between the bundles of a record, so only its marker tells where it starts.
pub fn framing(preview: &str) -> Framing {
    let markers = field_markers(preview);
    let found = RECORDS.into_iter().find(|record| markers.contains(&&record[1..]));
    found.map_or(Framing::Paragraph, Framing::From)
}

/// A line of text, and the lines that analyse it.
#[derive(Default)]
struct Bundle<'a> {
    text: Vec<&'a str>,
    /// The first line of the text, and that of the morphemes.
    lines: [&'a str; 2],
    morphemes: Vec<&'a str>,
    glosses: Vec<&'a str>,
    tags: Vec<&'a str>,
}

fn is_suffix(morpheme: &str) -> bool {
    morpheme.starts_with(['-', '='])
}

fn is_prefix(morpheme: &str) -> bool {
    morpheme.ends_with(['-', '='])
}

/// The items of a line, with a hyphen that stands alone joined to what follows it.
fn items(line: &str) -> Vec<&str> {
    let mut items: Vec<&str> = Vec::new();
    for item in tokens::split(line) {
        match items.last_mut() {
            Some(last) if matches!(*last, "-" | "=") => {
                *last = &line[offset_in(line, last)..offset_in(line, item) + item.len()];
            }
            _ => items.push(item),
        }
    }
    items
}

impl Bundle<'_> {
    /// Where each of the `words` starts among the morphemes: by their hyphens, or else by the
    /// columns that they stand in, which Toolbox counts in bytes or in characters.
    fn starts(&self, words: &[&str]) -> Option<Vec<usize>> {
        let morphemes = &self.morphemes;
        let starts_word =
            |&it: &usize| it == 0 || !(is_suffix(morphemes[it]) || is_prefix(morphemes[it - 1]));
        let by_hyphens = (0..morphemes.len()).filter(starts_word).collect_vec();
        let by_columns = |measure: fn(&str) -> usize| {
            let column = |line: &str, part: &str| {
                let is_on_line = line.as_bytes().as_ptr_range().contains(&part.as_ptr());
                is_on_line.then(|| measure(&line[..offset_in(line, part)]))
            };
            let start = |word: &&str| {
                let wanted = column(self.lines[0], word)?;
                morphemes.iter().position(|it| column(self.lines[1], it) == Some(wanted))
            };
            words.iter().map(start).collect::<Option<Vec<_>>>()
        };
        (by_hyphens.len() == words.len())
            .then_some(by_hyphens)
            .or_else(|| by_columns(str::len))
            .or_else(|| by_columns(|text| text.chars().count()))
    }

    /// The tag, lemma and features of each of the `words`, if the lines agree in length. A word has
    /// the tag of its stem, and the glosses of its affixes as features.
    fn analyses(&self, words: &[&str]) -> Option<Vec<OwnedToken>> {
        let tagged = |tag: &str| {
            let tag = if tag == "***" { "" } else { tag };
            OwnedToken { tag: tag.to_owned(), ..OwnedToken::default() }
        };
        let has_word_tags =
            self.tags.len() == words.len() && self.tags.len() != self.morphemes.len();
        let Some(starts) = self.starts(words).filter(|_| !self.morphemes.is_empty()) else {
            return has_word_tags.then(|| self.tags.iter().map(|tag| tagged(tag)).collect());
        };
        let is_affix = |&it: &usize| is_suffix(self.morphemes[it]) || is_prefix(self.morphemes[it]);
        let analysis = |(word, (start, end)): (usize, (usize, usize))| {
            let stem = (start..end).find(|it| !is_affix(it)).unwrap_or(start);
            let tag = match self.tags.len() == self.morphemes.len() {
                true => self.tags[stem],
                false => self.tags.get(word).copied().filter(|_| has_word_tags)?,
            };
            let glossed = (start..end).filter(|_| self.glosses.len() == self.morphemes.len());
            let glosses = glossed.filter(is_affix).map(|it| self.glosses[it]);
            let features = glosses.map(|gloss| gloss.trim_matches(['-', '=', ' '])).join(";");
            let lemma = self.morphemes[stem].trim_start_matches('*').to_owned();
            Some(OwnedToken { lemma, features, ..tagged(tag) })
        };
        let spans = starts.into_iter().chain([self.morphemes.len()]).tuple_windows();
        spans.enumerate().map(analysis).collect()
    }

    /// Punctuation mostly has no analysis.
    fn add_tokens(&self, has_marks_on_words: bool, tokens: &mut Vec<OwnedToken>) {
        let words = self.text.iter().copied().filter(|it| !is_punctuation(it)).collect_vec();
        let analysed = self.analyses(&self.text).map(|analyses| (analyses, true));
        let (analyses, has_all) =
            analysed.or_else(|| Some((self.analyses(&words)?, false))).unwrap_or_default();
        let mut analyses = analyses.into_iter();
        for &item in &self.text {
            let is_mark = |it: char| has_marks_on_words && ".,;!?\"“”«»()".contains(it);
            let word =
                Some(item.trim_matches(is_mark)).filter(|_| !is_punctuation(item)).unwrap_or(item);
            let analysis = (has_all || !is_punctuation(item)).then(|| analyses.next()).flatten();
            let (before, after) = item.split_at(offset_in(item, word));
            let marks =
                |text: &str| text.chars().map(|it| OwnedToken::bare(it.into())).collect_vec();
            tokens.extend(marks(before));
            tokens.push(OwnedToken { word: word.to_owned(), ..analysis.unwrap_or_default() });
            tokens.extend(marks(&after[word.len()..]));
        }
    }
}

pub fn parse(
    block: &str,
    has_marks_on_words: bool,
    collector: &mut Collector,
) -> Result<(), Fault> {
    let (mut bundles, mut translation, mut marker) = (Vec::<Bundle>::new(), Vec::new(), "");
    for line in block.lines() {
        let field = marked_field(line);
        // A line with no marker goes on with the field above it.
        let value = field.map_or(line, |(_, value)| value);
        marker = field.map_or(marker, |(marker, _)| marker);
        if field.is_some() && is_among(TEXT, marker) {
            bundles.push(Bundle { lines: [value, ""], ..Bundle::default() });
        }
        match bundles.last_mut() {
            _ if is_among(TRANSLATION, marker) => translation.extend(value.split_whitespace()),
            Some(bundle) if is_among(TEXT, marker) => bundle.text.extend(tokens::split(value)),
            Some(bundle) if is_among(MORPHEMES, marker) => {
                bundle.lines[1] = if field.is_some() { value } else { bundle.lines[1] };
                bundle.morphemes.extend(items(value));
            }
            Some(bundle) if is_among(GLOSSES, marker) => bundle.glosses.extend(items(value)),
            Some(bundle) if is_among(TAGS, marker) => bundle.tags.extend(items(value)),
            None if is_among(TAGS, marker) || is_among(MORPHEMES, marker) => {
                return Err(Fault::at(
                    block,
                    line,
                    format!("\\{marker} has no line of text above it"),
                ));
            }
            _ => {}
        }
    }
    let mut tokens = Vec::new();
    bundles.iter().for_each(|bundle| bundle.add_tokens(has_marks_on_words, &mut tokens));
    if bundles.iter().any(|it| !it.tags.is_empty()) && tokens.iter().all(|it| it.tag.is_empty()) {
        collector.leave_out("tags that do not line up with their words");
    }
    let translation = Some(translation.join(" ")).filter(|text| !text.is_empty());
    collector.add_tokens(0, &tokens.iter().map(OwnedToken::borrow).collect_vec(), translation);
    Ok(())
}
