//! Corpora and lexicons that the manifest does not name yet.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{bail, ensure};
use itertools::Itertools;

use super::manifest::{self, CorpusSource, LexiconSource, Manifest};
use super::paths::{is_same_file, resolve, spell};
use super::tag_sets::foreign_tags;
use super::{Notice, Workspace};
use crate::corpus::{self, Cases, Corpus, ReadOptions, Sentence};
use crate::lexicon::{self, LexiconOptions};
use crate::stages::{Languages, StageKind};
use crate::storage::{push_ron, ron_line};
use crate::text::guess_language;

/// What a file is to a rule base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Role {
    Gold,
    Dev,
    Raw,
    Lexicon,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Gold, Self::Dev, Self::Raw, Self::Lexicon];

    /// Each of `paths` with the one, if any, that holds its translations.
    pub fn pair_up(self, paths: &[PathBuf]) -> Vec<(PathBuf, Option<PathBuf>)> {
        match self {
            Self::Gold | Self::Dev => corpus::pair_up(paths),
            Self::Raw | Self::Lexicon => paths.iter().map(|path| (path.clone(), None)).collect(),
        }
    }

    /// The manifest's list of such files.
    pub(super) fn field(self) -> &'static str {
        match self {
            Self::Gold => "gold",
            Self::Dev => "dev",
            Self::Raw => "raw",
            Self::Lexicon => "lexicons",
        }
    }
}

/// A file that has been read through once, and so can be added to a manifest.
#[derive(Debug)]
pub(super) struct Examined {
    pub role: Role,
    path: PathBuf,
    options: ReadOptions,
    lexicon_options: LexiconOptions,
    pub stages: Vec<StageKind>,
    /// Each is empty if the file does not tell.
    pub languages: Languages,
    pub notices: Vec<Notice>,
}

impl Examined {
    pub fn read(
        role: Role,
        path: &Path,
        options: ReadOptions,
        lexicon_options: &LexiconOptions,
    ) -> anyhow::Result<Self> {
        let shown = path.display();
        ensure!(path != Path::new("-"), "a rule base cannot keep standard input; name a file");
        let lexicon_options = LexiconOptions { strict: options.strict, ..lexicon_options.clone() };
        let (sentences, reports) = if role == Role::Lexicon {
            (Vec::new(), lexicon::read(path, &lexicon_options)?.reports)
        } else {
            let loaded = corpus::read(path, &options)?;
            ensure!(!loaded.sentences.is_empty(), "{shown} has no sentences");
            (loaded.sentences, loaded.reports)
        };
        let stages = if role == Role::Raw { Vec::new() } else { stages_judged(&sentences) };
        let mut notices = Notice::of_reading(path, &reports);
        if matches!(role, Role::Gold | Role::Dev) {
            if stages.is_empty() {
                bail!(
                    "{shown} reads as raw text, which can judge no stage; add it as a raw corpus, \
                     or give --format if it is annotated"
                );
            }
            notices.push(Notice::info(format!("{shown} can judge {}", stages.iter().join(", "))));
        }
        let stated = reports.iter().find_map(|report| report.languages.clone());
        let (source, target) = stated.unwrap_or_else(|| (language_of(&sentences), String::new()));
        let languages = Languages { source, target };
        Ok(Self {
            role,
            path: path.to_owned(),
            options,
            lexicon_options,
            stages,
            languages,
            notices,
        })
    }

    /// The file's line in the manifest of `folder`.
    pub fn entry(&self, folder: &Path) -> anyhow::Result<String> {
        let path = spell(folder, &self.path)?;
        if self.role == Role::Lexicon {
            let LexiconOptions { format, encoding, .. } = self.lexicon_options;
            return ron_line(&LexiconSource { path, format, encoding, ..LexiconSource::default() });
        }
        let ReadOptions { format, encoding, tags, tag_separator, domain, translations, .. } =
            self.options.clone();
        ron_line(&CorpusSource {
            path,
            stages: Some(self.stages.clone()).filter(|stages| !stages.is_empty()),
            format,
            encoding,
            tags,
            tag_separator,
            domain,
            translations: translations.map(|path| spell(folder, &path)).transpose()?,
            ..CorpusSource::default()
        })
    }
}

fn stages_judged(sentences: &[Sentence]) -> Vec<StageKind> {
    StageKind::all().filter(|stage| sentences.iter().any(|one| stage.can_judge(one))).collect()
}

