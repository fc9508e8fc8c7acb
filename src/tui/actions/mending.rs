//! Changes that the workbench proposes, each shown with its effect before it is made.

use std::sync::Arc;

use anyhow::{Context, ensure};
use itertools::Itertools;
use strum::IntoEnumIterator;

use crate::control::{Cancelled, Control};
use crate::learning::{self, Repair};
use crate::rules::{RuleFile, RuleId, edit};
use crate::scoring::{Counts, Ordering, Scorer, Status};
use crate::stages::Model;
use crate::stages::picture::Link;
use crate::tui::bench::{Bench, Request, Standing};
use crate::tui::citation::Citation;
use crate::tui::paint::{Align, Line, Role, numbers, tabulate};
use crate::tui::popups::{Choice, Picker, Wait};
use crate::tui::widgets::{is_remark, rule_line, rule_lines};

/// Makes `source` the stage's rules, if they are still the `base` that it was derived from.
fn adopt(base: &RuleFile, source: &str, label: &str, bench: &mut Bench) -> anyhow::Result<()> {
    ensure!(base.source() == bench.file().source(), "the rules have changed meanwhile; try again");
    bench.edit(source, label);
    Ok(())
}

pub fn repair(rule: RuleId, bench: &mut Bench) -> anyhow::Result<()> {
    let standing = bench.current_standing()?;
    let score = standing.scores.get(&rule).context("this rule has no score")?;
    ensure!(score.status != Status::Invalid, "{rule} has an error to be corrected first");
    ensure!(score.counts.wrong() > 0, "{rule} is never wrong, so there is nothing to mend");
    let (before, base) = (score.counts, Arc::clone(standing.scorer.file()));
    let search = move |control: &Control| {
        let inputs = &standing.inputs;
        learning::repairs(
            &standing.scorer,
            &inputs.engine,
            &inputs.book,
            Model::Default,
            rule,
            control,
        )
    };
    Wait::start(bench, "Looking for repairs", search, move |repairs, bench| {
        offer_repairs(rule, before, &base, repairs, bench)
    });
    Ok(())
}

fn offer_repairs(
    rule: RuleId,
    before: Counts,
    base: &Arc<RuleFile>,
    repairs: Vec<Repair>,
    bench: &mut Bench,
) -> anyhow::Result<()> {
    ensure!(
        !repairs.is_empty(),
        "no one condition tells the right firings of {rule} from the wrong ones"
    );
    let row = |counts: Counts, clause: Line| {
        let [right, wrong] =
            [counts.correct, counts.wrong()].map(|count| Line::plain(numbers::count(count)));
        vec![Line::of(numbers::rate(counts.rate()), Role::Heading), right, wrong, clause]
    };
    let rows =
        repairs.iter().map(|repair| row(repair.counts, rule_line(&repair.clause, bench.lexis())));
    let heading = [
        ["rate", "right", "wrong"].map(Line::faint).to_vec(),
        row(before, Line::faint("as it is now")),
    ];
    let mut lines = tabulate(heading.into_iter().chain(rows).collect(), &[Align::Right; 3]);
    let preface = lines.drain(..2).map(|line| Line::plain("  ").then(line)).collect();
    let choice = |(label, repair): (Line, Repair)| {
        let (repaired, base) = (RuleFile::parse(&repair.source), Arc::clone(base));
        let text = repaired.rule(rule).map_or("", |rule| repaired.text(rule));
        let logic = text.lines().filter(|line| !is_remark(line)).join("\n");
        let take = move |bench: &mut Bench| {
            adopt(&base, &repair.source, &format!("repair {rule}"), bench)?;
            bench.announce(format!("Added {}.", repair.clause));
            bench.ask(Request::Follow(Link::Rule(bench.stage, rule)))
        };
        Choice::new(label, take).previewing(rule_lines(&logic, bench.lexis()))
    };
    let choices = lines.into_iter().zip(repairs).map(choice).collect();
    bench.pop_up(Picker::menu(format!("Repairs for {rule}"), choices).prefaced(preface));
    Ok(())
}

