//! The amendments that lead from one annotation to another.

use std::collections::BTreeSet;

use itertools::Itertools;
use rulebench_text::{Result, Span, Symbol, ensure};

use super::bracketing::crosses;
use super::{Amendment, Gap};
use crate::{Sentence, Words};

type Phrase = (Span, Symbol);

fn phrases(sentence: &Sentence) -> Vec<Phrase> {
    sentence
        .tree
        .iter()
        .flat_map(|tree| tree.phrases())
        .map(|phrase| (phrase.span, phrase.label))
        .collect()
}

fn characters(words: &Words) -> impl Iterator<Item = char> {
    words.text().chars().filter(|character| !character.is_whitespace())
}

impl Sentence {
    /// Whether the two have the same words, tags, heads and phrases, whatever their spacing.
    pub fn is_annotated_like(&self, other: &Self) -> bool {
        characters(&self.words).eq(characters(&other.words))
            && Gap::between(&self.words).eq(Gap::between(&other.words))
            && (&self.tags, &self.dependencies) == (&other.tags, &other.dependencies)
            && phrases(self) == phrases(other)
    }
}

impl Amendment {
    /// What gives `gold` the words of `wanted`, and each other layer that both have.
    pub fn between(gold: &Sentence, wanted: &Sentence) -> Result<Vec<Self>> {
        ensure!(
            characters(&gold.words).eq(characters(&wanted.words)),
            "only the annotation can be corrected, not the characters"
        );
        let mut amendments =
            Self::to_boundaries(&gold.words, &wanted.words, Gap(0)..=Gap(usize::MAX));
        let divided = Self::apply_all(&amendments, gold)?;
        let whole = Span::new(0, wanted.words.len());
        amendments.extend(Self::to_tags(&divided, wanted, whole));
        amendments.extend(Self::to_links(&divided, wanted, whole));
        if wanted.tree.is_some() {
            let (old, new) = (phrases(&divided), phrases(wanted));
            amendments.extend(rebracket(surplus(&old, &new), surplus(&new, &old)));
        }
        Ok(amendments)
    }

    /// The splits and joins `within` some gaps.
    pub fn to_boundaries(
        gold: &Words,
        wanted: &Words,
        within: std::ops::RangeInclusive<Gap>,
    ) -> Vec<Self> {
        let [old, new] = [gold, wanted].map(|words| {
            Gap::between(words).filter(|gap| within.contains(gap)).collect::<BTreeSet<_>>()
        });
        new.difference(&old)
            .copied()
            .map(Self::Split)
            .chain(old.difference(&new).copied().map(Self::Join))
            .collect()
    }

    pub fn to_tags(gold: &Sentence, wanted: &Sentence, within: Span) -> Vec<Self> {
        let changed = |word| {
            Some((word, *wanted.tags.get(word)?))
                .filter(|(_, tag)| gold.tags.get(word) != Some(tag))
        };
        within.range().filter_map(changed).map(|(word, tag)| Self::Tag { word, tag }).collect()
    }

    pub fn to_links(gold: &Sentence, wanted: &Sentence, within: Span) -> Vec<Self> {
        let changed = |word| {
            let link = wanted
                .dependencies
                .get(word)
                .filter(|&link| gold.dependencies.get(word) != Some(link))?;
            Some(Self::Link { word, governor: link.governor, relation: link.relation })
        };
        within.range().filter_map(changed).collect()
    }

    /// Takes over what `wanted` has over or across `span`, and removes the phrases in its way.
    pub fn to_phrases(gold: &Sentence, wanted: &Sentence, span: Span) -> Vec<Self> {
        let (old, new) = (phrases(gold), phrases(wanted));
        let (mut removed, mut added) = (surplus(&old, &new), surplus(&new, &old));
        added.retain(|&(other, _)| other == span || crosses(other, span));
        removed.retain(|&(other, _)| {
            other == span || added.iter().any(|&(new, _)| crosses(new, other))
        });
        rebracket(removed, added)
    }
}

/// The phrases of `these` that `those` lack, each as often as it is lacking.
fn surplus(these: &[Phrase], those: &[Phrase]) -> Vec<Phrase> {
    let mut counts = those.iter().copied().counts();
    let mut is_matched = |phrase: &Phrase| {
        counts.get_mut(phrase).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    };
    these.iter().filter(|phrase| !is_matched(phrase)).copied().collect()
}

fn rebracket(removed: Vec<Phrase>, mut added: Vec<Phrase>) -> Vec<Amendment> {
    let mut amendments = Vec::new();
    for (span, label) in removed {
        amendments.push(match added.iter().position(|&(other, _)| other == span) {
            Some(place) => Amendment::Relabel { span, label, to: added.remove(place).1 },
            None => Amendment::Unbracket { span, label },
        });
    }
    amendments.extend(added.into_iter().map(|(span, label)| Amendment::Bracket { span, label }));
    amendments
}
