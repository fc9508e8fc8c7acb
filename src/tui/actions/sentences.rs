//! What can be done from a cited sentence, in whichever list it stands.

use std::sync::Arc;

use anyhow::Context;
use itertools::Itertools;
use workbench::corpus::Knowledge;
use workbench::engine::picture::Link;
use workbench::engine::{Aim, Excerpt, Layer, Verdict};
use workbench::text::Symbol;
use workbench::text::control::Control;

use super::{files, gold, mending};
use crate::tui::bench::{Bench, Request};
use crate::tui::citation::Citation;
use crate::tui::input::Command;
use crate::tui::paint::numbers;
use crate::tui::popups::{Choice, Picker};

pub fn commands(citation: &Citation) -> Vec<Command> {
    let is_misfiring = citation.firing().is_some_and(|firing| firing.verdict == Verdict::Wrong);
    let is_error = is_misfiring || citation.firing().is_none() && citation.evidence().is_some();
    let is_correctable = gold::can_correct(citation);
    let offers = [
        (Command::Exception, is_misfiring),
        (Command::FixGold, is_correctable),
        (Command::ApplyAnswer, is_correctable && is_error),
        (Command::LearnHere, !citation.is_translation()),
        (Command::LookUp, true),
        (Command::Play, true),
    ];
    offers.into_iter().filter(|(_, applies)| *applies).map(|(command, _)| command).collect()
}

pub fn obey(command: Command, citation: &Citation, bench: &mut Bench) -> anyhow::Result<()> {
    let words = &citation.case().gold.words;
    match command {
        Command::Exception => mending::exception(citation, bench)?,
        Command::FixGold => gold::edit(citation, bench),
        Command::ApplyAnswer => gold::apply_answers(vec![citation.clone()], bench)?,
        Command::LearnHere => aim_learner(citation, bench),
        Command::Play => bench.request(Request::Play(words.text().to_owned())),
        Command::LookUp => {
            let word = words
                .iter()
                .nth(citation.words().start as usize)
                .context("there is no word here")?;
            bench.request(Request::Follow(Link::Word(Symbol::new(word))));
        }
        _ => {}
    }
    Ok(())
}

fn aim_learner(citation: &Citation, bench: &mut Bench) {
    let (stage, words) = (citation.stage, &citation.case().gold.words);
    let word = Symbol::new(&match stage.gives() {
        Layer::Words => words.text().get(citation.focus().range()).unwrap_or_default().to_owned(),
        _ => words.spaced(citation.words()),
    });
    let mut aims = vec![('w', format!("The word {word}"), Aim::Word(word))];
    if stage.gives() == Layer::Tags {
        let lexicon = bench.workspace.engine().resources().lexicon(Knowledge::Whole);
        let tags = lexicon.readings(word).map(|reading| reading.tag).take(2).collect_vec();
        aims.extend((tags.len() > 1).then(|| {
            ('a', format!("The ambiguity {}", tags.iter().join("-")), Aim::Ambiguity(tags))
        }));
    }
    aims.extend(citation.mistake().map(|mistake| {
        let (got, gold) = (mistake.got, mistake.gold);
        ('c', format!("The confusion of {got} for gold {gold}"), Aim::Confusion { got, gold })
    }));
    let choice = |(key, label, aim): (char, String, Aim)| {
        Choice::keyed(key, &label, move |bench| {
            bench.stage = stage;
            bench.learn(Some(aim))
        })
    };
    bench.pop_up(Picker::menu("Aim the learner at", aims.into_iter().map(choice).collect()));
}

pub fn export(citations: Arc<[Citation]>, bench: &mut Bench) {
    let what = numbers::counted(citations.len(), "sentence");
    let table = move |control: &Control| {
        let header = ["file", "line", "left", "match", "right", "got", "gold"].map(String::from);
        let rows = citations.iter().map(|citation| control.check().map(|()| csv_row(citation)));
        [Ok(header)].into_iter().chain(rows).map_ok(Vec::from).collect()
    };
    files::export(&what, "sentences.csv", table, bench);
}

fn csv_row(citation: &Citation) -> [String; 7] {
    let (origin, Excerpt { left, focus, right, got, gold }) =
        (citation.case().gold.origin, citation.excerpt());
    [origin.file.to_string(), origin.line.to_string(), left, focus, right, got, gold]
}