pub fn exception(citation: &Citation, bench: &mut Bench) -> anyhow::Result<()> {
    let ((scorer, evidence), firing) =
        citation.evidence().zip(citation.firing()).context("no rule fired here")?;
    let (scorer, base, rule) = (Arc::clone(scorer), Arc::clone(scorer.file()), firing.rule);
    let draft = move |_: &Control| Ok(learning::exception(&scorer, &evidence));
    Wait::start(bench, "Drafting an exception", draft, move |source, bench| {
        let source = source
            .with_context(|| format!("{rule} sees nothing here that an exception could test"))?;
        adopt(&base, &source, &format!("add an exception to {rule}"), bench)?;
        let added =
            source.lines().zip(base.source().lines().chain([""])).find(|(new, old)| new != old);
        bench.announce(format!(
            "Added {} to {rule}.",
            added.map_or("an exception", |(line, _)| line)
        ));
        Ok(())
    });
    Ok(())
}

/// What going from `standing` to `trial` does to the stage's output, with some of the sentences.
pub fn effect(standing: &Standing, trial: &Scorer) -> Vec<Line> {
    const EXAMPLES: usize = 2;
    /// The cells shown on either side of the words in question.
    const CONTEXT: usize = 14;
    let differences = trial.differences(&standing.scorer);
    let headline = numbers::headline(standing.inputs.stage, trial.tally(), standing.tally);
    let mut lines = vec![numbers::fixed_and_broken(&differences).gap(3).then(headline)];
    let sides = [
        ("fixed  ", Role::Good, &*standing.scorer, &differences.fixed),
        ("broken ", Role::Bad, trial, &differences.broken),
    ];
    for (label, role, scorer, evidence) in sides {
        for excerpt in evidence.iter().take(EXAMPLES).map(|evidence| scorer.excerpt(evidence)) {
            let left = Line::plain(&excerpt.left);
            let text = left
                .slice(left.width().saturating_sub(CONTEXT), CONTEXT)
                .right_aligned(CONTEXT)
                .and(format!(" [{}] ", excerpt.focus), Role::Focus);
            let text = text.then(Line::plain(&excerpt.right).slice(0, CONTEXT));
            lines.push(
                Line::of(label, role)
                    .then(text)
                    .and(format!("  gold {}", excerpt.gold), Role::Faint)
                    .slice(0, 72),
            );
        }
    }
    lines
}

pub fn reorder(bench: &mut Bench) -> anyhow::Result<()> {
    ensure!(bench.file().rules().len() > 1, "it takes two rules to have an order");
    let standing = bench.current_standing()?;
    let base = Arc::clone(standing.scorer.file());
    let try_each = move |control: &Control| {
        Ordering::iter().map(|ordering| try_order(&standing, ordering, control)).collect()
    };
    Wait::start(bench, "Trying other orders", try_each, move |trials: Vec<_>, bench| {
        let choice = |(ordering, source, preview): (Ordering, String, Vec<Line>)| {
            let base = Arc::clone(&base);
            let label = match ordering {
                Ordering::Score => "By score: the most reliable first",
                Ordering::Specificity => "By specificity: the narrowest first",
            };
            let take = move |bench: &mut Bench| {
                adopt(&base, &source, &format!("reorder by {ordering}"), bench)
            };
            Choice::new(Line::plain(label), take).previewing(preview)
        };
        bench.pop_up(Picker::menu("Reorder the rules", trials.into_iter().map(choice).collect()));
        Ok(())
    });
    Ok(())
}

fn try_order(
    standing: &Standing,
    ordering: Ordering,
    control: &Control,
) -> Result<(Ordering, String, Vec<Line>), Cancelled> {
    let (file, order) = (standing.scorer.file(), standing.scorer.order_by(ordering));
    let source = edit::reorder(file, &order);
    let moved = file.rules().iter().zip(&order).filter(|(rule, id)| rule.id != **id).count();
    let first = format!(
        "Moves {}. First: {}",
        numbers::counted(moved, "rule"),
        order.iter().take(3).join(", ")
    );
    let preview =
        [vec![Line::plain(first)], effect(standing, &standing.trial(&source, control)?)].concat();
    Ok((ordering, source, preview))
}
