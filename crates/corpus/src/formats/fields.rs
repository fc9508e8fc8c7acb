//! Tagged tokens with a third field, as in `cats/NNS/cat` and `cats|cat|NNS`.

use itertools::Itertools;
use rulebench_text::cells::{is_code, is_tag, likeness, share};
use rulebench_text::{Column, Columns};
use smallvec::SmallVec;

use super::collector::Token;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fields {
    TagLemma,
    LemmaTag,
    /// Something after the tag that is not read, such as a label of named entities.
    TagOther,
}

impl Fields {
    pub fn named(columns: &Columns) -> Option<Self> {
        match columns.0[..] {
            [Column::Word, Column::Tag, Column::Lemma] => Some(Self::TagLemma),
            [Column::Word, _, Column::Tag] => Some(Self::LemmaTag),
            [Column::Word, Column::Tag, _] => Some(Self::TagOther),
            _ => None,
        }
    }

    /// `None` unless nearly all `tokens` have three fields.
    pub fn of<'a>(tokens: impl Iterator<Item = &'a str> + Clone, separator: char) -> Option<Self> {
        if share(tokens.clone().take(200), |token| token.matches(separator).count() > 1) < 0.9 {
            return None;
        }
        let rows =
            tokens.filter_map(|token| token.split(separator).collect_array::<3>()).collect_vec();
        let are_tags = |place: usize| share(&rows, |row| is_tag(row[place]));
        let are_lemmas = |place: usize| likeness(rows.iter().map(|row| (row[0], row[place])));
        let distinct = |place: usize| rows.iter().map(|row| row[place]).unique().count();
        if are_lemmas(2) >= 0.3 && are_lemmas(2) >= are_lemmas(1) {
            Some(Self::TagLemma)
        } else if are_lemmas(1) >= 0.3 || (are_tags(2) >= 0.8 && are_tags(1) < 0.5) {
            Some(Self::LemmaTag)
        } else if are_tags(1) >= 0.8 || (!rows.is_empty() && distinct(1) * 4 <= distinct(0)) {
            Some(if are_tags(2) >= 0.8 { Self::TagOther } else { Self::TagLemma })
        } else {
            None
        }
    }

    pub fn describe(self, separator: char) -> String {
        let names = match self {
            Self::TagLemma => ["word", "TAG", "lemma"],
            Self::LemmaTag => ["word", "lemma", "TAG"],
            Self::TagOther => ["word", "TAG", "other"],
        };
        names.join(&separator.to_string())
    }

    /// A word that holds the separator mostly has a lemma that does, so they part in the middle.
    pub fn cut(self, token: &str, separator: char) -> Option<Token<'_>> {
        let places: SmallVec<[usize; 4]> = token.match_indices(separator).map(|it| it.0).collect();
        let after = |place: usize| place + separator.len_utf8();
        let last = places.len().checked_sub(2)?;
        let (word, tag, lemma) = match self {
            Self::LemmaTag => {
                let (first, second) = (places[last / 2], places[last + 1]);
                (&token[..first], &token[after(second)..], &token[after(first)..second])
            }
            Self::TagOther => {
                (&token[..places[last]], &token[after(places[last])..places[last + 1]], "")
            }
            Self::TagLemma => {
                let field = |index: usize| &token[after(places[index])..places[index + 1]];
                let misfit = |&it: &usize| {
                    (!is_code(field(it)), (2 * it).abs_diff(last), !is_tag(field(it)))
                };
                let index = (0..=last).min_by_key(misfit)?;
                (&token[..places[index]], field(index), &token[after(places[index + 1])..])
            }
        };
        (!word.is_empty() && !tag.is_empty()).then_some(Token { word, tag, lemma, features: "" })
    }
}
