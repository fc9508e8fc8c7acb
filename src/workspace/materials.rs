//! Reads all that a manifest names. This is the slow part of opening, so any thread can do it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use strum::EnumCount;

use super::manifest::{self, CorpusSource, LexiconSource, Manifest};
use super::paths::resolve;
use super::tag_sets::foreign_tags;
use super::watch::Watch;
use super::{Notice, gold, user_lexicon};
use crate::corpus::{self, Corpus, ReadOptions, Sentence, TagColumn};
use crate::lexicon::{self, Dictionary, Entry, LexiconOptions};
use crate::stages::bilingual::{Memory, Preferences};
use crate::stages::{Engine, Resources, StageKind};
use crate::storage::{Cache, StoredText, refuse_conflict};
use crate::text::Symbol;

const EXCEPTIONS: &str = "exceptions.tsv";
/// Files of a rule base that stages read for themselves.
const STAGE_FILES: [&str; 4] =
    [EXCEPTIONS, "preferences.tsv", "memory.tsv", "memory-sentences.tsv"];

type ByStage = [Arc<Corpus>; StageKind::COUNT];

/// How a rule base is opened.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opening {
    /// Refuse a malformed sentence or entry instead of listing it.
    pub strict_input: bool,
    /// Leave the dev corpora unread.
    pub without_dev: bool,
}

/// A rule base's corpora and lexicons, and the stages built on them.
pub struct Materials {
    pub(super) manifest: Manifest,
    pub(super) engine: Arc<Engine>,
    pub(super) dev: ByStage,
    pub(super) tag_column: TagColumn,
    pub(super) watch: Watch,
    pub(super) notices: Vec<Notice>,
}

#[derive(Clone, Debug)]
pub struct Loader {
    pub(super) folder: PathBuf,
    pub(super) opening: Opening,
}

impl Loader {
    pub(super) fn new(folder: &Path, opening: Opening) -> Self {
        Self { folder: folder.to_owned(), opening }
    }

    pub fn load(&self) -> anyhow::Result<Materials> {
        let (folder, mut watch) = (&self.folder, Watch::default());
        for name in [manifest::FILE_NAME, user_lexicon::FILE_NAME, gold::FILE_NAME]
            .iter()
            .chain(&STAGE_FILES)
        {
            watch.add(&folder.join(name));
        }
        let manifest = Manifest::load(folder)?;
        for name in [user_lexicon::FILE_NAME, EXCEPTIONS] {
            // A table that cannot be read at all is reported by its own reader.
            if let Ok(table) = StoredText::read(&folder.join(name)) {
                refuse_conflict(table.path(), table.text())?;
            }
        }
        let (journal, mut notices) = (gold::Journal::load(folder)?, manifest.overlaps(folder));
        notices.extend(journal.lost_patches());
        let mut reading = Reading {
            loader: self,
            manifest: &manifest,
            journal,
            watch,
            notices,
            tag_column: None,
        };
        let gold = reading.by_stage(&manifest.gold)?;
        let tag_column = reading.tag_column.unwrap_or_default();
        let dev = reading.by_stage(if self.opening.without_dev { &[] } else { &manifest.dev })?;
        let tagging = StageKind::Tagging as usize;
        reading.notices.extend(foreign_tags("the dev corpora", &dev[tagging], &gold[tagging]));
        let resources = Resources {
            folder: folder.clone(),
            languages: manifest.languages.clone(),
            settings: manifest.settings.clone(),
            gold,
            raw: Arc::new(Corpus::from_files(reading.corpora(&manifest.raw)?)),
            dictionary: Arc::new(reading.dictionary()?),
            declared_tags: manifest.tags.clone(),
            declared_features: manifest.features.clone(),
            exceptions: crate::stages::morphology::Exceptions::read(folder)?,
            preferences: Arc::new(Preferences::read(folder)?),
            cache: Cache::of(folder),
            ..Resources::default()
        };
        let resources = reading.with_decisions(resources)?;
        let Reading { watch, notices, .. } = reading;
        let engine = Arc::new(Engine::new(resources));
        Ok(Materials { manifest, engine, dev, tag_column, watch, notices })
    }
}

struct Reading<'a> {
    loader: &'a Loader,
    manifest: &'a Manifest,
    journal: gold::Journal,
    watch: Watch,
    notices: Vec<Notice>,
    tag_column: Option<TagColumn>,
}