/// A table of inflections is in the target language, so it says nothing of the source.
fn language_of(sentences: &[Sentence]) -> String {
    let running = sentences.iter().filter(|one| one.lemmas.is_empty() || !one.tags.is_empty());
    let opening = running.take(100).map(|one| one.words.text()).join(" ");
    guess_language(&opening).unwrap_or_default().to_owned()
}

impl Manifest {
    /// The gold or dev corpus that is the file at `path`.
    fn source_at(&self, folder: &Path, path: &Path) -> Option<&CorpusSource> {
        self.gold.iter().chain(&self.dev).find(|it| is_same_file(&resolve(folder, &it.path), path))
    }

    /// How to read a corpus that the user names: as `given` says, or else as the manifest would.
    pub(super) fn options_for(
        &self,
        folder: &Path,
        path: &Path,
        given: &ReadOptions,
    ) -> ReadOptions {
        let unlisted = CorpusSource { tags: self.tag_column(), ..CorpusSource::default() };
        let own = self.read_options(folder, self.source_at(folder, path).unwrap_or(&unlisted));
        ReadOptions {
            format: given.format.or(own.format),
            encoding: given.encoding.or(own.encoding),
            tags: given.tags.or(own.tags),
            tag_separator: given.tag_separator.or(own.tag_separator),
            domain: given.domain.clone().or(own.domain.clone()),
            translations: given.translations.clone().or(own.translations.clone()),
            strict: given.strict,
            ..own
        }
    }
}

impl Workspace {
    /// Adds a file to the manifest, if it can be read.
    pub fn add_source(&mut self, role: Role, path: &Path) -> anyhow::Result<()> {
        self.add_source_with(role, path, &ReadOptions::default(), &LexiconOptions::default())
    }

    pub fn add_source_with(
        &mut self,
        role: Role,
        path: &Path,
        given: &ReadOptions,
        lexicon_options: &LexiconOptions,
    ) -> anyhow::Result<()> {
        let (folder, manifest) = (self.folder().to_owned(), Manifest::load(self.folder())?);
        let corpora = itertools::chain!(&manifest.gold, &manifest.dev, &manifest.raw);
        let mut listed =
            corpora.map(|it| &it.path).chain(manifest.lexicons.iter().map(|it| &it.path));
        let is_listed = listed.any(|written| is_same_file(&resolve(&folder, written), path));
        ensure!(!is_listed, "{} is already part of this rule base", path.display());
        let examined = Examined::read(role, path, self.options_for(path, given), lexicon_options)?;
        let entry = examined.entry(&folder)?;
        let _turn = self.wait_for_turn();
        manifest::edit(&folder, |text| push_ron(text, role.field(), &entry))?;
        self.notices.extend(examined.notices);
        self.needs_reload = true;
        Ok(())
    }

    /// How to read the corpus at `path`: as `given` says, or else as the manifest would.
    pub fn options_for(&self, path: &Path, given: &ReadOptions) -> ReadOptions {
        let options = self.manifest().options_for(self.folder(), path, given);
        ReadOptions { strict: options.strict || self.loader.opening.strict_input, ..options }
    }

    /// Reads corpora that are only to be scored against.
    pub fn read_unseen(
        &mut self,
        paths: &[PathBuf],
        given: &ReadOptions,
    ) -> anyhow::Result<Corpus> {
        let mut files = Vec::new();
        for (path, paired) in corpus::pair_up(paths) {
            let options = self.options_for(&path, given);
            let options = ReadOptions { translations: options.translations.or(paired), ..options };
            let mut loaded = corpus::read(&path, &options)?;
            self.notices.extend(Notice::of_reading(&path, &loaded.reports));
            let journal = super::gold::Journal::load(self.folder())?;
            self.notices.extend(journal.patch(self.folder(), &mut loaded.sentences));
            let mut gold = self.manifest().gold.iter().map(|it| resolve(self.folder(), &it.path));
            if gold.any(|own| is_same_file(&own, &path)) {
                self.notices.push(Notice::warning(format!(
                    "{} is the rule base's own gold, so lexicon and models have seen it; without \
                     --gold it is cross-validated",
                    path.display()
                )));
            }
            files.push(loaded.sentences);
        }
        let corpus = Corpus::from_files(files);
        let name = paths.iter().map(|path| path.display()).join(", ");
        let gold = self.materials.engine.resources().gold(StageKind::Tagging);
        self.notices.extend(foreign_tags(&name, &corpus, gold));
        Ok(corpus)
    }
}

/// The sentences of an unseen `corpus` that can judge `stage`.
pub fn unseen_cases(corpus: &Corpus, stage: StageKind) -> Cases {
    Cases::unseen(Arc::new(corpus.subset(|sentence| stage.can_judge(sentence))))
}
