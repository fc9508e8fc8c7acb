//! Reads all that a manifest names. This is the slow part of opening, so any thread can do it.

use std::cell::LazyCell;
use std::iter::zip;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rulebench_corpus as corpus;
use rulebench_corpus::lexicon::{Dictionary, Entry, LexiconOptions};
use rulebench_corpus::{Corpus, ReadOptions, Sentence, TagColumn, lexicon};
use rulebench_engine::{Engine, Gold, Resources};
use rulebench_search::leaks::{Vocabulary, repeated_gold};
use rulebench_text::storage::{Cache, StoredText, fingerprint, refuse_conflict};
use rulebench_text::{Context, Result, Symbol};
use rulebench_translation::TranslationResources;
use rulebench_translation::bilingual::{DevCounts, Memory, Preferences};
use rulebench_translation::morphology::Exceptions;

use super::shares::{Shares, spacing_notice};
use super::tag_sets::foreign_tags;
use super::watch::Watch;
use crate::files::manifest::{CorpusSource, LexiconSource, Manifest};
use crate::files::paths::resolve;
use crate::files::{manifest, user_lexicon};
use crate::{DevShare, Notice, NoticeKind, StageKind, gold, stages};

const EXCEPTIONS: &str = "exceptions.tsv";
/// Files of a rule base that stages read for themselves.
const STAGE_FILES: [&str; 4] =
    [EXCEPTIONS, "preferences.tsv", "memory.tsv", "memory-sentences.tsv"];

/// How a rule base is opened.
#[derive(Clone, Copy, Debug, Default)]
pub struct OpenOptions {
    /// Refuse a malformed sentence or entry instead of listing it.
    pub strict_input: bool,
    /// Leave the dev corpora unread.
    pub without_dev: bool,
    /// A hash of the program's source, under which models are cached. Without it none is.
    pub build: Option<u64>,
}

/// A rule base's corpora and lexicons, and the stages built on them.
pub struct Materials {
    pub(crate) manifest: Manifest,
    pub(crate) engine: Arc<Engine>,
    pub(crate) translation: Arc<TranslationResources>,
    pub(crate) dev: Shares,
    pub(crate) tag_column: TagColumn,
    pub(crate) watch: Watch,
    pub(crate) notices: Vec<Notice>,
    /// Those of the notices that say what is set aside, and what flatters the figures.
    pub(crate) caveats: Vec<Notice>,
}

#[derive(Clone, Debug)]
pub struct Loader {
    pub(crate) folder: PathBuf,
    pub(crate) open_options: OpenOptions,
}

impl Loader {
    pub(crate) fn new(folder: &Path, open_options: OpenOptions) -> Self {
        Self { folder: folder.to_owned(), open_options }
    }

    pub fn load(&self) -> Result<Materials> {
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
        let mut loading = Loading {
            loader: self,
            manifest: &manifest,
            journal,
            watch,
            notices,
            caveats: Vec::new(),
            tag_column: None,
        };
        let mut files = loading.annotated(&manifest.gold)?;
        let tag_column = loading.tag_column.unwrap_or_default();
        let aside = loading.set_aside(&mut files);
        let set_aside = Arc::new(Corpus::from_files(aside.clone()));
        let gold = Shares::of(manifest.gold.iter(), files);
        let dev = loading.dev(aside, &gold)?;
        let raw = Corpus::from_files(loading.corpora(&manifest.raw)?);
        let dictionary = Arc::new(loading.dictionary(&gold, &dev)?);
        let cache = self.open_options.build.map(|build| Cache::of(folder, build));
        let shared = Resources {
            languages: manifest.languages.clone(),
            gold: gold.by_stage.map(Gold::from),
            with_respaced: gold.with_respaced.map(Gold::from),
            raw: Arc::new(raw.subset(|sentence| set_aside.find_repeat(sentence).is_none())),
            dictionary,
            declared_tags: manifest.tags.clone(),
            declared_features: manifest.features.clone(),
            cache: cache.unwrap_or_default(),
            ..Resources::default()
        };
        let settings = &manifest.settings;
        let resources = TranslationResources {
            shared: Arc::new(shared),
            folder: folder.clone(),
            settings: settings.translation.clone(),
            memory_settings: settings.memory,
            source_settings: fingerprint(&format!("{:?}", (&settings.lexical, &settings.analysis))),
            set_aside,
            exceptions: Exceptions::read(folder)?,
            preferences: Arc::new(Preferences::read(folder)?),
            ..TranslationResources::default()
        };
        let resources = loading.with_decisions(resources)?;
        let translation = Arc::new(loading.without_dev_counts(resources)?);
        let Loading { watch, mut notices, caveats, .. } = loading;
        notices.extend(caveats.iter().cloned());
        let engine = Arc::new(stages::engine(&translation, settings));
        Ok(Materials { manifest, engine, translation, dev, tag_column, watch, notices, caveats })
    }
}

