//! Reads all that a manifest names. This is the slow part of opening, so any thread can do it.

use std::cell::LazyCell;
use std::iter::zip;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;

use super::leaks::{Vocabulary, repeated_gold};
use super::manifest::{self, CorpusSource, LexiconSource, Manifest};
use super::paths::resolve;
use super::shares::{Shares, spacing_notice};
use super::tag_sets::foreign_tags;
use super::watch::Watch;
use super::{DevShare, Notice, NoticeKind, gold, user_lexicon};
use crate::corpus::{self, Corpus, ReadOptions, Sentence, TagColumn};
use crate::lexicon::{self, Dictionary, Entry, LexiconOptions};
use crate::stages::bilingual::{DevCounts, Memory, Preferences};
use crate::stages::{Engine, Resources, StageKind};
use crate::storage::{Cache, StoredText, refuse_conflict};
use crate::text::Symbol;

const EXCEPTIONS: &str = "exceptions.tsv";
/// Files of a rule base that stages read for themselves.
const STAGE_FILES: [&str; 4] =
    [EXCEPTIONS, "preferences.tsv", "memory.tsv", "memory-sentences.tsv"];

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
    pub(super) dev: Shares,
    pub(super) tag_column: TagColumn,
    pub(super) watch: Watch,
    pub(super) notices: Vec<Notice>,
    /// Those of the notices that say what is set aside, and what flatters the figures.
    pub(super) caveats: Vec<Notice>,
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
            caveats: Vec::new(),
            tag_column: None,
        };
        let mut files = reading.annotated(&manifest.gold)?;
        let tag_column = reading.tag_column.unwrap_or_default();
        let aside = reading.set_aside(&mut files);
        let set_aside = Arc::new(Corpus::from_files(aside.clone()));
        let gold = Shares::of(manifest.gold.iter(), files);
        let dev = reading.dev(aside, &gold)?;
        let raw = Corpus::from_files(reading.corpora(&manifest.raw)?);
        let dictionary = Arc::new(reading.dictionary(&gold, &dev)?);
        let resources = Resources {
            folder: folder.clone(),
            languages: manifest.languages.clone(),
            settings: manifest.settings.clone(),
            gold: gold.by_stage,
            with_respaced: gold.with_respaced,
            raw: Arc::new(raw.subset(|sentence| set_aside.find_repeat(sentence).is_none())),
            set_aside,
            dictionary,
            declared_tags: manifest.tags.clone(),
            declared_features: manifest.features.clone(),
            exceptions: crate::stages::morphology::Exceptions::read(folder)?,
            preferences: Arc::new(Preferences::read(folder)?),
            cache: Cache::of(folder),
            ..Resources::default()
        };
        let resources = reading.with_decisions(resources)?;
        let resources = reading.without_dev_counts(resources)?;
        let Reading { watch, mut notices, caveats, .. } = reading;
        notices.extend(caveats.iter().cloned());
        let engine = Arc::new(Engine::new(resources));
        Ok(Materials { manifest, engine, dev, tag_column, watch, notices, caveats })
    }
}

struct Reading<'a> {
    loader: &'a Loader,
    manifest: &'a Manifest,
    journal: gold::Journal,
    watch: Watch,
    notices: Vec<Notice>,
    caveats: Vec<Notice>,
    tag_column: Option<TagColumn>,
}

impl Reading<'_> {
    /// Reads gold or dev corpora.
    fn annotated(&mut self, sources: &[CorpusSource]) -> anyhow::Result<Vec<Vec<Sentence>>> {
        let files = self.corpora(sources)?;
        let has_rules = self.loader.folder.join("segmentation.rules").exists();
        let kind = if has_rules { NoticeKind::Warning } else { NoticeKind::Info };
        let wanted = zip(sources, &files).filter(|(it, _)| it.is_for(StageKind::Segmentation));
        let notices = wanted.filter_map(|(source, file)| spacing_notice(&source.path, file));
        self.caveats.extend(notices.map(|notice| Notice { kind, ..notice }));
        Ok(files)
    }

    /// Takes the manifest's share out of the gold `files`.
    fn set_aside(&mut self, files: &mut [Vec<Sentence>]) -> Vec<Vec<Sentence>> {
        let (share, all) = (self.manifest.set_aside, files.iter().flatten().count());
        if share == DevShare::NONE || all == 0 {
            return vec![Vec::new(); files.len()];
        }
        let aside = corpus::set_aside(files, share.get());
        self.caveats.push(match aside.iter().flatten().count() {
            0 => Notice::warning(format!("the gold is too small to set {share} of it aside")),
            count => {
                Notice::info(format!("set aside as dev: {count} of the gold's {all} sentences"))
            }
        });
        aside
    }

    /// The part of each gold file that is set `aside`, and the dev corpora.
    fn dev(&mut self, aside: Vec<Vec<Sentence>>, gold: &Shares) -> anyhow::Result<Shares> {
        if self.loader.opening.without_dev {
            return Ok(Shares::default());
        }
        let (manifest, tagging) = (self.manifest, StageKind::Tagging);
        let files = self.annotated(&manifest.dev)?;
        // A file that is named as both has had its warning.
        if manifest.overlaps(&self.loader.folder).is_empty() {
            self.caveats.extend(zip(&manifest.dev, &files).filter_map(|(source, file)| {
                let stages = StageKind::all().filter(|&stage| source.is_for(stage));
                repeated_gold(&source.path, file, stages, &gold.by_stage)
            }));
        }
        let sources = manifest.gold.iter().chain(&manifest.dev);
        let dev = Shares::of(sources, aside.into_iter().chain(files).collect());
        let [tagged, known] = [&dev, gold].map(|shares| shares.annotated(tagging));
        self.notices.extend(foreign_tags("the dev corpora", tagged, known));
        Ok(dev)
    }

    /// Leaves out what the memory counted in the part of the gold that is now set aside.
    fn without_dev_counts(&mut self, resources: Resources) -> anyhow::Result<Resources> {
        let Some(DevCounts { preferences, is_recounted }) = DevCounts::find(&resources)? else {
            return Ok(resources);
        };
        if !is_recounted {
            self.caveats.push(Notice::warning(
                "the memory counted the gold before a part was set aside, so those counts are not \
                 used; `rulebench memory learn DIR --from-manifest` counts the rest",
            ));
        }
        Ok(Resources { preferences: Arc::new(preferences), ..resources })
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

    fn dictionary(&mut self, gold: &Shares, dev: &Shares) -> anyhow::Result<Dictionary> {
        let vocabulary = LazyCell::new(|| Vocabulary::of(gold, dev));
        let mut entries = Vec::new();
        for source in &self.manifest.lexicons {
            let lexicon = self.read_lexicon(source)?;
            if !source.from_gold {
                self.caveats.extend(vocabulary.copied_into(&source.path, &lexicon));
            }
            entries.extend(lexicon);
        }
        let own = user_lexicon::read(&self.loader.folder, self.loader.opening.strict_input)?;
        let path = self.loader.folder.join(user_lexicon::FILE_NAME);
        self.notices.extend(Notice::of_reading(&path, &own.reports));
        Ok(Dictionary::new(user_lexicon::overlay(own.entries, entries)))
    }

    fn read_lexicon(&mut self, source: &LexiconSource) -> anyhow::Result<Vec<Entry>> {
        let (path, strict) = (self.locate(&source.path)?, self.loader.opening.strict_input);
        let LexiconSource { format, encoding, columns, .. } = source.clone();
        let options = LexiconOptions { format, encoding, columns, strict };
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
