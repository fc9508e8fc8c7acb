//! An open rule base: what is loaded from its folder, and the edits not yet saved.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rulebench_corpus::{Cases, Sentence};
use rulebench_engine::scoring::{Criteria, FittedGolds, StageSetup};
use rulebench_engine::{Engine, LearnOptions, Model, Program, RuleBook};
use rulebench_syntax::analysis::{Analyser, Analysis};
use rulebench_text::storage::StoredText;
use rulebench_text::{Ordered, Result};
use rulebench_translation::TranslationResources;
use rulebench_translation::bilingual::{Memory, Preferences};

use crate::editing::{drafts, editor_copies, history, saving};
use crate::files::{fitted, manifest, paths, review, templates};
use crate::{Decision, Loader, Manifest, Materials, Notice, NoticeKind, OpenOptions, StageKind};

/// An open rule base. Commands only read one; the screen edits it, and every edit can be undone.
pub struct Workspace {
    pub(crate) loader: Loader,
    pub(crate) materials: Materials,
    pub(crate) needs_reload: bool,
    /// Each stage's rule file as it was last seen on disk.
    pub(crate) rule_files: BTreeMap<StageKind, StoredText>,
    pub(crate) saved_book: RuleBook,
    pub(crate) book: RuleBook,
    /// Stages whose file changed on disk under unsaved edits.
    pub(crate) diverged: BTreeSet<StageKind>,
    pub(crate) unsaved_criteria: BTreeMap<StageKind, Criteria>,
    pub(crate) unsaved_reviews: review::Amendments,
    /// What was decided since opening, by stage and rule body.
    pub(crate) decisions: BTreeMap<(StageKind, String), Decision>,
    pub(crate) fitted_golds: FittedGolds,
    pub(crate) history: history::History,
    /// `None` unless [`Workspace::begin_session`] found a place for drafts.
    pub(crate) draft_slot: Option<drafts::Slot>,
    pub(crate) editor_copies: Vec<editor_copies::EditorCopy>,
    pub(crate) notices: Vec<Notice>,
}

impl Workspace {
    pub fn open(folder: &Path, open_options: OpenOptions) -> Result<Self> {
        let loader = Loader::new(folder, open_options);
        let mut materials = loader.load()?;
        let (mut rule_files, mut book) = (BTreeMap::new(), RuleBook::default());
        for stage in StageKind::all() {
            let file = StoredText::read(&folder.join(format!("{stage}.rules")))?;
            book = book.with(stage, file.text());
            rule_files.insert(stage, file);
        }
        let mut notices = std::mem::take(&mut materials.notices);
        notices.extend(stray_rule_files(folder));
        notices.extend(rule_files.values().filter_map(saving::conflict_in));
        Ok(Self {
            loader,
            notices,
            materials,
            needs_reload: false,
            rule_files,
            saved_book: book.clone(),
            book,
            diverged: BTreeSet::new(),
            unsaved_criteria: BTreeMap::new(),
            unsaved_reviews: Default::default(),
            decisions: BTreeMap::new(),
            fitted_golds: fitted::load(folder)?,
            history: Default::default(),
            draft_slot: None,
            editor_copies: Vec::new(),
        })
    }

    /// Whether `folder` holds a rule base.
    pub fn exists_in(folder: &Path) -> bool {
        folder.join(manifest::FILE_NAME).exists()
    }

    pub fn folder(&self) -> &Path {
        &self.loader.folder
    }

    pub fn name(&self) -> String {
        let folder = dunce::canonicalize(self.folder()).unwrap_or_else(|_| self.folder().into());
        folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned()
    }

    /// Whether this is a copy of the built-in demo, on the demo's own corpora.
    pub fn is_demo(&self) -> bool {
        self.manifest().tour
    }

    pub fn manifest(&self) -> &Manifest {
        &self.materials.manifest
    }

    pub fn engine(&self) -> &Arc<Engine> {
        &self.materials.engine
    }

    pub fn translation(&self) -> &Arc<TranslationResources> {
        &self.materials.translation
    }

    /// The analysis stage with models of its own, for work that the contract has no place for.
    pub fn analyser(&self, model: Model) -> Analyser {
        let (engine, settings) = (self.engine(), self.manifest().settings.analysis.clone());
        let stage = Arc::new(Analysis::new(Arc::clone(engine.resources()), settings));
        let pipeline_to = |layer| engine.pipeline_to(layer, &self.book, Model::Default);
        Analyser::new(stage, &self.book, model, &pipeline_to)
    }

    /// The dev corpora's sentences for `stage`, if there are any.
    pub fn dev_cases(&self, stage: StageKind) -> Option<Cases> {
        let corpus = &self.materials.dev.by_stage[stage];
        (!corpus.is_empty()).then(|| Cases::unseen(Arc::clone(corpus)))
    }

