//! Puts a stage's rules in another order, and estimates what that gains on new text.

use rulebench_rules::{Fit, Performance, RuleFile, RuleId, edit};
use rulebench_text::control::{Cancelled, Control};

use crate::scoring::{GoldSample, Ordering, Scorer, StageSetup};

pub struct Reordering {
    pub order: Vec<RuleId>,
    /// Has the file in its new order.
    pub scorer: Scorer,
    /// The gain on the gold, and the gain that is expected on as much new text.
    pub on_gold: f64,
    pub expected: f64,
}

/// An order by score is tried on each fold as the other folds alone would have had it.
pub fn reorder(
    setup: StageSetup<'_>,
    before: &Scorer,
    ordering: Ordering,
    control: &Control,
) -> Result<Reordering, Cancelled> {
    let gain_of = |order: &[RuleId], before: &Scorer| {
        let after = setup.rescore(&edit::reorder(before.file(), order), before, control)?;
        Ok((after.gains_by_fold(before).iter().sum::<f64>(), after))
    };
    let order = before.order_by(ordering);
    let (on_gold, mut scorer) = gain_of(&order, before)?;
    let mut expected = on_gold;
    if ordering == Ordering::Score {
        let held_out = before.cases().folds().into_iter().map(|fold| {
            let order = before.in_folds(|it| it != fold).order_by(ordering);
            Ok(gain_of(&order, &before.in_folds(|it| it == fold))?.0)
        });
        expected = held_out.sum::<Result<f64, Cancelled>>()?.min(on_gold);
    }
    if let Some(first) = order.first().filter(|_| expected < on_gold) {
        let source = noted(
            scorer.file(),
            *first,
            "Reordered: all rules, by score",
            before,
            [on_gold, expected],
        );
        scorer = setup.rescore(&source, &scorer, control)?;
    }
    // An empty sum is a negative zero.
    Ok(Reordering { order, scorer, on_gold, expected: expected + 0.0 })
}

/// `file` with comments above `rule` that record a change which the gold of `scorer` chose, with
/// its gain there and on new text.
pub(super) fn noted(
    file: &RuleFile,
    rule: RuleId,
    change: &str,
    scorer: &Scorer,
    gains: [f64; 2],
) -> String {
    let [on_gold, expected] = gains.map(|gain| Performance { gain, rate: None });
    let figures = Fit::figures_line(GoldSample::of(scorer.cases()).id(), on_gold, expected);
    let mut source = file.source().to_owned();
    if let Some(rule) = file.rule(rule) {
        source.insert_str(rule.header_span.start as usize, &format!("# {change}\n{figures}\n"));
    }
    source
}
