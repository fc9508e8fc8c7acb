//! Changes to the rule list: new, rename, switch off, delete, move, and the thresholds.

use std::sync::Arc;

use anyhow::{Context, ensure};
use workbench::engine::picture::Link;
use workbench::engine::scoring::Criteria;
use workbench::engine::{Model, Snippet};
use workbench::rules::{Rule, RuleFile, RuleId, edit};
use workbench::text::control::Control;

use crate::tui::bench::{Bench, Request};
use crate::tui::input::Command;
use crate::tui::paint::{Line, numbers};
use crate::tui::popups::{Choice, Form, Picker, Wait};
use crate::tui::widgets::{Editor, rule_lines};

/// Rewrites the stage's file by `change`, which is given the rule `id` as it is now.
fn rewrite(
    id: RuleId,
    label: &str,
    bench: &mut Bench,
    change: impl FnOnce(&RuleFile, &Rule) -> String,
) -> anyhow::Result<()> {
    let file = Arc::clone(bench.file());
    let rule = file.rule(id).with_context(|| format!("there is no longer a rule named {id}"))?;
    bench.edit(&change(&file, rule), &format!("{label} {id}"));
    Ok(())
}

/// Offers `first` and the stage's snippets, and gives the chosen body to `take`.
fn choose_snippet(
    title: &'static str,
    first: Option<Snippet>,
    bench: &mut Bench,
    take: impl Fn(&str, &mut Bench) -> anyhow::Result<()> + Clone + 'static,
) {
    let offer = move |snippets: &'static [Snippet], bench: &mut Bench| {
        let choice = |snippet: Snippet| {
            let take = take.clone();
            Choice::new(Line::plain(snippet.title), move |bench| take(snippet.body, bench))
                .previewing(rule_lines(snippet.body, bench.known_names()))
        };
        let choices = first.into_iter().chain(snippets.iter().copied()).map(choice).collect();
        bench.pop_up(Picker::finder(title, choices));
    };
    match bench.board().vocabulary.snippets {
        // They come with the first scores, which on a large corpus take too long to wait for.
        [] => {
            let ((engine, book), stage) = (bench.snapshot(), bench.stage);
            let ask = move |_: &Control| {
                Ok(engine.compile(stage, &book, Model::Default).vocabulary().snippets)
            };
            Wait::start(bench, title, ask, move |snippets, bench| {
                offer(snippets, bench);
                Ok(())
            });
        }
        snippets => offer(snippets, bench),
    }
}

pub fn insert_snippet(bench: &mut Bench) {
    choose_snippet("Insert", None, bench, |body, bench| {
        bench.ask(Request::Insert(body.to_owned()))
    });
}

pub fn new(after: Option<RuleId>, bench: &mut Bench) {
    let name = edit::unused_name("new-rule", |name| bench.file().rule(name).is_some());
    let create = move |typed: &str, bench: &mut Bench| {
        let name = free_name(typed, bench)?;
        let blank = Snippet { title: "A blank rule", body: "" };
        choose_snippet("Start from", Some(blank), bench, move |body, bench| {
            add(name, body, InsertionPoint::After(after), bench)
        });
        Ok(())
    };
    bench.pop_up(
        Form::new("New rule", "Its name:", Editor::field(name.as_str()), create).offering(),
    );
}

/// Where a new rule is written. In a file with no such place, it goes at the end.
#[derive(Clone, Copy)]
pub enum InsertionPoint {
    First,
    After(Option<RuleId>),
}

/// Adds a rule, and opens it in the editor.
pub fn add(
    name: RuleId,
    body: &str,
    insertion_point: InsertionPoint,
    bench: &mut Bench,
) -> anyhow::Result<()> {
    let (file, text) = (Arc::clone(bench.file()), format!("RULE {name}\n{body}"));
    let seated = match insertion_point {
        InsertionPoint::First => {
            file.rules().first().map(|first| edit::insert_before(&file, first, &text))
        }
        InsertionPoint::After(id) => {
            id.and_then(|id| file.rule(id)).map(|rule| edit::insert_after(&file, rule, &text))
        }
    };
    let source = seated.unwrap_or_else(|| edit::append(file.source(), &text));
    bench.edit(&source, &format!("add {name}"));
    bench.ask(Request::AtRule(name, Command::Edit))
}

