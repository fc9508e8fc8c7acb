//! Which equivalents the word links of a sentence pair attest.

use itertools::Itertools;
use rulebench_text::{Span, Symbol};

use super::lemmatiser::{Analysis, LONGEST_PHRASE, Phrase, append};
use crate::alignment::WordLink;
use crate::bilingual::{Glossary, Pair};

/// For each group of linked words, the longest pair that the glossary has there, or else the words
/// themselves as a new pair.
pub fn attested(
    glossary: &Glossary,
    source: &Analysis,
    target: &Analysis,
    links: &[WordLink],
) -> Vec<Pair> {
    let equivalent = |(sources, targets): (Span, Span)| {
        let candidates = touching(source, sources).cartesian_product(touching(target, targets));
        let listed = candidates.filter(|(one, other)| glossary.lists(pair_of(*one, *other)));
        let longest =
            listed.min_by_key(|(one, other)| std::cmp::Reverse(one.span.len() + other.span.len()));
        longest.or_else(|| {
            let new = (whole(source, sources)?, whole(target, targets)?);
            // A word that is only copied, such as a number or a name, teaches nothing.
            (!new.0.text.as_str().eq_ignore_ascii_case(new.1.text.as_str())).then_some(new)
        })
    };
    let found = groups(links).into_iter().filter_map(equivalent).unique();
    found.map(|(one, other)| pair_of(one, other)).collect()
}

fn pair_of(source: Phrase, target: Phrase) -> Pair {
    Pair { source: source.text, target: target.text }
}

/// Joins each link, in order, to the last one's group if they share a word and are neighbours.
fn groups(links: &[WordLink]) -> Vec<(Span, Span)> {
    let adjoins = |one: Span, other: Span| one.start <= other.end && other.start <= one.end;
    let spans =
        links.iter().map(|link| (Span::at(link.source as usize), Span::at(link.target as usize)));
    let joined = spans.coalesce(|group, link| {
        let shares = group.0.overlaps(link.0) || group.1.overlaps(link.1);
        match shares && adjoins(group.0, link.0) && adjoins(group.1, link.1) {
            true => Ok((group.0.cover(link.0), group.1.cover(link.1))),
            false => Err((group, link)),
        }
    });
    joined.collect()
}

fn touching(side: &Analysis, words: Span) -> impl Iterator<Item = Phrase> + Clone {
    let from = |start: u32| side.phrases.partition_point(|phrase| phrase.span.start < start);
    let near =
        &side.phrases[from(words.start.saturating_sub(LONGEST_PHRASE as u32))..from(words.end)];
    near.iter().copied().filter(move |phrase| phrase.span.overlaps(words))
}

/// The lemmas and names of `span` as a phrase, if it is short and holds only words.
fn whole(side: &Analysis, span: Span) -> Option<Phrase> {
    let lemmas = side.tokens[span.range()].iter().map(|token| token.name.as_str());
    let is_word = |lemma: &str| lemma.starts_with(char::is_alphabetic);
    (span.len() <= LONGEST_PHRASE && lemmas.clone().all(is_word)).then(|| {
        let mut text = String::new();
        lemmas.for_each(|lemma| append(&mut text, lemma));
        Phrase { span, text: Symbol::new(&text) }
    })
}
