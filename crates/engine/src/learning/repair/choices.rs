//! Tries each way to repair one rule with the real engine, and ranks them by expected gain.

use std::cmp::Reverse;

use rulebench_corpus::Fold;
use rulebench_rules::{Rule, RuleFile, RuleId, edit};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Ordered, Symbol};
use serde::Serialize;

use super::guards::Drafter;
use super::rewrites::{covers, moved, own_tests, with_sure_tags, without_else};
use super::samples::{Sample, samples};
use crate::learning::reordering::noted;
use crate::scoring::{Counts, Scorer, StageSetup};

const MOST_GUARDS: usize = 5;
/// A gain counts for nothing until its square is this many times its variance: the square of
/// Student's t at 95% for five folds.
const CAUTION: f64 = 7.7;

/// Where two are expected to gain alike, the earlier kind is listed first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum RepairKind {
    DropElse,
    SureTags,
    Guard,
    Weigh,
    Move,
    SwitchOff,
}

impl RepairKind {
    /// A header speaks for itself, and may be changed again.
    fn note(self, description: &str) -> String {
        match self {
            Self::Weigh | Self::SwitchOff => "Repaired in its header.".to_owned(),
            _ => format!("Repaired: {description}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Repair {
    pub kind: RepairKind,
    /// Such as `UNLESS [+1].pos=u` or `switch it off`.
    pub description: String,
    /// The whole rule file with the repair made.
    pub source: String,
    /// The rule's counts on the gold afterwards.
    pub counts: Counts,
    /// How many more answers are right on the gold, and are expected to be on as much new text.
    pub on_gold: f64,
    pub expected: f64,
}

/// The repairs for `rule` that are not expected to lose, the best first.
pub fn repairs(
    setup: StageSetup<'_>,
    scorer: &Scorer,
    rule: RuleId,
    control: &Control,
) -> Result<Vec<Repair>, Cancelled> {
    repairs_with(MOST_GUARDS, setup, scorer, rule, control)
}

pub(super) fn repairs_with(
    most_guards: usize,
    setup: StageSetup<'_>,
    scorer: &Scorer,
    rule: RuleId,
    control: &Control,
) -> Result<Vec<Repair>, Cancelled> {
    let (file, before) = (&**scorer.file(), scorer.counts(rule));
    let Some(rule) = file.rule(rule).filter(|_| before.wrong() > 0) else { return Ok(Vec::new()) };
    let mut trials = Trials { setup, scorer, rule, control, tried: Vec::new() };
    let off =
        trials.run(RepairKind::SwitchOff, "switch it off", Some(edit::toggle(file, rule)), 0.0)?;
    let shorter = without_else(file, rule, scorer.program().vocabulary().keywords);
    let then_alone = trials.run(RepairKind::DropElse, "drop its ELSE", shorter, 0.0)?;
    trials.run(RepairKind::SureTags, "pos== for pos=", with_sure_tags(file, rule), 0.0)?;
    let weighed =
        (setup.stage.can_weigh && !rule.weighed).then(|| edit::set_weighed(file, rule, true));
    trials.run(RepairKind::Weigh, "weigh it (WEIGHED)", weighed, 0.0)?;
    for (to_start, description) in [(true, "move it to the start"), (false, "move it to the end")] {
        trials.run(RepairKind::Move, description, moved(file, rule, to_start), 0.0)?;
    }
    let (samples, own) = (samples(scorer, rule.id, off.as_ref()), own_tests(file, rule));
    let condition_held = |it: &Sample| {
        then_alone.as_ref().is_none_or(|then| {
            then.outcome(it.case).firings_of(rule.id).any(|firing| firing.span == it.span)
        })
    };
    let is_own = |path: Symbol, value: Symbol| {
        own.get(&value).is_some_and(|paths| paths.iter().any(|own| covers(path.as_str(), own)))
    };
    let drafter = Drafter::new(&samples, condition_held, &is_own);
    for (guard, optimism) in drafter.best(&scorer.cases().folds(), most_guards) {
        let (keyword, condition) = (guard.keyword, guard.condition());
        let source = edit::add_guard(file, rule, keyword, &condition);
        trials.run(RepairKind::Guard, &format!("{keyword} {condition}"), Some(source), optimism)?;
    }
    Ok(trials.ranked(before))
}

/// The part of a gain that can be counted on, given its share in each fold. Errors come in bursts,
/// so a gain that does not recur from fold to fold shrinks to nothing.
pub(super) fn steady_part(gains: [f64; Fold::COUNT]) -> f64 {
    let (total, folds) = (gains.iter().sum::<f64>(), Fold::COUNT as f64);
    let squares: f64 = gains.iter().map(|gain| (gain - total / folds).powi(2)).sum();
    let variance = squares * folds / (folds - 1.0);
    if total > 0.0 { (total - CAUTION * variance / total).max(0.0) } else { total }
}

struct Trials<'a> {
    setup: StageSetup<'a>,
    scorer: &'a Scorer,
    rule: &'a Rule,
    control: &'a Control,
    /// Each with its expected gain in each fold.
    tried: Vec<(Repair, [f64; Fold::COUNT])>,
}

impl Trials<'_> {
    /// `optimism` is the gain that the change owes to having been drafted on this gold. Gives the
    /// scores with the change, if the stage can run the rule so.
    fn run(
        &mut self,
        kind: RepairKind,
        description: &str,
        source: Option<String>,
        optimism: f64,
    ) -> Result<Option<Scorer>, Cancelled> {
        let Some(source) = source else { return Ok(None) };
        let after = self.setup.rescore(&source, self.scorer, self.control)?;
        let faults = after.program().diagnostics().iter();
        if faults.filter(|it| it.is_error()).any(|it| it.rule == Some(self.rule.id)) {
            return Ok(None);
        }
        // With no weight, the rule might as well be off.
        if kind == RepairKind::Weigh && after.weight(self.rule.id) == Some(0.0) {
            return Ok(None);
        }
        let (gains, counts) = (after.gains_by_fold(self.scorer), after.counts(self.rule.id));
        let (description, on_gold) = (description.to_owned(), gains.iter().sum());
        let repair =
            Repair { kind, description, source, counts, on_gold, expected: on_gold - optimism };
        self.tried.push((repair, gains.map(|gain| gain - optimism / Fold::COUNT as f64)));
        Ok(Some(after))
    }

    /// What it gains to choose among the repairs, when the fold that judges has no say.
    fn gain_of_choosing(&self) -> f64 {
        let in_fold = |fold: usize| {
            let others = |gains: &[f64; Fold::COUNT]| gains.iter().sum::<f64>() - gains[fold];
            let helpful = self.tried.iter().map(|(_, gains)| gains).filter(|it| others(it) > 0.0);
            helpful.max_by(|a, b| others(a).total_cmp(&others(b))).map_or(0.0, |best| best[fold])
        };
        (0..Fold::COUNT).map(in_fold).sum()
    }

    fn ranked(mut self, before: Counts) -> Vec<Repair> {
        let most = self.gain_of_choosing().max(0.0);
        // What needs no evidence is to leave a rule that helps, and to switch off one that does not.
        let off =
            self.tried.iter().find(|(it, _)| it.kind == RepairKind::SwitchOff && it.on_gold > 0.0);
        let plain = off.map_or([0.0; Fold::COUNT], |(_, gains)| *gains);
        let plain_gain: f64 = plain.iter().sum();
        for (repair, gains) in &mut self.tried {
            repair.expected =
                plain_gain + steady_part(std::array::from_fn(|it| gains[it] - plain[it]));
        }
        let is_worthwhile = |repair: &Repair| match repair.kind {
            _ if repair.expected.round() < 0.0 || repair.on_gold < 0.0 => false,
            RepairKind::Weigh | RepairKind::SwitchOff => true,
            RepairKind::Move => repair.expected >= 1.0,
            // It would only switch off a part of the rule, and leave a part that does harm.
            RepairKind::Guard if repair.on_gold < plain_gain => false,
            _ => {
                repair.counts.fired > 0
                    && (repair.on_gold > 0.0 || repair.counts.rate() > before.rate())
            }
        };
        // A narrower rule that does just what switching off does is worth keeping. One that differs
        // with no steady gain is a risk.
        let place = |repair: &Repair| {
            (
                Reverse(repair.expected.round() as i64),
                repair.on_gold != plain_gain && plain_gain > 0.0,
                repair.kind,
            )
        };
        let finished = |repair: Repair| {
            let expected = repair.expected.clamp(0.0, most);
            let source = match repair.kind == RepairKind::Guard || repair.on_gold - expected >= 1.0
            {
                true => {
                    let (file, change) =
                        (RuleFile::parse(&repair.source), repair.kind.note(&repair.description));
                    noted(&file, self.rule.id, &change, self.scorer, [repair.on_gold, expected])
                }
                false => repair.source,
            };
            Repair { expected, source, ..repair }
        };
        let repairs = self.tried.into_iter().map(|(repair, _)| repair);
        repairs.filter(is_worthwhile).ordered_by_key(place).map(finished).collect()
    }
}