struct Loading<'a> {
    loader: &'a Loader,
    manifest: &'a Manifest,
    journal: gold::Journal,
    watch: Watch,
    notices: Vec<Notice>,
    caveats: Vec<Notice>,
    tag_column: Option<TagColumn>,
}

impl Loading<'_> {
    /// Reads gold or dev corpora.
    fn annotated(&mut self, sources: &[CorpusSource]) -> Result<Vec<Vec<Sentence>>> {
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
    fn dev(&mut self, aside: Vec<Vec<Sentence>>, gold: &Shares) -> Result<Shares> {
        if self.loader.open_options.without_dev {
            return Ok(Shares::default());
        }
        let (manifest, tagging) = (self.manifest, StageKind::Tagging);
        let files = self.annotated(&manifest.dev)?;
        // A file that is named as both has had its warning.
        if manifest.overlaps(&self.loader.folder).is_empty() {
            self.caveats.extend(zip(&manifest.dev, &files).filter_map(|(source, file)| {
                let stages = StageKind::all().filter(|&stage| source.is_for(stage));
                let layers: Vec<_> = stages.map(StageKind::gives).collect();
                repeated_gold(&source.path, file, &layers, &|layer| &gold.by_stage[layer])
                    .map(Notice::warning)
            }));
        }
        let sources = manifest.gold.iter().chain(&manifest.dev);
        let dev = Shares::of(sources, aside.into_iter().chain(files).collect());
        let [tagged, known] = [&dev, gold].map(|shares| shares.annotated(tagging));
        self.notices.extend(foreign_tags("the dev corpora", tagged, known));
        Ok(dev)
    }

    /// Leaves out what the memory counted in the part of the gold that is now set aside.
    fn without_dev_counts(
        &mut self,
        resources: TranslationResources,
    ) -> Result<TranslationResources> {
        let Some(DevCounts { preferences, is_recounted }) = DevCounts::find(&resources)? else {
            return Ok(resources);
        };
        if !is_recounted {
            self.caveats.push(Notice::warning(
                "the memory counted the gold before a part was set aside, so those counts are not \
                 used; `rulebench memory learn DIR --from-manifest` counts the rest",
            ));
        }
        Ok(TranslationResources { preferences: Arc::new(preferences), ..resources })
    }

    /// Compiles the reviews and pins that the screen had no time to.
    fn with_decisions(&mut self, resources: TranslationResources) -> Result<TranslationResources> {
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
        Ok(TranslationResources { preferences, derived: Default::default(), ..resources })
    }

    fn corpora(&mut self, sources: &[CorpusSource]) -> Result<Vec<Vec<Sentence>>> {
        sources.iter().map(|source| self.read_corpus(source)).collect()
    }

    fn read_corpus(&mut self, source: &CorpusSource) -> Result<Vec<Sentence>> {
        let path = self.locate(&source.path)?;
        let options = self.manifest.read_options(&self.loader.folder, source);
        let options = ReadOptions { strict: self.loader.open_options.strict_input, ..options };
        options.translations.iter().for_each(|path| self.watch.add(path));
        let mut loaded = corpus::read(&path, &options)?;
        self.notices.extend(Notice::of_reading(&path, &loaded.reports));
        self.notices.extend(self.journal.patch(&self.loader.folder, &mut loaded.sentences));
        self.tag_column = self.tag_column.or(loaded.tag_column);
        Ok(loaded.sentences)
    }

    fn dictionary(&mut self, gold: &Shares, dev: &Shares) -> Result<Dictionary> {
        let [gold, dev] = [gold, dev].map(|shares| {
            [StageKind::Segmentation, StageKind::Tagging].map(|stage| &**shares.annotated(stage))
        });
        let vocabulary = LazyCell::new(|| Vocabulary::of(&gold, &dev));
        let mut entries = Vec::new();
        for source in &self.manifest.lexicons {
            let lexicon = self.read_lexicon(source)?;
            if !source.from_gold {
                self.caveats
                    .extend(vocabulary.copied_into(&source.path, &lexicon).map(Notice::warning));
            }
            entries.extend(lexicon);
        }
        let own = user_lexicon::read(&self.loader.folder, self.loader.open_options.strict_input)?;
        let path = self.loader.folder.join(user_lexicon::FILE_NAME);
        self.notices.extend(Notice::of_reading(&path, &own.reports));
        Ok(Dictionary::new(user_lexicon::overlay(own.entries, entries)))
    }

    fn read_lexicon(&mut self, source: &LexiconSource) -> Result<Vec<Entry>> {
        let (path, strict) = (self.locate(&source.path)?, self.loader.open_options.strict_input);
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
    fn locate(&mut self, written: &str) -> Result<PathBuf> {
        let path = resolve(&self.loader.folder, written);
        self.watch.add(&path);
        path.metadata().with_context(|| {
            let manifest = self.loader.folder.join(manifest::FILE_NAME);
            format!("{} names {written}, but {} cannot be read", manifest.display(), path.display())
        })?;
        Ok(path)
    }
}
