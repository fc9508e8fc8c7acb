//! The learner's candidates, waiting for the linguist's decision.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use workbench::engine::learning::{TemplateError, learn};
use workbench::engine::scoring::StageSetup;
use workbench::engine::{Aim, Candidate, LearnOptions, Model};
use workbench::rules::RuleFile;
use workbench::{StageKind, Workspace};

use super::Messages;
use crate::tui::citation::{CaseIndex, Citation};
use crate::tui::paint::{Line, numbers};
use crate::tui::worker::{Waker, Worker};

pub struct Proposal {
    pub candidate: Candidate,
    pub examples: Vec<Citation>,
}

#[derive(Clone, Copy)]
struct LearningRun {
    stage: StageKind,
    was_asked_for: bool,
}

#[derive(Default)]
pub struct Queue {
    /// For each stage that has been learned for, all that was proposed.
    proposals: BTreeMap<StageKind, Vec<Arc<Proposal>>>,
    /// The rules that each stage's proposals were learned on top of.
    bases: BTreeMap<StageKind, Arc<RuleFile>>,
    learning_run: Option<LearningRun>,
    worker: Worker<Result<Proposal, TemplateError>>,
}

impl Queue {
    /// All that was proposed for `stage`, in the order of learning.
    pub fn proposals(&self, stage: StageKind) -> &[Arc<Proposal>] {
        self.proposals.get(&stage).map_or(&[], Vec::as_slice)
    }

    /// The places of the proposals not yet decided on. Undoing a decision brings one back.
    pub fn pending(&self, workspace: &Workspace, stage: StageKind) -> Vec<usize> {
        let all = self.proposals(stage).iter();
        all.positions(|proposal| workspace.decision(stage, &proposal.candidate).is_none()).collect()
    }

    /// How many candidates the learner has proposed for `stage`, if it has been run.
    pub fn found(&self, stage: StageKind) -> Option<usize> {
        self.proposals.get(&stage).map(Vec::len)
    }

    /// Whether the rules have changed since learning, other than by additions at the end.
    pub fn is_stale(&self, workspace: &Workspace, stage: StageKind) -> bool {
        let now = workspace.book().file(stage).source();
        self.bases.get(&stage).is_some_and(|base| !now.starts_with(base.source()))
    }

    /// The stage being learned for, and how far learning has come.
    pub fn progress(&self) -> Option<(StageKind, (usize, usize))> {
        Some((self.learning_run?.stage, self.worker.progress()?))
    }

    pub fn stop(&self) {
        self.worker.stop();
    }

    pub fn learn(
        &mut self,
        workspace: &Workspace,
        stage: StageKind,
        aim: Option<Aim>,
        waker: &Waker,
    ) -> anyhow::Result<()> {
        self.proposals.insert(stage, Vec::new());
        self.bases.insert(stage, Arc::clone(workspace.book().file(stage)));
        let wanted = LearnOptions { aim, ..workspace.learn_options(stage)? };
        let (engine, book) = (Arc::clone(workspace.engine()), workspace.book().clone());
        self.learning_run = Some(LearningRun { stage, was_asked_for: true });
        self.worker.apart().start(waker, move |reporter| {
            let setup = StageSetup {
                engine: &engine,
                book: &book,
                stage: stage.id(),
                model: Model::Default,
            };
            let cases = engine.gold_cases(stage);
            let case_index = CaseIndex::of(stage, cases.clone());
            let mut offer = |mut candidate: Candidate| {
                let examples = candidate
                    .examples
                    .drain(..)
                    .filter_map(|example| case_index.example(example))
                    .collect();
                reporter.send(Ok(Proposal { candidate, examples }));
            };
            let learned = learn(setup, &cases, &wanted, &reporter.control, &mut offer);
            if let Err(error) = learned {
                reporter.send(Err(error));
            }
            Ok(())
        });
        Ok(())
    }

    /// Fills the queue without a word, as the demo does, unless the learner is at work.
    pub fn learn_unasked(&mut self, workspace: &Workspace, stage: StageKind, waker: &Waker) {
        if self.learning_run.is_none() && self.learn(workspace, stage, None, waker).is_ok() {
            self.learning_run = Some(LearningRun { stage, was_asked_for: false });
        }
    }

    pub fn update(&mut self, workspace: &Workspace, messages: &mut Messages) {
        let Some(LearningRun { stage, was_asked_for }) = self.learning_run else { return };
        while let Some(result) = self.worker.fetch() {
            match result {
                Ok(proposal) => self.proposals.entry(stage).or_default().push(Arc::new(proposal)),
                Err(error) => messages.fail(&error),
            }
        }
        if !self.worker.is_busy() {
            self.learning_run = None;
            if was_asked_for {
                let found = numbers::counted(self.pending(workspace, stage).len(), "candidate");
                messages.tell(Line::plain(format!("Learning has ended with {found} for {stage}.")));
            }
        }
    }
}
