//! `word/TAG` text, with the additions of People's Daily and of Penn's `.pos` files.

use itertools::Itertools;
use rulebench_text::Column;
use rulebench_text::cells::{is_code, share};

use super::block::Framing;
use super::boundary::Boundary;
use super::collector::{Collector, Fault};
use super::fields::Fields;
use super::{quote, sample, tokens};
use crate::ReadOptions;

const SEPARATORS: [char; 5] = ['/', '_', '#', '／', '|'];

#[derive(Clone, Copy, Debug)]
pub struct Notation {
    pub separator: char,
    /// Whether sentences run over several lines, with bare brackets round their chunks.
    pub is_chunked: bool,
    /// How a token goes on, if it is more than word and tag.
    fields: Option<Fields>,
    /// Whether `+` joins the tagged morphemes of a word, as in the Sejong corpus.
    has_morphemes: bool,
}

impl Notation {
    /// Of separators that fit equally well, the tag follows the one that comes last in a token.
    pub fn of(preview: &str, options: &ReadOptions, is_chunked: bool) -> Self {
        let tokens = opening_tokens(preview).collect_vec();
        let with = |separator: char| {
            let named = options.columns.as_ref().filter(|it| it.0.contains(&Column::Word));
            let found = || Fields::of(tokens.iter().copied(), separator);
            let fields = named.map_or_else(found, Fields::named);
            let plain = Self { separator, is_chunked, fields, has_morphemes: false };
            let is_joined = |token: &&str| token.contains('+') && plain.morphemes(token).len() > 1;
            let has_morphemes = share(&tokens, is_joined) >= 0.2;
            Self { has_morphemes, fields: fields.filter(|_| !has_morphemes), ..plain }
        };
        let fit = |notation: &Self| {
            let tags = tokens.iter().filter_map(|token| notation.plausible_tag(token));
            let weight = |tag: &str| if tag.len() > 1 && tag.contains(SEPARATORS) { 2 } else { 3 };
            tags.map(weight).sum::<usize>()
        };
        let best = || {
            let is_used = |&it: &char| it == '/' || preview.contains(it);
            SEPARATORS.into_iter().rev().filter(is_used).map(with).max_by_key(fit)
        };
        options.tag_separator.map(with).or_else(best).unwrap_or_else(|| with('/'))
    }

    pub fn describe(self) -> String {
        let plain = || format!("word{}TAG", self.separator);
        let token = self.fields.map_or_else(plain, |fields| fields.describe(self.separator));
        let chunks = if self.is_chunked { " with chunks" } else { "" };
        format!("{token}{chunks}{}", if self.has_morphemes { " joined by +" } else { "" })
    }

    /// Whether each token is a word, the separator and a tag, and nothing more.
    pub fn is_plain(self) -> bool {
        self.fields.is_none() && !self.has_morphemes
    }

    /// A line is a sentence, unless each has one token and something else ends the sentences.
    pub fn framing(self, preview: &str) -> Framing {
        let lines = || preview.trim().lines().take(600);
        if self.is_chunked {
            return Framing::Chunked;
        }
        if share(sample(preview), |line| tokens::split(line).count() == 1) < 0.95 {
            return Framing::Line;
        }
        let runs = lines().map(|it| it.trim().is_empty()).dedup().filter(|it| !it).count();
        let has_breaks = runs > 1 && lines().filter(|it| !it.trim().is_empty()).count() >= runs * 2;
        match Boundary::choose([Boundary::TaggedStops(self.separator)], lines()) {
            Some(stops) => Framing::Rows(stops),
            None if has_breaks => Framing::Paragraph,
            None => Framing::Line,
        }
    }

    /// The share of the opening tokens that are tagged, or of the opening lines if that is higher.
    pub fn evidence(self, preview: &str) -> f64 {
        let is_tagged = |token| self.plausible_tag(token).is_some();
        let lines = share(sample(preview), |line| tokens::split(line).all(is_tagged));
        share(opening_tokens(preview).filter(|token| !is_bracket(token)), is_tagged).max(lines)
    }

    /// The parts of `비/NNG+가/JKS`. A `+` elsewhere belongs to a word or a tag.
    fn morphemes(self, token: &str) -> Vec<&str> {
        let is_whole = |part: &str| {
            self.cut(part)
                .is_some_and(|(_, tag)| is_code(tag) && tag.starts_with(char::is_alphabetic))
        };
        let (mut parts, mut start) = (Vec::new(), 0);
        for (place, _) in token.match_indices('+') {
            if is_whole(&token[start..place]) && is_whole(&token[place + 1..]) {
                parts.push(&token[std::mem::replace(&mut start, place + 1)..place]);
            }
        }
        parts.push(&token[start..]);
        parts
    }

    pub fn has_chunks(self, preview: &str) -> bool {
        share(sample(preview), |line| line.starts_with("[ ") && line.trim_end().ends_with(" ]"))
            > 0.1
    }

    fn plausible_tag(self, token: &str) -> Option<&str> {
        let (word, tag) = match self.fields {
            Some(fields) => fields.cut(token, self.separator).map(|it| (it.word, it.tag))?,
            None => self.cut(token)?,
        };
        let is_name = !tag.starts_with(|first: char| first.is_ascii_digit()) && tag.len() <= 24;
        let is_path = word.contains('/') && word.contains(|it: char| it.is_ascii_alphabetic());
        let is_native = || {
            tag.chars().count() <= 4
                && !word.is_ascii()
                && !is_path
                && tag.chars().all(char::is_alphabetic)
        };
        (is_name && (tag.is_ascii() || is_native()) && !word.contains(":/")).then_some(tag)
    }

