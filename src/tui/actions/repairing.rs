//! Offers the repairs of one rule, or of the whole stage, each with its expected gain.

use std::sync::Arc;

use anyhow::{Context, ensure};
use itertools::Itertools;
use workbench::engine::learning;
use workbench::engine::learning::{Repair, RepairKind, StageRepair};
use workbench::engine::picture::Link;
use workbench::engine::scoring::{Counts, Headline, Status};
use workbench::rules::{RuleFile, RuleId};
use workbench::text::control::Control;

use super::mending::{adopt, headline_change};
use crate::tui::bench::{Bench, Request, ScoredRules};
use crate::tui::paint::{Align, Line, Role, numbers, tabulate};
use crate::tui::popups::{Choice, Picker, Wait};
use crate::tui::widgets::{is_remark, rule_line, rule_lines};

pub fn repair(rule: RuleId, bench: &mut Bench) -> anyhow::Result<()> {
    let standing = bench.current_standing()?;
    let score = standing.scores.get(&rule).context("this rule has no score")?;
    ensure!(score.status != Status::Invalid, "{rule} has an error to be corrected first");
    ensure!(score.counts.wrong() > 0, "{rule} is never wrong, so there is nothing to mend");
    let (before, base) = (score.counts, Arc::clone(standing.scorer.file()));
    let search = move |control: &Control| {
        learning::repairs(standing.inputs.setup(), &standing.scorer, rule, control)
    };
    Wait::start(bench, "Looking for repairs", search, move |repairs, bench| {
        offer_repairs(rule, before, &base, repairs, bench)
    });
    Ok(())
}

fn described(repair: &Repair, bench: &Bench) -> Line {
    match repair.kind {
        RepairKind::Guard => rule_line(&repair.description, bench.known_names()),
        _ => Line::plain(&repair.description),
    }
}

/// The rule as it stands in `source`, without its comments.
fn logic(rule: RuleId, source: &str, bench: &Bench) -> Vec<Line> {
    let file = RuleFile::parse(source);
    let text = file.rule(rule).map_or("", |rule| file.text(rule));
    rule_lines(&text.lines().filter(|line| !is_remark(line)).join("\n"), bench.known_names())
}

fn indented(lines: impl Iterator<Item = Line>) -> Vec<Line> {
    lines.map(|line| Line::plain("  ").then(line)).collect()
}

fn offer_repairs(
    rule: RuleId,
    before: Counts,
    base: &Arc<RuleFile>,
    repairs: Vec<Repair>,
    bench: &mut Bench,
) -> anyhow::Result<()> {
    ensure!(!repairs.is_empty(), "no change to {rule} is expected to gain on new text");
    let row = |gain: Line, counts: Counts, change: Line| {
        let [right, wrong] =
            [counts.correct, counts.wrong()].map(|it| Line::plain(numbers::count(it)));
        vec![gain, Line::plain(numbers::rate(counts.rate())), right, wrong, change]
    };
    let rows = repairs
        .iter()
        .map(|it| row(numbers::expected_gain(it.expected), it.counts, described(it, bench)));
    let heading = [
        ["gain", "rate", "right", "wrong"].map(Line::faint).to_vec(),
        row(Line::default(), before, Line::faint("as it is now")),
    ];
    let mut lines = tabulate(heading.into_iter().chain(rows).collect(), &[Align::Right; 4]);
    let key = Line::faint("Gain is what to expect on new text; the counts are of this gold.");
    let preface = indented([key].into_iter().chain(lines.drain(..2)));
    let choice = |(label, repair): (Line, Repair)| {
        let (preview, base) = (logic(rule, &repair.source, bench), Arc::clone(base));
        let take = move |bench: &mut Bench| {
            adopt(&base, &repair.source, &format!("repair {rule}"), bench)?;
            bench.announce(format!("Mended {rule}: {}.", repair.description));
            bench.ask(Request::Follow(Link::Rule(bench.stage.id(), rule)))
        };
        Choice::new(label, take).previewing(preview)
    };
    let choices = lines.into_iter().zip(repairs).map(choice).collect();
    bench.pop_up(Picker::menu(format!("Repairs for {rule}"), choices).prefaced(preface));
    Ok(())
}

pub fn repair_all(bench: &mut Bench) -> anyhow::Result<()> {
    ensure!(bench.has_gold(), "there is no gold to mend {} rules by", bench.stage);
    let standing = bench.current_standing()?;
    let before = Arc::clone(&standing);
    let search = move |control: &Control| {
        let (setup, criteria) = (standing.inputs.setup(), &standing.inputs.criteria);
        let repaired = learning::repair_stage(setup, &standing.scorer, criteria, control)?;
        Ok((standing.headline_of(&repaired.scorer, control)?, repaired))
    };
    Wait::start(bench, "Mending the stage", search, move |(headline, repaired), bench| {
        offer_all(&before, headline, repaired, bench)
    });
    Ok(())
}

/// Every row takes all the repairs; moving among them previews each rule.
fn offer_all(
    before: &ScoredRules,
    after: Option<Headline>,
    StageRepair { repairs, scorer }: StageRepair,
    bench: &mut Bench,
) -> anyhow::Result<()> {
    ensure!(!repairs.is_empty(), "no repair of a flagged rule is expected to gain on new text");
    let (count, file) = (numbers::counted(repairs.len(), "repair"), scorer.file());
    let rows = repairs.iter().map(|(rule, repair)| {
        vec![
            numbers::expected_gain(repair.expected),
            Line::plain(rule.as_str()),
            described(repair, bench),
        ]
    });
    let heading = ["gain", "rule", "repair"].map(Line::faint).to_vec();
    let mut lines = tabulate([heading].into_iter().chain(rows).collect(), &[Align::Right]);
    let result = after.map(numbers::against_no_rules).unwrap_or_default();
    let result = headline_change(before, after).and(", ", Role::Faint).then(result);
    let advice = bench.advice("{choose} makes them all, as one step.");
    let preface = indented([result, advice].into_iter().chain(lines.drain(..1)));
    let choice = |(label, (rule, _)): (Line, &(RuleId, Repair))| {
        let (base, file, count) =
            (Arc::clone(before.scorer.file()), Arc::clone(file), count.clone());
        let preview = logic(*rule, file.source(), bench);
        let take = move |bench: &mut Bench| {
            adopt(&base, file.source(), "repair the stage", bench)?;
            bench.announce(format!("Made {count}."));
            Ok(())
        };
        Choice::new(label, take).previewing(preview)
    };
    let choices = lines.into_iter().zip(&repairs).map(choice).collect();
    bench.pop_up(Picker::menu(format!("{count} for {}", bench.stage), choices).prefaced(preface));
    Ok(())
}
