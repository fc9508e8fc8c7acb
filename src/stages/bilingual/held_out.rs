//! Keeps the memory from telling a gold sentence its own translation.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::compilation::compile;
use super::item::{Text, TextHash, TextId};
use super::{Memory, Preferences};
use crate::corpus::{Corpus, Sentence};
use crate::stages::{Resources, StageKind};
use crate::storage::text_fingerprint;
use crate::text::Symbol;

/// The preferences less all that was counted in the parallel gold; `None` if nothing was. The
/// memory has no folds, and word choice counts the other folds for itself.
pub fn preferences_without_gold(resources: &Resources) -> Option<Preferences> {
    let domains = Some(resources.preferences.domains()).filter(|domains| !domains.is_empty())?;
    // Without the counts there is no telling which preferences came from the gold.
    let Ok(mut memory) = Memory::read(&resources.folder) else {
        return Some(Preferences::default());
    };
    let corpus = resources.gold(StageKind::Transfer);
    let mut gold = text_ids(corpus, domains);
    gold.extend(texts_quoting(corpus, &memory));
    memory.texts.keys().any(|text| gold.contains(text)).then(|| {
        memory.records.values_mut().for_each(|record| record.take_back(&gold));
        memory.settle(&resources.settings.memory);
        compile(&memory, resources.glossary())
    })
}

/// The texts whose kept sentences are mostly in `corpus`: its parts, and its earlier states.
fn texts_quoting(corpus: &Corpus, memory: &Memory) -> Vec<TextId> {
    let sources: FxHashSet<u64> =
        corpus.sentences().map(|sentence| text_fingerprint(sentence.words.text())).collect();
    let kept = memory.witnesses.iter().flat_map(|(item, witnesses)| {
        witnesses.iter().map(|it| ((it.origin.file.as_str(), item.domain), it.source.as_str()))
    });
    let kept = kept.unique().into_group_map();
    let is_gold = |text: &Text| {
        kept.get(&(text.name.as_str(), text.domain)).is_some_and(|quoted| {
            quoted.iter().filter(|it| sources.contains(&text_fingerprint(it))).count() * 2
                >= quoted.len()
        })
    };
    memory.texts.iter().filter(|(_, text)| is_gold(text)).map(|(id, _)| *id).collect()
}

/// What each text of `corpus` would be known as, if it were counted in one of the `domains`.
fn text_ids(corpus: &Corpus, domains: &[Symbol]) -> FxHashSet<TextId> {
    let sentences = corpus.sentences().collect_vec();
    let texts = sentences
        .chunk_by(|one, next| (one.origin.file, one.domain) == (next.origin.file, next.domain));
    let id = |(text, &domain): (&[&Sentence], &Symbol)| {
        let mut hash = TextHash::new(domain);
        text.iter().for_each(|sentence| hash.add(sentence));
        hash.id()
    };
    texts.cartesian_product(domains).map(id).collect()
}
