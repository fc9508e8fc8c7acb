//! Changes that the workbench proposes, each shown with its effect before it is made.

use std::sync::Arc;

use anyhow::{Context, ensure};
use itertools::Itertools;
use strum::IntoEnumIterator;
use workbench::engine::learning;
use workbench::engine::learning::Reordering;
use workbench::engine::scoring::{Headline, Ordering, Scorer};
use workbench::rules::RuleFile;
use workbench::text::control::{Cancelled, Control};

use crate::tui::bench::{Bench, ScoredRules};
use crate::tui::citation::Citation;
use crate::tui::paint::{Line, Role, numbers};
use crate::tui::popups::{Choice, Picker, Wait};

/// Makes `source` the stage's rules, if they are still the `base` that it was derived from.
pub(super) fn adopt(
    base: &RuleFile,
    source: &str,
    label: &str,
    bench: &mut Bench,
) -> anyhow::Result<()> {
    ensure!(base.source() == bench.file().source(), "the rules have changed meanwhile; try again");
    bench.edit(source, label);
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
pub fn effect(
    standing: &ScoredRules,
    trial: &Scorer,
    control: &Control,
) -> Result<Vec<Line>, Cancelled> {
    const EXAMPLES: usize = 2;
    /// The cells shown on either side of the words in question.
    const CONTEXT: usize = 14;
    let differences = trial.differences(&standing.scorer);
    let change = headline_change(standing, standing.headline_of(trial, control)?);
    let counts = numbers::fixed_and_broken(&differences).and(" on the gold", Role::Faint);
    let mut lines = vec![counts.gap(3).then(change)];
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
    Ok(lines)
}

/// As in `accuracy 95.41 -> ~95.67`.
pub(super) fn headline_change(standing: &ScoredRules, after: Option<Headline>) -> Line {
    let Some((before, after)) = standing.comparison.headline.zip(after) else {
        return Line::default();
    };
    let name = Line::faint(standing.inputs.stage.headline()).gap(1);
    name.then(numbers::figure(before)).and(" -> ", Role::Faint).then(numbers::figure(after))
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
    standing: &ScoredRules,
    ordering: Ordering,
    control: &Control,
) -> Result<(Ordering, String, Vec<Line>), Cancelled> {
    let (setup, file) = (standing.inputs.setup(), standing.scorer.file());
    let Reordering { order, scorer: trial, .. } =
        learning::reorder(setup, &standing.scorer, ordering, control)?;
    let moved = file.rules().iter().zip(&order).filter(|(rule, id)| rule.id != **id).count();
    let first = format!(
        "Moves {}. First: {}",
        numbers::counted(moved, "rule"),
        order.iter().take(3).join(", ")
    );
    let preview = [vec![Line::plain(first)], effect(standing, &trial, control)?].concat();
    Ok((ordering, trial.file().source().to_owned(), preview))
}