    /// Cuts at the last separator that leaves something on both sides.
    #[inline]
    fn cut(self, token: &str) -> Option<(&str, &str)> {
        let mut characters = token.char_indices().rev();
        let (_, last) = characters.next()?;
        let (place, _) = characters.find(|&(_, character)| character == self.separator)?;
        let (word, tag) = (&token[..place], &token[place + self.separator.len_utf8()..]);
        // A sign can be tagged `#` or `/`; any other token that ends in the separator has lost its tag.
        let is_sign = || tag.chars().count() == 1 && !word.contains(char::is_alphanumeric);
        (!word.is_empty() && (last != self.separator || is_sign())).then_some((word, tag))
    }

    /// Each word with its tag, as slices of `block`.
    pub fn tokens(self, block: &str) -> Result<Vec<(&str, &str)>, Fault> {
        let mut pairs = Vec::with_capacity(block.len() / 6);
        for token in tokens::split(block).filter(|token| !(self.is_chunked && is_bracket(token))) {
            let cut = |part| self.cut(part).ok_or_else(|| self.fault(block, token));
            if self.has_morphemes {
                self.morphemes(token)
                    .into_iter()
                    .try_for_each(|it| cut(it).map(|it| pairs.push(it)))?;
            } else {
                pairs.push(cut(token)?);
            }
        }
        if pairs.first().is_some_and(|(word, _)| is_line_id(word)) {
            pairs.remove(0);
        }
        if block.contains(']') {
            self.open_compounds(&mut pairs);
        }
        if block.contains('}') {
            pairs.iter_mut().for_each(|(word, _)| *word = without_pinyin(word));
        }
        Ok(pairs)
    }

    fn fault(self, block: &str, token: &str) -> Fault {
        let notation = Self { is_chunked: false, has_morphemes: false, ..self }.describe();
        Fault::at(block, token, format!("{} is not {notation}", quote(token)))
    }

    /// Takes the marks off `[a/n b/n]nt` and `[a/n b/n]/nt`. A `[` that nothing closes belongs to
    /// its word.
    fn open_compounds<'a>(self, pairs: &mut [(&'a str, &'a str)]) {
        let mut open = Vec::new();
        for index in 0..pairs.len() {
            let ((mut word, mut tag), mut closed) = (pairs[index], 0);
            while (closed < open.len() || word.starts_with('['))
                && let Some(inner) = word.strip_suffix(']').and_then(|rest| self.cut(rest))
            {
                ((word, tag), closed) = (inner, closed + 1);
            }
            let brackets = word.len() - word.trim_start_matches('[').len();
            let own = word.matches(']').count().max(usize::from(brackets == word.len()));
            open.extend(std::iter::repeat_n(index, brackets.saturating_sub(own)));
            if let Some((bare, _)) = tag.split_once(']').filter(|(bare, _)| !bare.is_empty()) {
                (tag, closed) = (bare, closed + tag.matches(']').count());
            }
            pairs[index] = (word, tag);
            for start in (0..closed).map_while(|_| open.pop()) {
                pairs[start].0 = &pairs[start].0[1..];
            }
        }
    }

    pub fn parse(self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        if is_banner(block) {
            return Ok(());
        }
        if let Some(fields) = self.fields {
            let cut = |it| fields.cut(it, self.separator).ok_or_else(|| self.fault(block, it));
            let tokens = tokens::split(block).filter(|it| !(self.is_chunked && is_bracket(it)));
            collector.add_tokens(0, &tokens.map(cut).collect::<Result<Vec<_>, _>>()?, None);
            return Ok(());
        }
        let pairs = self.tokens(block)?;
        if !pairs.is_empty() {
            let sentence = collector.tagged(&pairs);
            collector.add(0, sentence);
        }
        Ok(())
    }
}

fn opening_tokens(preview: &str) -> impl Iterator<Item = &str> {
    sample(preview).filter(|line| !is_banner(line)).flat_map(tokens::split).take(2000)
}

/// The copyright box at the top of a Penn file.
pub fn is_banner(line: &str) -> bool {
    line.starts_with("*x*")
}

/// Whether a line of a `.pos` file starts as no sentence does.
pub fn continues_sentence(line: &str) -> bool {
    let first = tokens::split(line).find(|token| !is_bracket(token)).unwrap_or_default();
    first.starts_with(|letter: char| letter.is_lowercase() || letter == ',')
        || first.starts_with("''")
}

fn is_bracket(token: &str) -> bool {
    token == "[" || token == "]"
}

/// As in `19980101-01-001-001`.
fn is_line_id(word: &str) -> bool {
    word.len() >= 17
        && word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
        && word.split('-').map(str::len).next() == Some(8)
        && word.split('-').count() == 4
}

fn without_pinyin(word: &str) -> &str {
    let is_pinyin = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b':')
    };
    match word.strip_suffix('}').and_then(|rest| rest.rsplit_once('{')) {
        Some((bare, reading)) if !bare.is_ascii() && is_pinyin(reading) => bare,
        _ => word,
    }
}
