//! A word a line with all its tags, as taggers keep their lexicons: `研究 v 120 vn 45` (HanLP),
//! `boats⇥NNS boat⇥VBZ boat` (TreeTagger), `boats boat NNS boat VBZ` (FreeLing), `boats NNS VBZ`.

use itertools::Itertools;
use rulebench_text::Symbol;
use rulebench_text::cells::{is_code, is_number, is_tag, likeness, share};

use crate::lexicon::Entry;

/// What is said of each reading, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    TagCount,
    CountTag,
    TagLemma,
    LemmaTag,
    Tag,
}

/// A tag, and the count or lemma that goes with it.
type ListedTag<'a> = (&'a str, &'a str);

impl Pattern {
    /// The one that most `lines` follow, and whether they show it beyond doubt, by more than a jieba
    /// dictionary or a table would have.
    pub fn of(lines: &[&str]) -> (Self, bool) {
        use Pattern::*;
        let fit = |pattern: Self| {
            let rows = lines.iter().filter_map(|line| pattern.cut(line)).collect_vec();
            let readings =
                || rows.iter().flat_map(|(word, all)| all.iter().map(move |it| (*word, *it)));
            let has_lemmas = matches!(pattern, TagLemma | LemmaTag);
            let fits = rows.len() * 10 >= lines.len().max(1) * 8
                && (matches!(pattern, TagCount | CountTag)
                    || share(readings(), |(_, it)| is_tag(it.0)) >= 0.9)
                && (!has_lemmas || likeness(readings().map(|(word, it)| (word, it.1))) >= 0.3);
            fits.then(|| (pattern, has_lemmas || readings().count() > rows.len()))
        };
        [TagCount, CountTag, TagLemma, LemmaTag, Tag]
            .into_iter()
            .find_map(fit)
            .unwrap_or((Tag, false))
    }

    fn cut(self, line: &str) -> Option<(&str, Vec<ListedTag<'_>>)> {
        let (word, rest) =
            line.split_once('\t').or_else(|| line.split_once(char::is_whitespace))?;
        let items = rest.split_whitespace();
        let readings = match self {
            Self::Tag => items.flat_map(listed).map(|tag| (tag, "")).collect_vec(),
            // A tab lets a lemma hold spaces.
            Self::TagLemma
                if rest.split('\t').all(|cell| cell.trim().contains(' '))
                    && line.contains('\t') =>
            {
                rest.split('\t').filter_map(|cell| cell.trim().split_once(' ')).collect()
            }
            _ if items.clone().count() % 2 == 1 => return None,
            Self::TagCount | Self::TagLemma => items.tuples().collect(),
            Self::CountTag | Self::LemmaTag => {
                items.tuples().map(|(other, tag)| (tag, other)).collect()
            }
        };
        let is_counted = matches!(self, Self::TagCount | Self::CountTag);
        let is_sound = |&(tag, other): &ListedTag<'_>| {
            (is_code(tag) || is_tag(tag)) && (!is_counted || is_number(other))
        };
        (!readings.is_empty() && readings.iter().all(is_sound)).then_some((word.trim(), readings))
    }

    pub fn parse(self, line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
        let wanted = match self {
            Self::TagCount => "tags, each before its count",
            Self::CountTag => "tags, each after its count",
            Self::TagLemma => "tags, each before its lemma",
            Self::LemmaTag => "tags, each after its lemma",
            Self::Tag => "tags",
        };
        let (word, readings) =
            self.cut(line).ok_or_else(|| format!("expected a word and its {wanted}"))?;
        for (tag, other) in readings {
            let mut entry =
                Entry { word: Symbol::new(word), tag: Some(Symbol::new(tag)), ..Entry::default() };
            match self {
                Self::TagCount | Self::CountTag => {
                    entry.frequency = Some(super::table::frequency(other)?)
                }
                Self::TagLemma | Self::LemmaTag if other != "-" || word == "-" => {
                    entry.features.push((Symbol::new("lemma"), Symbol::new(other.trim())));
                }
                _ => {}
            }
            entries.push(entry);
        }
        Ok(())
    }
}

/// The tags of `n|v` or `n,v`. A mark can be a tag by itself, or a part of one such as `$,`.
fn listed(item: &str) -> Vec<&str> {
    let tags = item.split(['|', ',']).collect_vec();
    if tags.iter().all(|tag| tag.starts_with(char::is_alphabetic)) { tags } else { vec![item] }
}