    /// The sentences of the gold and the dev corpora that have the annotation of `stage`.
    pub fn annotated_sentences(&self, stage: StageKind) -> impl Iterator<Item = &Sentence> {
        let gold = self.engine().annotated(stage);
        gold.sentences().chain(self.materials.dev.annotated(stage).sentences())
    }

    /// The rules with all unsaved edits.
    pub fn book(&self) -> &RuleBook {
        &self.book
    }

    pub fn saved_book(&self) -> &RuleBook {
        &self.saved_book
    }

    pub fn rules_path(&self, stage: StageKind) -> PathBuf {
        self.rule_files[&stage].path().to_owned()
    }

    pub fn compile(&self, stage: StageKind, model: Model) -> Arc<dyn Program> {
        self.engine().compile(stage, &self.book, model)
    }

    pub fn setup(&self, stage: StageKind, model: Model) -> StageSetup<'_> {
        StageSetup { engine: self.engine(), book: &self.book, stage: stage.id(), model }
    }

    /// The stages whose file holds anything but comments.
    pub fn stages_with_rules(&self) -> Vec<StageKind> {
        let has_rules = |&stage: &StageKind| {
            let file = self.book.file(stage);
            !file.rules().is_empty() || !file.compile(|_, _| Ok(())).1.is_empty()
        };
        StageKind::all().filter(has_rules).collect()
    }

    /// The stages that have rules or gold.
    pub fn active_stages(&self) -> Vec<StageKind> {
        let with_rules = self.stages_with_rules();
        let has_gold = |stage| !self.engine().gold(stage).is_empty();
        StageKind::all().filter(|stage| with_rules.contains(stage) || has_gold(*stage)).collect()
    }

    /// Whether `stage` has rules, gold or a lexicon to go on, and so gives more than a fallback.
    pub fn is_equipped_for(&self, stage: StageKind) -> bool {
        let active = self.active_stages();
        match stage {
            StageKind::Segmentation | StageKind::Tagging => {
                active.contains(&stage)
                    || !self.engine().annotated(stage).is_empty()
                    || !self.manifest().lexicons.is_empty()
            }
            StageKind::Analysis | StageKind::Dependency => active.contains(&stage),
            StageKind::Transfer | StageKind::Synthesis | StageKind::Morphology => {
                active.contains(&StageKind::Transfer)
                    || self.translation().glossary().words().next().is_some()
            }
        }
    }

    pub fn criteria(&self, stage: StageKind) -> Criteria {
        let unsaved = self.unsaved_criteria.get(&stage).copied();
        unsaved.unwrap_or_else(|| self.manifest().criteria(stage))
    }

    /// The stage's templates and rejected candidates, for the learner.
    pub fn learn_options(&self, stage: StageKind) -> Result<LearnOptions> {
        let ledger = review::Ledger::load(self.folder())?.amended(&self.unsaved_reviews);
        Ok(LearnOptions {
            templates: templates::load(self.folder(), stage)?,
            rejected: ledger.rejected(stage),
            ..LearnOptions::default()
        })
    }

    /// What the user has not yet been told.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// What is set aside or not judged, and what flatters the figures.
    pub fn caveats(&self) -> &[Notice] {
        &self.materials.caveats
    }

    /// Whether the manifest, a corpus or a lexicon has changed since it was read.
    pub fn needs_reload(&self) -> bool {
        self.needs_reload
    }

    /// Starts a reload, which another thread can carry out and [`Workspace::install`] ends.
    pub fn loader(&mut self) -> Loader {
        self.needs_reload = false;
        self.materials.watch.refresh();
        if Memory::is_in_arrears(self.folder()) {
            // The reload writes this file itself.
            self.materials.watch.forget(&Preferences::path(&self.loader.folder));
        }
        self.loader.clone()
    }

    pub fn install(&mut self, mut materials: Materials) {
        let is_warning = |notice: &Notice| notice.kind == NoticeKind::Warning;
        self.notices.extend(std::mem::take(&mut materials.notices).into_iter().filter(is_warning));
        self.materials = materials;
    }
}

/// A warning for each file that looks like a stage's rules, but whose name is no stage's.
fn stray_rule_files(folder: &Path) -> impl Iterator<Item = Notice> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).ordered();
    let is_stray = move |name: &String| {
        let is_read =
            |stage| paths::is_same_file(&folder.join(name), &folder.join(format!("{stage}.rules")));
        // An editor on Windows adds `.txt`, and then hides it.
        let looks_like_rules = name.ends_with(".rules") || name.ends_with(".rules.txt");
        looks_like_rules && !name.starts_with('.') && !StageKind::all().any(is_read)
    };
    names.filter(is_stray).map(|name| {
        Notice::warning(format!(
            "{name} is not read: rules go in STAGE.rules, such as tagging.rules"
        ))
    })
}
