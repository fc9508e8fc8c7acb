//! What `corpus stats` counts.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use workbench::corpus::lexicon::LexiconOptions;
use workbench::corpus::{ReadOptions, Reader, lexicon};
use workbench::engine::stats::commonest_first;
use workbench::text::{Report, Symbol};
use workbench::{StageKind, Totals};

use crate::cli::output::{note, say};

#[derive(Debug, Default, Serialize)]
pub struct Stats {
    #[serde(flatten)]
    totals: Counts<&'static str>,
    tags: Counts<Symbol>,
    features: Counts<Symbol>,
    /// How many sentences can judge each stage.
    stages: BTreeMap<StageKind, usize>,
    files: Vec<Report>,
}

/// A map that keeps its order.
#[derive(Debug, Default)]
struct Counts<Name>(Vec<(Name, usize)>);

impl<Name: Serialize> Serialize for Counts<Name> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, count)| (name, count)))
    }
}

fn ranked(counts: impl IntoIterator<Item = (Symbol, usize)>) -> Counts<Symbol> {
    Counts(commonest_first(counts).collect())
}

impl Stats {
    pub fn of_corpus(path: &Path, options: &ReadOptions) -> anyhow::Result<Self> {
        let mut reader = Reader::open(path, options)?;
        let (mut counted, mut stages) = (Totals::default(), BTreeMap::new());
        for record in reader.by_ref() {
            let sentence = record?.sentence;
            counted.add(&sentence);
            for stage in StageKind::all().filter(|stage| stage.can_judge(&sentence)) {
                *stages.entry(stage).or_default() += 1;
            }
        }
        let totals = Counts(vec![
            ("sentences", counted.sentences),
            ("words", counted.words),
            ("distinct_words", counted.vocabulary.len()),
            ("characters", counted.characters),
            ("longest_sentence", counted.longest_sentence),
        ]);
        let stats = Self { totals, tags: ranked(counted.tags), stages, ..Self::default() };
        Ok(stats.with_files(reader.reports().to_vec()))
    }

    pub fn of_lexicon(path: &Path, options: &LexiconOptions) -> anyhow::Result<Self> {
        let loaded = lexicon::read(path, options)?;
        let entries = || loaded.entries.iter();
        let totals = Counts(vec![
            ("entries", entries().len()),
            ("distinct_words", entries().map(|entry| entry.word).unique().count()),
            ("translated", entries().filter(|entry| !entry.glosses.is_empty()).count()),
        ]);
        let tags = ranked(entries().filter_map(|entry| entry.tag).counts());
        let names =
            entries().flat_map(|entry| entry.features.iter().map(|(name, _)| *name).dedup());
        let features = ranked(names.counts());
        Ok(Self { totals, tags, features, ..Self::default() }.with_files(loaded.reports))
    }

    fn with_files(mut self, files: Vec<Report>) -> Self {
        self.totals.0.push(("malformed", files.iter().map(|it| it.malformed.len()).sum()));
        Self { files, ..self }
    }

    pub fn print(&self) -> anyhow::Result<()> {
        self.files.iter().try_for_each(say)?;
        for (name, count) in &self.totals.0 {
            say(format!("{:<18}{count}", name.replace('_', " ")))?;
        }
        for (name, Counts(list)) in [("tags", &self.tags), ("features", &self.features)] {
            if !list.is_empty() {
                let items = list.iter().map(|(item, count)| format!("{item} {count}")).join(", ");
                say(format!("{name:<18}{}: {items}", list.len()))?;
            }
        }
        if !self.stages.is_empty() {
            say(format!("{:<18}{}", "can judge", self.stages.keys().join(", ")))?;
        }
        for report in &self.files {
            report.malformed.iter().for_each(note);
            report.notes.iter().for_each(|remark| note(format!("{}: {remark}", report.file)));
        }
        Ok(())
    }
}
