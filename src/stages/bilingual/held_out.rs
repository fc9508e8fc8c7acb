//! Keeps the memory from telling a gold sentence its own translation.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::compilation::compile;
use super::item::{TextHash, TextId};
use super::{Memory, Preferences};
use crate::corpus::{Corpus, Sentence};
use crate::stages::{Resources, StageKind};
use crate::text::Symbol;

/// The preferences less all that was counted in the parallel gold; `None` if nothing was. The
/// memory has no folds, and word choice counts the other folds for itself.
pub fn preferences_without_gold(resources: &Resources) -> Option<Preferences> {
    let domains = Some(resources.preferences.domains()).filter(|domains| !domains.is_empty())?;
    let mut memory = Memory::read(&resources.folder).ok()?;
    let gold = text_ids(resources.gold(StageKind::Transfer), domains);
    memory.texts.keys().any(|text| gold.contains(text)).then(|| {
        memory.records.values_mut().for_each(|record| record.take_back(&gold));
        memory.settle(&resources.settings.memory);
        compile(&memory, resources.glossary())
    })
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
