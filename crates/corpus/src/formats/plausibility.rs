//! Signs, in what was read, that it was misread.

use rulebench_text::Languages;
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::{Format, quote};
use crate::{Sentence, Tag};

/// How many words are looked at one by one. The rest are only counted.
const EXAMINED_WORDS: usize = 3000;
/// No sentence is so long, though a paragraph can be.
const GIANT_WORDS: usize = 200;

#[derive(Debug, Default)]
pub struct Tally {
    sentences: usize,
    words: usize,
    longest: usize,
    lone_words: usize,
    untranslated: usize,
    examined: usize,
    marked_up: usize,
    first_marked_up: Option<String>,
    /// A hash of each word.
    forms: FxHashSet<u64>,
    tags: FxHashSet<Tag>,
}

fn is_markup(word: &str) -> bool {
    let starts_name = |rest: &str| rest.starts_with(|first: char| first.is_ascii_alphabetic());
    let is_entity =
        |rest: &str| rest.strip_suffix(';').is_some_and(|name| name.len() > 1 && name.is_ascii());
    word.split("</").skip(1).any(starts_name)
        || word.contains("=\"")
        || word.strip_prefix('<').is_some_and(|rest| starts_name(rest) && !rest.ends_with('>'))
        || word.strip_prefix('&').is_some_and(is_entity)
}

impl Tally {
    pub fn add(&mut self, sentence: &Sentence) {
        let words = &sentence.words;
        self.sentences += 1;
        self.words += words.len();
        self.longest = self.longest.max(words.len());
        self.lone_words += usize::from(words.len() == 1);
        self.untranslated += usize::from(sentence.translation.as_deref() == Some(words.text()));
        let room = EXAMINED_WORDS - self.examined;
        self.tags.extend(sentence.tags.iter().take(room));
        for word in words.iter().take(room) {
            self.examined += 1;
            self.forms.insert(xxh3_64(word.as_bytes()));
            if word.bytes().any(|byte| matches!(byte, b'<' | b'=' | b'&')) && is_markup(word) {
                self.marked_up += 1;
                self.first_marked_up.get_or_insert_with(|| quote(word));
            }
        }
    }

    pub fn doubts(&self, format: Format, languages: Option<&Languages>) -> Vec<String> {
        let Self { sentences, words, longest, .. } = *self;
        let (mut doubts, tags, forms) = (Vec::new(), self.tags.len(), self.forms.len());
        if longest >= GIANT_WORDS && (longest * 2 > words || words >= sentences * GIANT_WORDS * 2) {
            doubts.push(format!(
                "one sentence has {longest} of the {words} words; end each sentence with a line \
                 break, or with a blank line if there is one token a line"
            ));
        }
        if format != Format::Inflections && sentences >= 5 && self.lone_words * 10 >= sentences * 9
        {
            doubts.push(
                "nearly every sentence is one word; if there is one token a line, put a blank line \
                 after each sentence, and if it is a list, give it with --lexicon"
                    .to_owned(),
            );
        }
        if let Some(word) =
            self.first_marked_up.as_ref().filter(|_| self.marked_up * 50 >= self.examined)
        {
            doubts
                .push(format!("words such as {word} look like markup; remove it, or see --format"));
        }
        if tags >= 15 && tags * 10 >= forms * 8 && tags * 2 >= self.examined.min(600) {
            doubts.push(format!(
                "{forms} different words have {tags} different tags, so those may be lemmas or \
                 translations; see --columns and --format"
            ));
        }
        let shared = languages.filter(|it| !it.source.is_empty() && it.source == it.target);
        if let Some(Languages { source, .. }) = shared {
            doubts.push(format!("both sides seem to be in one language, {source}; see --columns"));
        } else if self.untranslated * 2 > sentences {
            doubts.push(
                "most sentences are the same as their translations; see --columns".to_owned(),
            );
        }
        doubts
    }
}
