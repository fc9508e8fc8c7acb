//! Corrections to the gold. Each is previewed, and then written at once under the journal.

use anyhow::{Context, bail, ensure};
use itertools::Itertools;

use crate::stages::StageKind;
use crate::tui::bench::Bench;
use crate::tui::paint::{Line, Role, numbers};
use crate::tui::popups::{Choice, Form, Picker};
use crate::tui::widgets::{Citation, Editor};
use crate::workspace::gold::{self, Correction, Placement, Preview};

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
    let (guide, editor) = match stage {
        StageKind::Analysis => {
            ("Change labels and brackets. The layout does not matter.", tree_editor(&text, word))
        }
        StageKind::Dependency => {
            ("Each word is word/tag/head/relation; head 0 is the root.", arcs_editor(&text, word))
        }
        _ => (
            "Change a tag, or add or remove a space to move a word boundary.",
            words_editor(&text, word),
        ),
    };
    let correction =
        move |typed: &str| Correction::from_text(&sentence, stage, &one_line(typed, stage));
    let (draft, original) = (correction.clone(), text.clone());
    let preview = move |typed: &str, _: &_| {
        Ok(match draft(typed) {
            _ if one_line(typed, stage).split_whitespace().eq(original.split_whitespace()) => {
                vec![Line::faint("No change yet.")]
            }
            Ok(_) => changed_part(&original, &one_line(typed, stage)).into(),
            Err(error) => vec![Line::of(format!("! {error:#}"), Role::Bad)],
        })
    };
    let submit = move |typed: &str, bench: &mut Bench| confirm(&[correction(typed)?], bench);
    bench.pop_up(
        Form::new(format!("Correct the gold at {}", citation.place()), guide, editor, submit)
            .previewed(preview),
    );
}

fn words_editor(text: &str, word: usize) -> Editor {
    let mut editor = Editor::default();
    editor.set_text(text, text.match_indices(' ').nth(word).map_or(text.len(), |(space, _)| space));
    editor
}

/// One numbered word to a line, since heads are given by number.
fn arcs_editor(text: &str, word: usize) -> Editor {
    let lines = text
        .split(' ')
        .enumerate()
        .map(|(index, token)| format!("{:>3} {token}", index + 1))
        .collect_vec();
    Editor::page(&lines.join("\n"), lines.iter().take(word + 1).join("\n").len())
}

/// Each phrase on a line of its own, indented by its depth.
fn tree_editor(text: &str, word: usize) -> Editor {
    let (mut page, mut depth, mut words, mut caret) = (String::new(), 0, 0, 0);
    let mut after_phrase = false;
    for piece in text.split('(').skip(1) {
        let closed = piece.matches(')').count();
        if !page.is_empty() && (closed == 0 || after_phrase) {
            page = format!("{}\n{}", page.trim_end(), "  ".repeat(depth));
        }
        caret = if words == word && closed == 0 || words < word { page.len() + 1 } else { caret };
        page = format!("{page}({piece}");
        (depth, words, after_phrase) =
            ((depth + 1).saturating_sub(closed), words + usize::from(closed > 0), closed > 1);
    }
    Editor::page(&page, caret)
}

fn one_line(typed: &str, stage: StageKind) -> String {
    let unnumbered = |line: &'_ str| match line.trim().split_once(' ') {
        Some((number, token))
            if stage == StageKind::Dependency && number.parse::<u32>().is_ok() =>
        {
            token.trim().to_owned()
        }
        _ => line.trim().to_owned(),
    };
    typed.lines().map(unnumbered).filter(|line| !line.is_empty()).join(" ")
}

/// The stretch in which two texts differ, before and after, with a little around it.
fn changed_part(before: &str, after: &str) -> [Line; 2] {
    const AROUND: usize = 3;
    let [old, new] = [before, after].map(|text| text.split_whitespace().collect_vec());
    let start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let line = |label: &str, tokens: &[&str], role| {
        let (changed, rest) = tokens[start..].split_at(tokens.len() - start - end);
        let left = Line::faint(label)
            .and(tokens[start.saturating_sub(AROUND)..start].join(" "), Role::Plain);
        left.and(format!(" [{}] ", changed.join(" ")), role)
            .and(rest.iter().take(AROUND).join(" "), Role::Plain)
    };
    [line("before  ", &old, Role::Bad), line("after   ", &new, Role::Good)]
}

pub fn apply_answers(citations: Vec<Citation>, bench: &mut Bench) -> anyhow::Result<()> {
    let (scorer, _) = citations
        .iter()
        .find_map(Citation::evidence)
        .context("there is no answer here to apply")?;
    let evidence =
        citations.iter().filter_map(|citation| Some(citation.evidence()?.1)).collect_vec();
    let corrections = gold::adopt(scorer, scorer.program().kind(), &evidence);
    ensure!(
        !corrections.is_empty(),
        "the rule leaves no single answer that could stand in the gold; correct it by hand"
    );
    confirm(&corrections, bench)
}

/// Shows what `corrections` would change, and asks where to write them.
pub fn confirm(corrections: &[Correction], bench: &mut Bench) -> anyhow::Result<()> {
    let preview = bench.workspace.preview_gold(corrections, Placement::Source)?;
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
        Line::of(format!("! {origin} is left as it is: {why}"), Role::Doubtful)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_is_unfolded_for_editing_and_folded_again() {
        let tree = "(s (np (n 学生) (k 们)) (v 学) (np (n 汉语)))";
        let editor = tree_editor(tree, 3);
        assert_eq!(editor.text(), "(s\n  (np (n 学生) (k 们))\n  (v 学)\n  (np (n 汉语)))");
        assert!(editor.text()[editor.caret()..].starts_with("np (n 汉语)"));
        assert_eq!(one_line(editor.text(), StageKind::Analysis), tree);
    }
}