impl Reading<'_> {
    /// Folds are cut before stages take their shares, so a sentence has one fold in all stages.
    fn by_stage(&mut self, sources: &[CorpusSource]) -> anyhow::Result<ByStage> {
        let files = self.corpora(sources)?;
        let sizes: Vec<usize> = files.iter().map(Vec::len).collect();
        let (all, mut shares) = (Corpus::from_files(files), ByStage::default());
        for stage in StageKind::all() {
            let runs = sources.iter().map(|source| source.is_for(stage)).zip(&sizes);
            let mut allowed = runs.flat_map(|(allowed, &size)| std::iter::repeat_n(allowed, size));
            let share = all.subset(|one| allowed.next() == Some(true) && stage.can_judge(one));
            shares[stage as usize] = Arc::new(share);
        }
        Ok(shares)
    }

    /// Compiles the reviews and pins that the screen had no time to.
    fn with_decisions(&mut self, resources: Resources) -> anyhow::Result<Resources> {
        let folder = &self.loader.folder;
        if !Memory::is_in_arrears(folder) {
            return Ok(resources);
        }
        if let Err(error) = Memory::catch_up(folder, resources.glossary()) {
            self.notices.push(Notice::warning(format!("{error:#}")));
        }
        self.watch.forget(&Preferences::path(folder));
        self.watch.add(&Preferences::path(folder));
        let preferences = Arc::new(Preferences::read(folder)?);
        Ok(Resources { preferences, derived: Default::default(), ..resources })
    }

    fn corpora(&mut self, sources: &[CorpusSource]) -> anyhow::Result<Vec<Vec<Sentence>>> {
        sources.iter().map(|source| self.read_corpus(source)).collect()
    }

    fn read_corpus(&mut self, source: &CorpusSource) -> anyhow::Result<Vec<Sentence>> {
        let path = self.locate(&source.path)?;
        let options = self.manifest.read_options(&self.loader.folder, source);
        let options = ReadOptions { strict: self.loader.opening.strict_input, ..options };
        options.translations.iter().for_each(|path| self.watch.add(path));
        let mut loaded = corpus::read(&path, &options)?;
        self.notices.extend(Notice::of_reading(&path, &loaded.reports));
        self.notices.extend(self.journal.patch(&self.loader.folder, &mut loaded.sentences));
        self.tag_column = self.tag_column.or(loaded.tag_column);
        Ok(loaded.sentences)
    }

    fn dictionary(&mut self) -> anyhow::Result<Dictionary> {
        let mut entries = Vec::new();
        for source in &self.manifest.lexicons {
            entries.extend(self.read_lexicon(source)?);
        }
        let own = user_lexicon::read(&self.loader.folder, self.loader.opening.strict_input)?;
        let path = self.loader.folder.join(user_lexicon::FILE_NAME);
        self.notices.extend(Notice::of_reading(&path, &own.reports));
        Ok(Dictionary::new(user_lexicon::overlay(own.entries, entries)))
    }

    fn read_lexicon(&mut self, source: &LexiconSource) -> anyhow::Result<Vec<Entry>> {
        let (path, strict) = (self.locate(&source.path)?, self.loader.opening.strict_input);
        let options = LexiconOptions { format: source.format, encoding: source.encoding, strict };
        let mut loaded = lexicon::read(&path, &options)?;
        self.notices.extend(Notice::of_reading(&path, &loaded.reports));
        for tag in loaded.entries.iter_mut().filter_map(|entry| entry.tag.as_mut()) {
            let maps = [&source.tag_map, &self.manifest.tag_map];
            let mapped = maps.into_iter().find_map(|map| map.get(tag.as_str()));
            *tag = mapped.map_or(*tag, |mapped| Symbol::new(mapped));
        }
        Ok(loaded.entries)
    }

    /// Finds a file that the manifest names, and starts watching it.
    fn locate(&mut self, written: &str) -> anyhow::Result<PathBuf> {
        let path = resolve(&self.loader.folder, written);
        self.watch.add(&path);
        path.metadata().with_context(|| {
            let manifest = self.loader.folder.join(manifest::FILE_NAME);
            format!("{} names {written}, but {} cannot be read", manifest.display(), path.display())
        })?;
        Ok(path)
    }
}
