//! Keeps the scores of the stage on screen up to date with its rules.
//!
//! After an edit the results come in the order in which they are wanted: faults, the edited rule's
//! counts, its effect downstream, the other rules' gains, and the dev corpora's figures.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use workbench::corpus::Cases;
use workbench::engine::scoring::{
    Comparison, Counts, Criteria, Differences, FittedGolds, Headline, Preview, Rating, RuleScore,
    Scorer, SeenShares, StageSetup,
};
use workbench::engine::{Engine, Model, PerLayer, Program, RuleBook, Vocabulary};
use workbench::rules::{Diagnostic, RuleFile, RuleId};
use workbench::text::control::{Cancelled, Control};
use workbench::{StageKind, Workspace};

use crate::tui::worker::{Reporter, Waker, Worker};

/// All that a stage's scores depend on.
#[derive(Clone)]
pub struct Inputs {
    pub stage: StageKind,
    pub engine: Arc<Engine>,
    pub book: RuleBook,
    saved_book: RuleBook,
    pub criteria: Criteria,
}

fn same_rules(one: &RuleBook, other: &RuleBook) -> bool {
    StageKind::all().all(|stage| one.file(stage).source() == other.file(stage).source())
}

impl Inputs {
    fn of(workspace: &Workspace, stage: StageKind) -> Self {
        Self {
            stage,
            engine: Arc::clone(workspace.engine()),
            book: workspace.book().clone(),
            saved_book: workspace.saved_book().clone(),
            criteria: workspace.criteria(stage),
        }
    }

    fn same_as(&self, other: &Self) -> bool {
        (self.stage, self.criteria) == (other.stage, other.criteria)
            && Arc::ptr_eq(&self.engine, &other.engine)
            && same_rules(&self.book, &other.book)
            && same_rules(&self.saved_book, &other.saved_book)
    }

    pub fn setup(&self) -> StageSetup<'_> {
        StageSetup {
            engine: &self.engine,
            book: &self.book,
            stage: self.stage.id(),
            model: Model::Default,
        }
    }

    fn compile(&self, book: &RuleBook) -> Arc<dyn Program> {
        self.engine.compile(self.stage, book, Model::Default)
    }
}

/// A stage's rules, scored.
pub struct ScoredRules {
    /// Tells one set of outcomes from another; the same once the gains have been added.
    pub serial: u64,
    pub inputs: Inputs,
    pub scorer: Arc<Scorer>,
    pub scores: FxHashMap<RuleId, RuleScore>,
    pub comparison: Comparison,
    pub seen: SeenShares,
    /// The rules as last saved, and what has been fixed and broken since.
    pub saved: Arc<Scorer>,
    pub differences: Arc<Differences>,
}

impl ScoredRules {
    /// The scorer for `source` as the stage's rules, leaving everything as it is.
    pub fn trial(&self, source: &str, control: &Control) -> Result<Scorer, Cancelled> {
        self.inputs.setup().rescore(source, &self.scorer, control)
    }

    /// The stage's figure if its rules were those of `trial`.
    pub fn headline_of(
        &self,
        trial: &Scorer,
        control: &Control,
    ) -> Result<Option<Headline>, Cancelled> {
        let (setup, earlier) = (self.inputs.setup(), Some(&self.comparison));
        Ok(Comparison::of(setup, trial, &self.seen, earlier, control)?.headline)
    }
}

fn by_rule(scorer: &Scorer, criteria: &Criteria) -> FxHashMap<RuleId, RuleScore> {
    scorer.scores(criteria).into_iter().map(|score| (score.rule, score)).collect()
}

/// The rules' figures on the dev corpora.
pub struct Dev {
    engine: Arc<Engine>,
    scorer: Scorer,
    pub scores: FxHashMap<RuleId, RuleScore>,
    pub comparison: Comparison,
    pub seen: SeenShares,
}

/// The latest that is known of one stage.
#[derive(Default)]
pub struct Board {
    /// The file as it was last compiled, and its faults.
    pub compiled: (Arc<RuleFile>, Vec<Diagnostic>),
    pub vocabulary: Arc<Vocabulary>,
    pub preview: Option<Preview>,
    pub standing: Option<Arc<ScoredRules>>,
    pub dev: Option<Arc<Dev>>,
    /// Whether `standing` is of the rules as they are now.
    pub is_current: bool,
}

impl Board {
    /// The rule's counts: the preview's, while there is one.
    pub fn counts(&self, rule: RuleId) -> Option<Counts> {
        let previewed =
            self.preview.filter(|preview| preview.rule == rule).map(|preview| preview.counts);
        previewed.or_else(|| Some(self.score(rule)?.counts))
    }

    pub fn score(&self, rule: RuleId) -> Option<&RuleScore> {
        self.standing.as_ref()?.scores.get(&rule)
    }

    pub fn rating(&self, rule: RuleId) -> Option<Rating> {
        self.score(rule).map(RuleScore::rating)
    }

    pub fn flagged(&self) -> usize {
        let scores = self.standing.iter().flat_map(|standing| standing.scores.values());
        scores.filter(|score| score.is_flagged()).count()
    }
}

enum Update {
    Compiled(Arc<RuleFile>, Vec<Diagnostic>),
    Vocabulary(Vocabulary),
    Preview(Preview),
    ScoredRules(Arc<ScoredRules>),
    Dev(Option<Arc<Dev>>),
}

#[derive(Default)]
pub struct Scoreboard {
    boards: PerLayer<Board>,
    started: Option<Inputs>,
    /// Goes up with every change of stage, rules, thresholds or data.
    pub edition: u64,
    /// Goes up with every result.
    pub updates: u64,
    worker: Worker<Update>,
}

