//! Finds the stage to open on: the first with a flagged rule.

use std::collections::VecDeque;

use workbench::StageKind;

use crate::tui::bench::Bench;

/// The stages still to be tried. The last is where to stay if none has a flagged rule.
pub struct FirstStage(VecDeque<StageKind>);

impl FirstStage {
    pub fn begin(bench: &mut Bench) -> Self {
        let workspace = &bench.workspace;
        let modified = StageKind::all().find(|&stage| workspace.is_stage_modified(stage));
        let with_rules = workspace.stages_with_rules();
        // A corpus is most likely there for the last layer of annotation that it has.
        let richest = [
            StageKind::Dependency,
            StageKind::Analysis,
            StageKind::Tagging,
            StageKind::Segmentation,
        ];
        let active = workspace.active_stages();
        let by_gold =
            richest.into_iter().find(|stage| active.contains(stage)).or(active.first().copied());
        let fallback = with_rules.first().copied().or(by_gold).unwrap_or(StageKind::Tagging);
        let mut stages: VecDeque<StageKind> = match modified {
            Some(recovered) => [recovered].into(),
            None => with_rules.into_iter().chain([fallback]).collect(),
        };
        bench.stage = stages.pop_front().unwrap_or(fallback);
        Self(stages)
    }

    /// Goes on to the next stage once this one is known to have no flagged rule.
    pub fn advance(&mut self, bench: &mut Bench) -> bool {
        if bench.board().flagged() > 0 {
            self.end();
        }
        let next = bench.board().is_current.then(|| self.0.pop_front()).flatten();
        bench.stage = next.unwrap_or(bench.stage);
        next.is_some()
    }

    /// The screen must not change under a user who has begun to work.
    pub fn end(&mut self) {
        self.0.clear();
    }
}
