//! Accepting, rejecting and editing candidates.

use anyhow::ensure;
use itertools::Itertools;
use workbench::engine::Candidate;
use workbench::rules::{RuleFile, RuleId, edit};
use workbench::text::Ordered;
use workbench::text::control::{Cancelled, Control};

use super::listing::Listing;
use crate::tui::actions::mending::effect;
use crate::tui::bench::{Bench, ScoredRules};
use crate::tui::paint::{Line, numbers};
use crate::tui::popups::Form;
use crate::tui::widgets::{Editor, Syntax, describe_fault};

fn describe(candidates: &[Candidate]) -> String {
    match candidates {
        [one] => one.name.clone(),
        _ => numbers::counted(candidates.len(), "candidate"),
    }
}

fn candidates_at(listing: &Listing, places: impl IntoIterator<Item = usize>) -> Vec<Candidate> {
    places.into_iter().map(|place| listing.candidate(place).clone()).collect()
}

/// As one step of the history.
pub fn accept(listing: &Listing, places: Vec<usize>, bench: &mut Bench) {
    let gain = numbers::expected_gain(listing.gain_of(&places)).text();
    let chosen = candidates_at(listing, places.into_iter().ordered());
    let learned = listing.proposals.iter().map(|proposal| &proposal.candidate).collect_vec();
    bench.workspace.accept_among(bench.stage, &chosen, &learned);
    bench.announce(format!("Accepted {}, for an expected gain of {gain}.", describe(&chosen)));
}

pub fn reject(listing: &Listing, places: &[usize], bench: &mut Bench) {
    let chosen = candidates_at(listing, places.iter().copied());
    bench.workspace.reject(bench.stage, &chosen);
    let subject = if chosen.len() == 1 { "it" } else { "they" };
    bench
        .announce(format!("Rejected {}; {subject} will not be proposed again.", describe(&chosen)));
}

pub fn edit(listing: &Listing, place: usize, bench: &mut Bench) -> anyhow::Result<()> {
    let (standing, stage) = (bench.current_standing()?, bench.stage);
    let candidate = listing.candidate(place).clone();
    let name = edit::unused_name(&candidate.name, |name| bench.file().rule(name).is_some());
    let text = Candidate { name: name.to_string(), ..candidate.clone() }.text();
    let later = listing.proposals[place + 1..].iter().map(|proposal| &proposal.candidate);
    let successor = bench.workspace.first_accepted(stage, later);
    let accept = move |typed: &str, bench: &mut Bench| {
        ensure!(!RuleFile::parse(typed).rules().is_empty(), "a rule starts with RULE and a name");
        bench.workspace.accept_edited(stage, &candidate, typed, successor);
        bench.announce(format!("Accepted {} as edited.", candidate.name));
        Ok(())
    };
    let editor = Editor::page(&text, text.len());
    let form = Form::new("Edit and accept", "The rule is scored as you type.", editor, accept);
    let preview =
        move |typed: &str, control: &Control| try_rule(&standing, typed, successor, control);
    bench.pop_up(form.with_syntax(Syntax::Rules(bench.known_names())).previewed(preview));
    Ok(())
}

/// The faults in `text`, or else what putting it before its `successor` would do.
fn try_rule(
    standing: &ScoredRules,
    text: &str,
    successor: Option<RuleId>,
    control: &Control,
) -> Result<Vec<Line>, Cancelled> {
    let file = standing.scorer.file();
    let source = edit::insert_all(file, &[(successor, text.to_owned())]);
    let next = successor.and_then(|rule| file.rule(rule));
    let start = next.map_or(file.source().len(), |rule| rule.span.start as usize);
    let own = start..=start + source.len() - file.source().len();
    let trial = standing.trial(&source, control)?;
    let faults = trial.program().diagnostics().iter();
    let faults = faults.filter(|fault| own.contains(&(fault.span.start as usize)));
    Ok(faults.map(describe_fault).take(2).chain(effect(standing, &trial, control)?).collect())
}
