//! Adds corpora and lexicons to a manifest, each once it has been read through.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rulebench_corpus as corpus;
use rulebench_corpus::lexicon::{LexiconFormat, LexiconOptions};
use rulebench_corpus::{ReadOptions, Sentence, lexicon};
use rulebench_engine::scoring::Criteria;
use rulebench_text::storage::{ron_line, set_ron};
use rulebench_text::{
    Languages, Lines, Ordered, Result, bail, ensure, field_markers, guess_language,
};

use super::excerpts;
use crate::files::manifest;
use crate::files::manifest::{CorpusSource, LexiconSource, Manifest};
use crate::files::paths::{holds, is_same_file, resolve, spell};
use crate::{Loader, Notice, NoticeKind, OpenOptions, StageKind, Workspace};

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
    /// The manifest's list of such files.
    fn field(self) -> &'static str {
        match self {
            Self::Gold => "gold",
            Self::Dev => "dev",
            Self::Raw => "raw",
            Self::Lexicon => "lexicons",
        }
    }
}

/// Files for a manifest, and how to read them.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub gold: Vec<PathBuf>,
    pub dev: Vec<PathBuf>,
    pub raw: Vec<PathBuf>,
    pub lexicons: Vec<PathBuf>,
    /// For every corpus, except that only the first takes the `translations`.
    pub options: ReadOptions,
    pub lexicon_options: LexiconOptions,
}

impl Sources {
    pub fn one(role: Role, path: PathBuf) -> Self {
        let mut sources = Self::default();
        let list = match role {
            Role::Gold => &mut sources.gold,
            Role::Dev => &mut sources.dev,
            Role::Raw => &mut sources.raw,
            Role::Lexicon => &mut sources.lexicons,
        };
        list.push(path);
        sources
    }

    /// Each file with the one, if any, that holds its translations.
    fn files(&self) -> impl Iterator<Item = (Role, PathBuf, Option<PathBuf>)> {
        let alone = |paths: &[PathBuf]| paths.iter().map(|path| (path.clone(), None)).collect();
        let lists = [
            (Role::Gold, corpus::pair_up(&self.gold)),
            (Role::Dev, corpus::pair_up(&self.dev)),
            (Role::Raw, alone(&self.raw)),
            (Role::Lexicon, alone(&self.lexicons)),
        ];
        lists.into_iter().flat_map(|(role, files)| {
            files.into_iter().map(move |(path, translations)| (role, path, translations))
        })
    }

    /// What a new rule base in `folder` would say of the files. Nothing is written.
    pub fn preview(&self, folder: &Path, open_options: OpenOptions) -> Result<Vec<Notice>> {
        Ok(self.examine(Manifest::default(), folder, open_options)?.notices().collect())
    }

    /// Reads every file for the `manifest` of `folder`, which need not exist yet. The first to tell
    /// a language settles it for those that follow.
    pub(crate) fn examine(
        &self,
        mut manifest: Manifest,
        folder: &Path,
        open_options: OpenOptions,
    ) -> Result<Addition> {
        let (mut files, mut translations) = (Vec::new(), self.options.translations.clone());
        let known = manifest.languages.clone();
        for (role, path, paired) in self.files() {
            let is_listed = manifest.paths().any(|it| is_same_file(&resolve(folder, it), &path));
            ensure!(!is_listed, "{} is already part of this rule base", path.display());
            let is_repeated = files.iter().any(|file: &Examined| is_same_file(&file.path, &path));
            ensure!(!is_repeated, "{} is named twice", path.display());
            ensure!(
                !holds(&path, folder),
                "{} would hold the rule base, whose files would be read with it; name the files",
                path.display()
            );
            let (translations, strict) =
                (paired.or(translations.take()), open_options.strict_input);
            let given = ReadOptions { translations, strict, ..self.options.clone() };
            let options = manifest.options_for(folder, &path, &given);
            let file = Examined::read(role, &path, options, &self.lexicon_options)?;
            manifest.languages = either(&manifest.languages, &file.languages);
            files.push(file);
        }
        let judged = files.iter().flat_map(|file| file.stages.iter().copied()).ordered().dedup();
        let new_stages = judged.filter(|stage| !manifest.stages.contains_key(stage)).collect();
        let new_languages = Some(manifest.languages).filter(|languages| *languages != known);
        Ok(Addition { files, new_languages, new_stages })
    }
}

/// Each of the `first` languages, or where it is unknown the `second`.
pub(crate) fn either(first: &Languages, second: &Languages) -> Languages {
    let known = |one: &String, other: &String| if one.is_empty() { other } else { one }.clone();
    Languages {
        source: known(&first.source, &second.source),
        target: known(&first.target, &second.target),
    }
}

/// What some files add to a manifest.
pub struct Addition {
    files: Vec<Examined>,
    new_languages: Option<Languages>,
    new_stages: Vec<StageKind>,
}

impl Addition {
    /// `text`, which is the manifest of `folder`, with all of it entered.
    pub(crate) fn enter(&self, text: &str, folder: &Path) -> Result<String> {
        let mut text = text.to_owned();
        if let Some(languages) = &self.new_languages {
            text = manifest::with_field(&text, "languages", &ron_line(languages)?)?;
        }
        for file in &self.files {
            text = manifest::with_item(&text, file.role.field(), &file.entry(folder)?)?;
        }
        for &stage in &self.new_stages {
            let Criteria { threshold, min_evidence, .. } = Criteria::suggested(stage.id());
            let criteria = format!("(threshold: {threshold}, min_evidence: {min_evidence})");
            let whole = |_| format!("{{ {stage}: {criteria} }}");
            text = set_ron(&text, &["stages", stage.into()], &criteria, whole).unwrap_or(text);
        }
        Ok(text)
    }

