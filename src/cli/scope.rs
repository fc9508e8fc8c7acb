//! The flags that say what `score` and `report` assess.

use itertools::Itertools;
use workbench::engine::scoring::Criteria;
use workbench::text::Ordered;
use workbench::{StageKind, Workspace};

use super::arguments::{GoldArgument, ModelArgument, choice};
use super::assessment::{Assessment, judge};
use super::diagnostics::report_faults;
use super::output::note;

#[derive(Debug, Default, clap::Args)]
pub struct Scope {
    /// Only this stage [default: each that has rules]
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Flag rules whose rate is below this, from 0 to 1 [default: the manifest's]
    #[arg(long, value_name = "X", value_parser = rate)]
    threshold: Option<f64>,
    #[command(flatten)]
    model: ModelArgument,
    #[command(flatten)]
    gold: GoldArgument,
}

impl Scope {
    /// Scores the stage that was asked for, or else those with rules and those in `also`.
    pub fn assess(
        &self,
        workspace: &mut Workspace,
        also: &[StageKind],
    ) -> anyhow::Result<Vec<Assessment>> {
        let usual = workspace.stages_with_rules().into_iter().chain(also.iter().copied());
        let stages =
            self.stage.map_or_else(|| usual.ordered().dedup().collect(), |only| vec![only]);
        let (model, mut assessments) = (self.model.of(workspace, &stages)?, Vec::new());
        for (stage, cases) in self.gold.cases(workspace, &stages)? {
            let scorer = judge(workspace, stage, model, cases)?;
            report_faults(workspace, &**scorer.program());
            let criteria = workspace.criteria(stage);
            let threshold = self.threshold.unwrap_or(criteria.threshold);
            let assessment =
                Assessment::of(workspace, &scorer, model, Criteria { threshold, ..criteria })?;
            assessments.push(match self.gold.is_given() {
                true => assessment,
                false => assessment.with_dev(workspace)?,
            });
        }
        if stages.is_empty() {
            let folder = workspace.folder().display();
            note(format!(
                "{folder} has no rules yet; write some on the screen or in a file such as \
                 tagging.rules, or try `rulebench learn`"
            ));
        }
        Ok(assessments)
    }
}

fn rate(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("give a number from 0 to 1, such as 0.9 for 90%")
}
