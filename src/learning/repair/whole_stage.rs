//! Takes the best repair of every rule that is flagged or loses, the worst rule first.

use itertools::Itertools;

use super::choices::{Repair, repairs_with};
use crate::control::{Cancelled, Control};
use crate::rules::RuleId;
use crate::scoring::{Criteria, RuleScore, Scorer, StageSetup};

/// Mending one rule can expose another, so the rules are gone through again.
const MOST_PASSES: usize = 3;
const MOST_GUARDS: usize = 2;

pub struct StageRepair {
    /// In the order in which they were made. A rule can have several.
    pub repairs: Vec<(RuleId, Repair)>,
    /// Has the file with all of them.
    pub scorer: Scorer,
}

pub fn repair_stage(
    setup: StageSetup<'_>,
    before: &Scorer,
    criteria: &Criteria,
    control: &Control,
) -> Result<StageRepair, Cancelled> {
    let (mut scorer, mut made) = (before.clone(), Vec::<(RuleId, Repair)>::new());
    // Each trial would start the count again, so only the rules are counted.
    let quiet = control.unobserved();
    for pass in 0..MOST_PASSES {
        scorer = scorer.with_gains(&quiet)?;
        let is_troubled = |score: &RuleScore| {
            let is_new = pass == 0 || made.iter().any(|(rule, _)| *rule == score.rule);
            score.gain < Some(0) || is_new && score.is_flagged()
        };
        let troubled = scorer.scores(criteria).into_iter().filter(is_troubled);
        let troubled = troubled.sorted_by_key(|score| score.gain).collect_vec();
        let made_before = made.len();
        control.begin(troubled.len());
        for score in troubled {
            let repairs = repairs_with(MOST_GUARDS, setup, &scorer, score.rule, &quiet)?;
            let helps = |repair: &Repair| score.is_flagged() || repair.on_gold > 0.0;
            if let Some(repair) = repairs.into_iter().find(helps) {
                scorer = setup.rescore(&repair.source, &scorer, &quiet)?;
                made.push((score.rule, repair));
            }
            control.advance(1);
        }
        if made.len() == made_before {
            break;
        }
    }
    Ok(StageRepair { repairs: made, scorer })
}
