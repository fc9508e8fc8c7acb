//! Takes the best repair of every rule that is flagged or loses, the worst rule first.

use itertools::Itertools;
use rulebench_rules::{RuleFile, RuleId, edit};
use rulebench_text::Ordered;
use rulebench_text::control::{Cancelled, Control};

use super::choices::{Repair, RepairKind, repairs_with, steady_part};
use crate::learning::reordering::noted;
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
    let mut waiting = Vec::new();
    // Each trial would start the count again, so only the rules are counted.
    let quiet = control.unobserved();
    for pass in 0..MOST_PASSES {
        scorer = scorer.with_gains(&quiet)?;
        let is_troubled = |score: &RuleScore| {
            let is_new = pass == 0 || made.iter().any(|(rule, _)| *rule == score.rule);
            score.gain < Some(0) || is_new && score.is_flagged()
        };
        let troubled = scorer.scores(criteria).into_iter().filter(is_troubled);
        let troubled = troubled.ordered_by_key(|score| score.gain).collect_vec();
        let made_before = made.len();
        control.begin(troubled.len());
        for score in troubled {
            let repairs = repairs_with(MOST_GUARDS, setup, &scorer, score.rule, &quiet)?;
            let off = repairs.iter().find(|repair| repair.kind == RepairKind::SwitchOff);
            let helps_as_it_is = off.is_none();
            let helps = |repair: &Repair| match repair.kind {
                _ if repair.expected >= 1.0 => true,
                // A clause that only lifts the rate is more likely to fit the gold than the language.
                RepairKind::Guard => false,
                // A rule that helps is changed only for a gain.
                _ if helps_as_it_is => false,
                _ => score.is_flagged() || score.weight.is_none() && repair.on_gold > 0.0,
            };
            if let Some(repair) = repairs.into_iter().find(helps) {
                // Each later trial would fit its weight again, so a rule that can be spared waits
                // switched off.
                let waits =
                    (repair.kind == RepairKind::Weigh && !helps_as_it_is).then_some(score.rule);
                let source = toggled(&repair.source, waits.as_slice());
                waiting.extend(waits);
                scorer = setup.rescore(&source, &scorer, &quiet)?;
                made.push((score.rule, repair));
            }
            control.advance(1);
        }
        if made.len() == made_before {
            break;
        }
    }
    let scorer = setup.rescore(&toggled(scorer.file().source(), &waiting), &scorer, &quiet)?;
    // Those that waited were never tried together.
    if scorer.tally().right < before.tally().right {
        return Ok(StageRepair { repairs: Vec::new(), scorer: before.clone() });
    }
    StageRepair { repairs: made, scorer }.with_luck_noted(setup, &quiet)
}

impl StageRepair {
    /// The gold also chose which rules to leave alone, so what they gain over no rules counts only
    /// as far as it is steady.
    fn with_luck_noted(self, setup: StageSetup<'_>, control: &Control) -> Result<Self, Cancelled> {
        let Some(&(rule, _)) = self.repairs.first() else { return Ok(self) };
        let counted: f64 = self.repairs.iter().map(|(_, it)| it.on_gold - it.expected).sum();
        let gains = self.scorer.gains_by_fold(&setup.rescore("", &self.scorer, control)?);
        let gains = gains.map(|gain| gain - counted / gains.len() as f64);
        let (gain, steady) = (gains.iter().sum::<f64>(), steady_part(gains));
        if gain - steady < 1.0 {
            return Ok(self);
        }
        let change = "Repaired with the whole stage, whose gain over no rules is:";
        let source = noted(self.scorer.file(), rule, change, &self.scorer, [gain, steady]);
        Ok(Self { scorer: setup.rescore(&source, &self.scorer, control)?, ..self })
    }
}

/// `source` with each of `rules` switched off, or on again.
fn toggled(source: &str, rules: &[RuleId]) -> String {
    rules.iter().fold(source.to_owned(), |source, &rule| {
        let file = RuleFile::parse(&source);
        file.rule(rule).map_or(source, |rule| edit::toggle(&file, rule))
    })
}
