//! Corrections to the gold. Each is previewed, and then written at once under the journal.

use anyhow::{Context, bail, ensure};
use itertools::Itertools;
use workbench::gold::{Correction, Placement, Preview};
use workbench::{StageKind, gold};

use super::annotation;
use super::annotation::{changed_part, one_line};
use crate::tui::bench::Bench;
use crate::tui::citation::Citation;
use crate::tui::paint::{Line, Role, numbers};
use crate::tui::popups::{Choice, Form, Picker};

const MOST_PREVIEWED: usize = 200;

pub fn can_correct(citation: &Citation) -> bool {
    use StageKind::{Analysis, Dependency, Segmentation, Tagging};
    matches!(citation.stage, Segmentation | Tagging | Analysis | Dependency)
        && citation.stage.can_judge(citation.case().gold)
}

/// Opens the sentence's annotation as text, with the caret at the cited word.
pub fn edit(citation: &Citation, bench: &mut Bench) {
    let (stage, sentence) = (citation.stage, citation.case().gold.clone());
    let (text, word) = (gold::editable(&sentence, stage), citation.words().start as usize);
    let (guide, editor) = annotation::editor(&text, stage, word);
    let correction =
        move |typed: &str| Correction::from_text(&sentence, stage, &one_line(typed, stage));
    let (draft, original) = (correction.clone(), text.clone());
    let preview = move |typed: &str, _: &_| {
        Ok(match draft(typed) {
            _ if one_line(typed, stage).split_whitespace().eq(original.split_whitespace()) => {
                vec![Line::faint("No change yet.")]
            }
            Ok(_) => changed_part(&original, &one_line(typed, stage)).into(),
            Err(error) => vec![Line::refusal(&error)],
        })
    };
    let submit = move |typed: &str, bench: &mut Bench| confirm(&[correction(typed)?], bench);
    bench.pop_up(
        Form::new(format!("Correct the gold at {}", citation.place()), guide, editor, submit)
            .previewed(preview),
    );
}

pub fn apply_answers(citations: Vec<Citation>, bench: &mut Bench) -> anyhow::Result<()> {
    let (scorer, _) = citations
        .iter()
        .find_map(Citation::evidence)
        .context("there is no answer here to apply")?;
    let evidence =
        citations.iter().filter_map(|citation| Some(citation.evidence()?.1)).collect_vec();
    let corrections = gold::adopt(scorer, StageKind::from(scorer.program().stage()), &evidence);
    ensure!(
        !corrections.is_empty(),
        "the rule leaves no single answer that could stand in the gold; correct it by hand"
    );
    confirm(&corrections, bench)
}

/// Shows what `corrections` would change, and asks where to write them.
pub fn confirm(corrections: &[Correction], bench: &mut Bench) -> anyhow::Result<()> {
    let mut preview = bench.workspace.preview_gold(corrections, Placement::Source)?;
    if preview.changes.is_empty() {
        // A patch can hold what the corpus file cannot.
        preview.changes = bench.workspace.preview_gold(corrections, Placement::Patch)?.changes;
    }
    if preview.changes.is_empty() {
        bail!(
            preview
                .refused
                .first()
                .map_or("nothing was changed".to_owned(), |(origin, why)| format!(
                    "{origin}: {why}"
                ))
        );
    }
    let lines = describe(&preview);
    let count = numbers::counted(preview.changes.len(), "sentence");
    let is_writable = preview.changes.iter().any(|change| change.placement == Placement::Source);
    let corrections = corrections.to_vec();
    let in_source = Choice::keyed('y', &format!("Correct {count} in the corpus file"), |bench| {
        write(preview, bench)
    });
    let as_patch =
        Choice::keyed('p', &format!("Correct {count} by a patch in the rule base"), move |bench| {
            write(bench.workspace.preview_gold(&corrections, Placement::Patch)?, bench)
        });
    let choices = is_writable.then_some(in_source).into_iter().chain([as_patch]);
    bench.pop_up(Picker::menu(
        "Correct the gold",
        choices.map(|choice| choice.previewing(lines.clone())).collect(),
    ));
    Ok(())
}

fn describe(preview: &Preview) -> Vec<Line> {
    let refusals = preview.refused.iter().map(|(origin, why)| {
        Line::of(format!("! {origin} is left as it is in its file: {why}"), Role::Doubtful)
    });
    let changes = preview.changes.iter().take(MOST_PREVIEWED).flat_map(|change| {
        let heading = Line::faint(change.origin.brief()).gap(2).and(&change.summary, Role::Heading);
        let texts = changed_part(&change.before, &change.after)
            .into_iter()
            .filter(|_| preview.changes.len() <= 3);
        [heading].into_iter().chain(texts.map(|line| Line::plain("  ").then(line)))
    });
    refusals.chain(changes).collect()
}

fn write(preview: Preview, bench: &mut Bench) -> anyhow::Result<()> {
    let done = bench.workspace.correct_gold(preview)?;
    bench.announce(format!("{}.", done.trim_end_matches('.')));
    Ok(())
}

pub fn journal(bench: &mut Bench) -> anyhow::Result<()> {
    let entries = bench.workspace.gold_journal()?;
    ensure!(!entries.is_empty(), "the gold has not been corrected yet");
    let choice = |entry: gold::Entry| {
        let state = if entry.undone {
            Line::of("undone ", Role::Doubtful)
        } else {
            Line::of("done   ", Role::Good)
        };
        let label =
            state.and(format!("{}  ", entry.date), Role::Faint).and(&entry.summary, Role::Plain);
        let preview = vec![Line::plain(entry.places())];
        let flip = move |bench: &mut Bench| {
            let done = if entry.undone {
                bench.workspace.redo_gold(entry.id)
            } else {
                bench.workspace.undo_gold(entry.id)
            };
            bench.messages.tell(Line::plain(done?));
            Ok(())
        };
        Choice::new(label, flip).previewing(preview)
    };
    let preface = vec![Line::faint("Choosing a correction undoes it, or makes it again.")];
    bench.pop_up(
        Picker::finder("Journal", entries.into_iter().rev().map(choice).collect())
            .prefaced(preface),
    );
    Ok(())
}