    /// What was detected.
    pub(crate) fn notices(self) -> impl Iterator<Item = Notice> {
        self.files.into_iter().flat_map(|file| file.notices)
    }
}

/// A file that has been read through once.
struct Examined {
    role: Role,
    path: PathBuf,
    options: ReadOptions,
    lexicon_options: LexiconOptions,
    stages: Vec<StageKind>,
    /// Each is empty if the file does not tell.
    languages: Languages,
    notices: Vec<Notice>,
}

impl Examined {
    fn read(
        role: Role,
        path: &Path,
        options: ReadOptions,
        lexicon_options: &LexiconOptions,
    ) -> Result<Self> {
        let shown = path.display();
        ensure!(path != Path::new("-"), "a rule base cannot keep standard input; name a file");
        let lexicon_options = LexiconOptions { strict: options.strict, ..lexicon_options.clone() };
        let (sentences, reports, first_items) = if role == Role::Lexicon {
            let loaded = lexicon::read(path, &lexicon_options)?;
            (Vec::new(), loaded.reports, excerpts::of_entries(&loaded.entries))
        } else {
            let loaded = corpus::read(path, &options)?;
            ensure!(!loaded.sentences.is_empty(), "{shown} has no sentences");
            let first_items = excerpts::of_sentences(&loaded.sentences);
            (loaded.sentences, loaded.reports, first_items)
        };
        let stages = if role == Role::Raw { Vec::new() } else { stages_judged(&sentences) };
        let mut notices = Notice::of_reading(path, &reports);
        let detected = notices.iter().take_while(|it| it.kind == NoticeKind::Info).count();
        notices.splice(detected..detected, first_items);
        if matches!(role, Role::Gold | Role::Dev) {
            notices.extend(format_as_lexicon(path, &options).map(|format| {
                Notice::warning(format!("{shown} looks like a lexicon ({format}), not a corpus"))
            }));
            if stages.is_empty() {
                bail!(
                    "{shown} reads as raw text, which can judge no stage; add it as a raw corpus, \
                     or give --format if it is annotated"
                );
            }
            let is_respaced = corpus::has_invented_spacing(&sentences);
            let judged = stages.iter().filter(|&&it| it != StageKind::Segmentation || !is_respaced);
            let judged = Some(judged.format(", ").to_string()).filter(|it| !it.is_empty());
            notices.extend(judged.map(|it| Notice::info(format!("{shown} can judge {it}"))));
        }
        let stated = reports.iter().find_map(|report| report.languages.clone());
        let guessed = || Languages { source: language_of(&sentences), target: String::new() };
        let languages = stated.unwrap_or_else(guessed);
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
    fn entry(&self, folder: &Path) -> Result<String> {
        let path = spell(folder, &self.path)?;
        if self.role == Role::Lexicon {
            let LexiconOptions { format, encoding, columns, .. } = self.lexicon_options.clone();
            return ron_line(&LexiconSource {
                path,
                format,
                encoding,
                columns,
                ..Default::default()
            });
        }
        let ReadOptions {
            format,
            encoding,
            tags,
            tag_separator,
            columns,
            domain,
            translations,
            ..
        } = self.options.clone();
        ron_line(&CorpusSource {
            path,
            stages: Some(self.stages.clone()).filter(|stages| !stages.is_empty()),
            format,
            encoding,
            tags,
            tag_separator,
            columns,
            domain,
            translations: translations.map(|path| spell(folder, &path)).transpose()?,
            ..CorpusSource::default()
        })
    }
}

/// The format of a file that was named as a corpus, but can hardly be anything but a lexicon.
pub fn format_as_lexicon(path: &Path, options: &ReadOptions) -> Option<LexiconFormat> {
    let is_open_question = path.is_file() && options.format.is_none() && options.columns.is_none();
    let mut lines = is_open_question.then(|| Lines::open(path, options.encoding))?.ok()?;
    lines.read_ahead().ok()?;
    let preview = lines.preview();
    let is_open = field_markers(&preview).contains(&"lx") || !corpus::has_signs(&preview);
    is_open.then(|| LexiconFormat::unmistakable(&preview))?
}

fn stages_judged(sentences: &[Sentence]) -> Vec<StageKind> {
    StageKind::all().filter(|stage| sentences.iter().any(|one| stage.can_judge(one))).collect()
}

/// A table of inflections is in the target language, so it says nothing of the source.
fn language_of(sentences: &[Sentence]) -> String {
    let running = sentences.iter().filter(|one| one.features.is_empty() || !one.tags.is_empty());
    let opening = running.take(100).map(|one| one.words.text()).join(" ");
    guess_language(&opening).unwrap_or_default().to_owned()
}

impl Workspace {
    /// The slow half of adding files, which any thread can do. It fails if one cannot be read.
    pub fn examination(
        &self,
        sources: Sources,
    ) -> impl FnOnce() -> Result<Addition> + Send + use<> {
        let Loader { folder, open_options } = self.loader.clone();
        move || sources.examine(Manifest::load(&folder)?, &folder, open_options)
    }

    pub fn add(&mut self, addition: Addition) -> Result<()> {
        let (folder, _turn) = (self.folder(), self.wait_for_turn());
        let manifest = manifest::edit(folder, |text| addition.enter(text, folder))?;
        let overlaps = manifest.overlaps(folder);
        self.notices.extend(addition.notices().chain(overlaps));
        self.needs_reload = true;
        Ok(())
    }
}
