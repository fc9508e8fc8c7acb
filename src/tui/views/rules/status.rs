//! The lines under the rule: its figures, and what they mean or what is wrong with it.

use workbench::engine::scoring::{Counts, Rating, RuleScore, Status};
use workbench::rules::{Diagnostic, Position, RuleId};

use crate::tui::bench::Bench;
use crate::tui::paint::{Line, Role, numbers};
use crate::tui::widgets::{describe_fault, look_of};

enum Fault {
    /// It stops the selected rule, which then has no figures to show.
    Fatal(Line),
    Lesser(Line),
}

/// The fault to tell of: an error before a warning, and the one nearest to the `caret`.
fn fault(rule: Option<RuleId>, caret: Option<usize>, bench: &Bench) -> Option<Fault> {
    let (file, faults) = &bench.board().compiled;
    let relevant = faults.iter().filter(|fault| fault.rule.is_none() || fault.rule == rule);
    let distance =
        |fault: &Diagnostic| caret.map(|caret| caret.abs_diff(fault.span.start as usize));
    let fault =
        relevant.min_by_key(|fault| (!fault.is_error(), fault.rule.is_none(), distance(fault)))?;
    let Position { line, column } = Position::of(file.source(), fault.span.start);
    let text = Line::faint(format!("{line}:{column} ")).then(describe_fault(fault));
    Some(match fault.rule {
        Some(_) if fault.is_error() => Fault::Fatal(text),
        None if caret.is_none() => {
            Fault::Lesser(bench.advice("{edit_file} edits the file: ").then(text))
        }
        _ => Fault::Lesser(text),
    })
}

/// The counts, with the rate and its interval if they fit into `cells`.
fn figures(counts: Counts, cells: usize) -> Line {
    let [right, wrong] = [counts.correct, counts.wrong()].map(numbers::count);
    let line = Line::of(format!("{right} right, {wrong} wrong"), Role::Heading);
    let Some(rate) = counts.rate() else { return line };
    let interval = format!(" ({})", numbers::interval(counts));
    let rated = line.clone().gap(2).and(numbers::percent(rate), Role::Plain);
    [rated.clone().and(interval, Role::Faint), rated]
        .into_iter()
        .find(|line| line.width() <= cells)
        .unwrap_or(line)
}

fn since_saved(bench: &Bench) -> Line {
    match bench.standing() {
        _ if !bench.workspace.is_stage_modified(bench.stage) => Line::default(),
        Some(standing) if bench.board().is_current => {
            Line::faint("  since saved: ").then(numbers::fixed_and_broken(&standing.differences))
        }
        _ => Line::faint("  since saved: ..."),
    }
}

fn verdict(score: &RuleScore, bench: &Bench) -> Line {
    let (look, criteria, counts) =
        (look_of(score.rating()), bench.workspace.criteria(bench.stage), score.counts);
    let reason = match (score.rating(), score.idleness) {
        (_, Some(idleness)) => format!(": {idleness}"),
        (Rating::Harmful, _) => ": the stage is better without it".to_owned(),
        (Rating::Status(Status::BelowThreshold), _) => {
            format!(" of {}", numbers::exact_percent(bench.threshold()))
        }
        (Rating::Status(Status::Thin), _) => format!(": under {} firings", criteria.min_evidence),
        _ => String::new(),
    };
    let on_dev = bench
        .board()
        .dev
        .as_ref()
        .and_then(|dev| dev.scores.get(&score.rule))
        .map(|score| score.counts);
    let expected = bench.standing().and_then(|it| score.expected(&it.seen)).map(|it| {
        let rate = it.rate.map(|rate| format!("{} right, ", numbers::expected_rate(rate)));
        let gain = numbers::expected_gain(it.gain).text().to_owned();
        format!("on this gold, which chose it; on new text {}{gain}", rate.unwrap_or_default())
    });
    let details = [
        score.gain.filter(|_| counts.uses > 0).map(|gain| {
            let caveat = expected.map(|expected| format!(" {expected}")).unwrap_or_default();
            format!("gain {}{caveat}", numbers::gain(gain).text())
        }),
        score.weight.map(|weight| match weight {
            0.0 => "no weight: it adds nothing to the model".to_owned(),
            _ => format!("weight {weight:.2}"),
        }),
        on_dev.filter(|dev| dev.fired > 0).map(|dev| {
            format!("dev {} of {}", numbers::rate(dev.rate()), numbers::count(dev.fired))
        }),
        score.probability.map(|probability| format!("probability {probability:.3}")),
        score.rank.map(|rank| format!("rank {rank}")),
        (counts.uses > counts.fired).then(|| format!("{} uses", numbers::count(counts.uses))),
        (counts.removed > 0)
            .then(|| format!("removes {:.1} a firing", counts.removed as f64 / counts.uses as f64)),
        (counts.shadowed > 0).then(|| format!("{} shadowed", numbers::count(counts.shadowed))),
    ];
    let line = match score.weight {
        Some(0.0) if counts.uses > 0 && !score.is_flagged() => {
            Line::faint("no weight: it adds nothing to the model")
        }
        _ => Line::of(format!("{}{reason}", look.name), look.role),
    };
    details.into_iter().flatten().fold(line, |line, detail| line.gap(2).and(detail, Role::Faint))
}

/// At least two lines. `caret` is the byte of the file at which the user is typing.
pub fn lines(rule: Option<RuleId>, caret: Option<usize>, cells: usize, bench: &Bench) -> Vec<Line> {
    let mut lines = match fault(rule, caret, bench) {
        Some(Fault::Fatal(error)) => error.wrapped(cells),
        Some(Fault::Lesser(warning)) => {
            [vec![summary(rule, cells, bench)], warning.wrapped(cells)].concat()
        }
        None => {
            let verdict =
                rule.and_then(|rule| bench.board().score(rule)).map(|score| verdict(score, bench));
            [summary(rule, cells, bench)].into_iter().chain(verdict).collect()
        }
    };
    lines.resize(lines.len().clamp(2, 4), Line::default());
    lines
}

fn summary(rule: Option<RuleId>, cells: usize, bench: &Bench) -> Line {
    let (board, since) = (bench.board(), since_saved(bench));
    let is_partial = board.preview.is_some_and(|preview| !preview.complete);
    let own = match rule.and_then(|rule| board.counts(rule)) {
        _ if !bench.has_gold() => {
            return bench.advice("No gold to score against. {add_gold} adds a corpus.");
        }
        Some(counts) if is_partial => figures(counts, 0).and(" so far", Role::Faint),
        Some(counts) => figures(counts, cells.saturating_sub(since.width())),
        None if board.is_current => Line::default(),
        None => Line::faint("Scoring..."),
    };
    own.then(since)
}
