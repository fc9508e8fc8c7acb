//! Keeps the memory from telling a gold or dev sentence its own translation.

use itertools::Itertools;
use rulebench_corpus::{Knowledge, Sentence};
use rulebench_engine::Layer;
use rulebench_text::{Ordered, Result, Symbol};
use rustc_hash::FxHashSet;

use super::compilation::compile;
use super::item::{Text, TextHash, TextId};
use crate::TranslationResources;
use crate::bilingual::{Memory, Preferences};

/// The preferences less all that was counted in the parallel gold; `None` if nothing was. The
/// memory has no folds, and word choice counts the other folds for itself.
pub fn preferences_without_gold(resources: &TranslationResources) -> Option<Preferences> {
    let domains = Some(resources.preferences.domains()).filter(|domains| !domains.is_empty())?;
    // Without the counts there is no telling which preferences came from the gold.
    let Ok(memory) = Memory::read(&resources.folder) else {
        return Some(Preferences::default());
    };
    let mut gold =
        text_ids(resources.shared.gold(Layer::TargetTree).known_to(Knowledge::Whole), domains);
    gold.extend(whole_text_ids(resources, domains));
    gold.extend(texts_quoting(resources, &memory).map(|(id, _)| id));
    let is_counted = memory.texts.keys().any(|text| gold.contains(text));
    is_counted.then(|| compile_without(&gold, memory, resources))
}

/// What the memory counted in a gold file before a part of it was set aside as dev.
pub struct DevCounts {
    /// The preferences less those counts.
    pub preferences: Preferences,
    /// Whether the rest of the gold has been counted since.
    pub is_recounted: bool,
}

impl DevCounts {
    pub fn find(resources: &TranslationResources) -> Result<Option<Self>> {
        let domains = resources.preferences.domains();
        if domains.is_empty() || resources.set_aside.sentences().all(|it| it.translation.is_none())
        {
            return Ok(None);
        }
        let memory = Memory::read(&resources.folder)?;
        let kept =
            text_ids(resources.shared.gold(Layer::TargetTree).known_to(Knowledge::Whole), domains);
        let mut seen = &whole_text_ids(resources, domains) - &kept;
        seen.extend(texts_quoting(resources, &memory).filter_map(|(id, dev)| dev.then_some(id)));
        let has_any = |texts: &FxHashSet<TextId>| memory.texts.keys().any(|id| texts.contains(id));
        let (is_seen, is_recounted) = (has_any(&seen), has_any(&kept));
        let preferences = is_seen.then(|| compile_without(&seen, memory, resources));
        Ok(preferences.map(|preferences| Self { preferences, is_recounted }))
    }
}

fn compile_without(
    texts: &FxHashSet<TextId>,
    mut memory: Memory,
    resources: &TranslationResources,
) -> Preferences {
    memory.records.values_mut().for_each(|record| record.take_back(texts));
    memory.settle(&resources.memory_settings);
    compile(&memory, resources.glossary())
}

/// The texts whose kept sentences are mostly in the gold files: their parts, and their earlier
/// states. With each comes whether it quotes the part that is set aside.
fn texts_quoting<'a>(
    resources: &'a TranslationResources,
    memory: &'a Memory,
) -> impl Iterator<Item = (TextId, bool)> + 'a {
    let kept = memory.witnesses.iter().flat_map(|(item, witnesses)| {
        witnesses.iter().map(|it| ((it.origin.file.as_str(), item.domain), it.source.as_str()))
    });
    let kept = kept.unique().into_group_map();
    let quotes_dev = move |text: &'a Text| {
        let quoted = kept.get(&(text.name.as_str(), text.domain))?;
        let gold = quoted
            .iter()
            .filter(|it| resources.shared.gold(Layer::TargetTree).has_text(it))
            .count();
        let dev = quoted.iter().filter(|it| resources.set_aside.find_text(it).is_some()).count();
        ((gold + dev) * 2 >= quoted.len()).then_some(dev > 0)
    };
    memory.texts.iter().filter_map(move |(id, text)| Some((*id, quotes_dev(text)?)))
}

/// The [`text_ids`] of the gold files with nothing set aside.
fn whole_text_ids(resources: &TranslationResources, domains: &[Symbol]) -> FxHashSet<TextId> {
    let aside = resources.set_aside.sentences().filter(|it| Layer::TargetTree.is_annotated_in(it));
    let whole = resources.shared.gold(Layer::TargetTree).known_to(Knowledge::Whole).chain(aside);
    text_ids(whole.ordered_by_key(|it| (it.origin.file, it.origin.line)), domains)
}

/// What each text among `sentences` would be known as, if it were counted in one of the `domains`.
fn text_ids<'a>(
    sentences: impl Iterator<Item = &'a Sentence>,
    domains: &[Symbol],
) -> FxHashSet<TextId> {
    let sentences = sentences.collect_vec();
    let texts = sentences
        .chunk_by(|one, next| (one.origin.file, one.domain) == (next.origin.file, next.domain));
    let id = |(text, &domain): (&[&Sentence], &Symbol)| {
        let mut hash = TextHash::new(domain);
        text.iter().for_each(|sentence| hash.add(sentence));
        hash.id()
    };
    texts.cartesian_product(domains).map(id).collect()
}
