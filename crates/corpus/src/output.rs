//! The formats that sentences are written in.

use std::borrow::Cow;

use rulebench_text::{Symbol, decomposed};

use crate::formats::{bracketed, conllu, jsonl};
use crate::{Sentence, TagColumn};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Output {
    /// Words between spaces
    Words,
    /// word/TAG
    Tagged,
    /// CoNLL-U
    Conllu,
    /// One Penn-style tree a line
    Brackets,
    /// One {"words":[...],"tags":[...]} a line
    Jsonl,
}

impl Output {
    /// Appends one record with its line ends. `source` is the sentence as CoNLL-U gave it, whose
    /// comments and other columns are then carried through.
    pub fn write(
        self,
        out: &mut String,
        sentence: &Sentence,
        source: Option<&str>,
        column: TagColumn,
    ) {
        let sentence = &*sentence.as_written();
        match self {
            Self::Words => write_tokens(out, sentence, false),
            Self::Tagged => write_tokens(out, sentence, true),
            Self::Conllu => conllu::write(out, sentence, source, column),
            Self::Brackets => {
                out.extend(sentence.tree.iter().map(|tree| bracketed(tree, &sentence.words)))
            }
            Self::Jsonl => jsonl::write(out, sentence),
        }
        out.push('\n');
    }

    /// The annotation that this format needs and `sentence` does not have.
    pub fn lacking(self, sentence: &Sentence) -> Option<&'static str> {
        match self {
            Self::Tagged if sentence.tags.is_empty() => Some("tags"),
            Self::Brackets if sentence.tree.is_none() => Some("tree"),
            Self::Conllu if sentence.words.is_empty() => Some("words"),
            _ => None,
        }
    }
}

impl Sentence {
    /// The sentence in its source's own characters: for writing out, and not for comparing.
    pub fn as_written(&self) -> Cow<'_, Self> {
        if self.words.came_composed() {
            return Cow::Borrowed(self);
        }
        let mut written = Self { words: self.words.as_written(), ..self.clone() };
        // A symbol does not remember how it came, so lemmas follow the words.
        if decomposed(written.words.text()) == written.words.text() {
            let respell =
                |lemma: &mut Symbol| *lemma = Symbol::verbatim(&decomposed(lemma.as_str()));
            written.lemmas.iter_mut().for_each(respell);
        }
        Cow::Owned(written)
    }
}

fn write_tokens(out: &mut String, sentence: &Sentence, with_tags: bool) {
    if sentence.words.is_empty() {
        out.push_str(sentence.words.text().trim());
    }
    for (index, word) in sentence.words.iter().enumerate() {
        if index > 0 {
            out.push(' ');
        }
        out.push_str(&unbroken(word));
        if let Some(tag) = sentence.tags.get(index).filter(|_| with_tags) {
            out.push('/');
            out.push_str(tag.as_str());
        }
    }
}

/// `word` with no-break spaces for its own, so that it stays one word where spaces separate words.
pub(super) fn unbroken(word: &str) -> Cow<'_, str> {
    if word.contains(' ') { word.replace(' ', "\u{a0}").into() } else { word.into() }
}
