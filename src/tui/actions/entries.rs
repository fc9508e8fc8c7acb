//! Changes to a word's entry and its equivalents.

use anyhow::ensure;
use itertools::Itertools;
use workbench::engine::picture::Link;
use workbench::text::Symbol;
use workbench::tools::bilingual::{Count, State};

use crate::tui::bench::{Bench, Request};
use crate::tui::paint::{Align, Line, numbers, tabulate};
use crate::tui::popups::{Choice, Form, Picker};
use crate::tui::widgets::Editor;

pub fn edit(word: Symbol, bench: &mut Bench) {
    const GUIDE: &str = "One reading to a line, as in: pos=n sem=human|place gloss=\"go out\". It is kept in user-lexicon.tsv, and replaces the word's other entries.";
    let entry = bench.workspace.user_entry(word.as_str()).replace("; pos=", "\npos=");
    let entry = if entry.is_empty() { "pos=" } else { &entry };
    let save = move |typed: &str, bench: &mut Bench| {
        bench.workspace.set_user_entry(
            word.as_str(),
            &typed.lines().filter(|line| !line.trim().is_empty()).join("; "),
        )?;
        bench.announce(format!("Wrote the entry of {word}."));
        bench.ask(Request::Follow(Link::Word(word)))
    };
    bench.pop_up(Form::new(
        format!("Entry of {word}"),
        GUIDE,
        Editor::page(entry, entry.len()),
        save,
    ));
}

pub fn new(offer: &str, bench: &mut Bench) {
    let go_on = |typed: &str, bench: &mut Bench| {
        ensure!(!typed.trim().is_empty(), "type a word");
        edit(Symbol::new(typed.trim()), bench);
        Ok(())
    };
    bench.pop_up(Form::new("New entry", "The word:", Editor::field(offer), go_on).offering());
}

pub fn pin(counts: Vec<Count>, bench: &mut Bench) {
    let row = |count: &Count| {
        let cells = [
            numbers::count(count.count),
            count.pair.target.to_string(),
            count.domain.to_string(),
            count.state.to_string(),
        ];
        cells.map(Line::plain).to_vec()
    };
    let choice = |(label, count): (Line, Count)| {
        Choice::new(label, move |bench| {
            let pins = count.state != State::Pinned;
            bench.workspace.pin_equivalent(count.pair, count.domain, pins)?;
            bench.announce(format!(
                "{} {}.",
                if pins { "Pinned" } else { "Unpinned" },
                count.pair.target
            ));
            Ok(())
        })
    };
    let labels = tabulate(counts.iter().map(row).collect(), &[Align::Right]);
    bench.pop_up(Picker::finder(
        "Pin or unpin",
        labels.into_iter().zip(counts).map(choice).collect(),
    ));
}