fn free_name(typed: &str, bench: &Bench) -> anyhow::Result<RuleId> {
    let name = RuleId::new(&itertools::join(typed.split_whitespace(), "-"));
    let is_plain =
        name.as_str().chars().all(|letter| letter.is_alphanumeric() || "-_.".contains(letter));
    ensure!(
        is_plain && !name.as_str().is_empty(),
        "a name is made of letters, digits, hyphens and dots"
    );
    ensure!(bench.file().rule(name).is_none(), "another rule is already named {name}");
    Ok(name)
}

pub fn rename(id: RuleId, bench: &mut Bench) {
    let rename = move |typed: &str, bench: &mut Bench| {
        if typed == id.as_str() {
            return Ok(());
        }
        let name = free_name(typed, bench)?;
        rewrite(id, "rename", bench, |file, rule| edit::rename(file, rule, name.as_str()))?;
        bench.ask(Request::Follow(Link::Rule(bench.stage.id(), name)))
    };
    bench.pop_up(
        Form::new("Rename", "The rule's new name:", Editor::field(id.as_str()), rename).offering(),
    );
}

pub fn switch(id: RuleId, bench: &mut Bench) -> anyhow::Result<()> {
    let is_off = bench.file().rule(id).is_some_and(|rule| rule.off.is_some());
    rewrite(id, if is_off { "switch on" } else { "switch off" }, bench, edit::toggle)
}

pub fn delete(id: RuleId, bench: &mut Bench) -> anyhow::Result<()> {
    rewrite(id, "delete", bench, edit::delete)?;
    bench.announce(format!("Deleted {id}."));
    Ok(())
}

/// Swaps the rule with the one written just above or, with a `step` of 1, just below it.
pub fn shift(id: RuleId, step: isize, bench: &mut Bench) {
    let file = Arc::clone(bench.file());
    let Some(place) = file.rules().iter().position(|rule| rule.id == id) else { return };
    let Some(other) = place.checked_add_signed(step).and_then(|other| file.rules().get(other))
    else {
        return;
    };
    let order = if step < 0 { [id, other.id] } else { [other.id, id] };
    bench.edit(&edit::reorder(&file, &order), &format!("move {id}"));
    let rule = &file.rules()[place];
    if (rule.level, rule.priority) != (other.level, other.priority) {
        bench.messages.tell(Line::plain(format!(
            "LEVEL and PRIORITY still decide whether {id} or {} runs first.",
            other.id
        )));
    }
}

pub fn set_threshold(bench: &mut Bench) {
    let (stage, by_rate) = (bench.stage, bench.has_gold());
    let criteria = bench.workspace.criteria(stage);
    let measure = if by_rate { "rate" } else { "probability" };
    let set = move |typed: &str, bench: &mut Bench| {
        let share = parse_share(typed).context("type a percentage from 0 to 100")?;
        let changed = if by_rate {
            Criteria { threshold: share, ..criteria }
        } else {
            Criteria { probability_threshold: share, ..criteria }
        };
        bench.workspace.set_criteria(stage, changed);
        Ok(())
    };
    let guide = format!("A {stage} rule is flagged when its {measure} is below:");
    let offer = Editor::field(&numbers::exact_percent(bench.threshold()));
    bench.pop_up(Form::new("Threshold", guide, offer, set).offering());
}

/// `90`, `90%` and `0.9` all mean the same; `0.9%` is less than one percent.
fn parse_share(typed: &str) -> Option<f64> {
    let typed: String = typed.trim().chars().map(workbench::text::fold_width).collect();
    let number: f64 = typed.trim_end_matches('%').trim().parse().ok()?;
    let share =
        if number < 1.0 && !typed.ends_with('%') { number } else { (number * 1e4).round() / 1e6 };
    (0.0..=1.0).contains(&share).then_some(share)
}

pub fn set_minimum_evidence(bench: &mut Bench) {
    let (stage, criteria) = (bench.stage, bench.workspace.criteria(bench.stage));
    let set = move |typed: &str, bench: &mut Bench| {
        let min_evidence = typed.trim().parse().ok().context("type a whole number")?;
        bench.workspace.set_criteria(stage, Criteria { min_evidence, ..criteria });
        Ok(())
    };
    let offer = Editor::field(&criteria.min_evidence.to_string());
    bench.pop_up(
        Form::new("Minimum evidence", "A rule is thin on fewer firings than:", offer, set)
            .offering(),
    );
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_threshold_can_be_typed_as_a_percentage_or_a_rate() {
        let shares =
            ["90", "９０％", "0.9", "0.9%", "101", "-1", "NaN", "high"].map(super::parse_share);
        assert_eq!(shares, [Some(0.9), Some(0.9), Some(0.9), Some(0.009), None, None, None, None]);
    }
}