impl Scoreboard {
    pub fn board(&self, stage: StageKind) -> &Board {
        &self.boards[stage]
    }

    pub fn progress(&self) -> Option<(usize, usize)> {
        self.worker.progress()
    }

    pub fn update(&mut self, workspace: &Workspace, stage: StageKind, waker: &Waker) {
        while let Some((news, started)) = self.worker.fetch().zip(self.started.as_ref()) {
            let board = &mut self.boards[started.stage];
            self.updates += 1;
            match news {
                Update::Compiled(file, diagnostics) => board.compiled = (file, diagnostics),
                Update::Vocabulary(vocabulary) => board.vocabulary = Arc::new(vocabulary),
                Update::Preview(preview) => board.preview = Some(preview),
                Update::ScoredRules(standing) => {
                    (board.standing, board.preview, board.is_current) =
                        (Some(standing), None, true);
                }
                Update::Dev(dev) => board.dev = dev,
            }
        }
        let inputs = Inputs::of(workspace, stage);
        if self.started.as_ref().is_some_and(|started| started.same_as(&inputs)) {
            return;
        }
        self.edition += 1;
        let board = &mut self.boards[stage];
        board.is_current = false;
        let is_reusable = |engine: &Arc<Engine>| Arc::ptr_eq(engine, &inputs.engine);
        let job = Job {
            serial: self.edition,
            earlier: board.standing.clone().filter(|standing| is_reusable(&standing.inputs.engine)),
            earlier_dev: board.dev.clone().filter(|dev| is_reusable(&dev.engine)),
            dev_cases: workspace.dev_cases(stage),
            fitted_golds: workspace.fitted_golds().clone(),
            inputs: inputs.clone(),
        };
        self.started = Some(inputs);
        self.worker.start(waker, move |reporter| job.run(reporter));
    }
}

struct Job {
    serial: u64,
    inputs: Inputs,
    earlier: Option<Arc<ScoredRules>>,
    earlier_dev: Option<Arc<Dev>>,
    dev_cases: Option<Cases>,
    fitted_golds: FittedGolds,
}

impl Job {
    fn run(mut self, reporter: &Reporter<Update>) -> Result<(), Cancelled> {
        let (Inputs { stage, engine, book, criteria, .. }, control) =
            (self.inputs.clone(), &reporter.control);
        let (file, program) = (Arc::clone(book.file(stage)), self.inputs.compile(&book));
        reporter.send(Update::Compiled(Arc::clone(&file), program.diagnostics().to_vec()));
        let score = |cases, earlier: Option<&Scorer>, report: &mut dyn FnMut(Preview)| {
            let (file, program) = (Arc::clone(&file), Arc::clone(&program));
            match earlier {
                Some(earlier) => earlier.revise(file, program, control, report),
                None => Scorer::new(cases, file, program, control),
            }
        };
        let earlier = self.earlier.as_ref().map(|standing| &*standing.scorer);
        let scorer = Arc::new(score(engine.gold_cases(stage), earlier, &mut |preview| {
            reporter.send(Update::Preview(preview))
        })?);
        let saved = self.saved_scorer(&scorer, control)?;
        let differences = Arc::new(scorer.differences(&saved));
        let compare = |scorer: &Scorer, earlier: Option<(&Comparison, &SeenShares)>| {
            let (earlier, seen) = earlier.unzip();
            let seen = seen.cloned().unwrap_or_else(|| self.fitted_golds.seen_in(scorer.cases()));
            Ok((Comparison::of(self.inputs.setup(), scorer, &seen, earlier, control)?, seen))
        };
        let earlier = self.earlier.take();
        let (comparison, seen) =
            compare(&scorer, earlier.as_ref().map(|it| (&it.comparison, &it.seen)))?;
        drop(earlier);
        let standing = |scorer: Arc<Scorer>| ScoredRules {
            serial: self.serial,
            inputs: self.inputs.clone(),
            scores: by_rule(&scorer, &criteria),
            scorer,
            comparison: comparison.clone(),
            seen: seen.clone(),
            saved: Arc::clone(&saved),
            differences: Arc::clone(&differences),
        };
        reporter.send(Update::ScoredRules(Arc::new(standing(Arc::clone(&scorer)))));
        reporter.send(Update::Vocabulary(program.vocabulary()));
        reporter
            .send(Update::ScoredRules(Arc::new(standing(Arc::new(scorer.with_gains(control)?)))));
        let earlier_dev = self.earlier_dev.as_ref().map(|dev| &dev.scorer);
        let on_dev = |cases| {
            let scorer = score(cases, earlier_dev, &mut |_| {})?;
            let earlier = self.earlier_dev.as_ref().map(|it| (&it.comparison, &it.seen));
            let (comparison, seen) = compare(&scorer, earlier)?;
            Ok(Dev { engine, scores: by_rule(&scorer, &criteria), comparison, seen, scorer })
        };
        let dev = self.dev_cases.clone().map(on_dev).transpose()?;
        reporter.send(Update::Dev(dev.map(Arc::new)));
        Ok(())
    }

    fn saved_scorer(
        &self,
        current: &Arc<Scorer>,
        control: &Control,
    ) -> Result<Arc<Scorer>, Cancelled> {
        let Inputs { stage, book, saved_book, .. } = &self.inputs;
        match &self.earlier {
            _ if same_rules(book, saved_book) => Ok(Arc::clone(current)),
            Some(earlier) if same_rules(&earlier.inputs.saved_book, saved_book) => {
                Ok(Arc::clone(&earlier.saved))
            }
            _ => {
                let (file, program) =
                    (Arc::clone(saved_book.file(*stage)), self.inputs.compile(saved_book));
                current.revise(file, program, control, &mut |_| {}).map(Arc::new)
            }
        }
    }
}
