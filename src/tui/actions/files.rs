//! Saving, quitting, exporting, and adding files to the rule base.

use anyhow::{Context, ensure};
use workbench as workspace;
use workbench::text::control::{Cancelled, Control};
use workbench::text::storage::write_csv;
use workbench::{DevShare, SaveError, StageKind};

use crate::tui::bench::{Bench, Request};
use crate::tui::paint::{Line, Role};
use crate::tui::popups::{Choice, Form, Picker, Wait};
use crate::tui::widgets::{Editor, Syntax, typed_path};

/// Saves, and then makes the request `then`. A conflict with the disk is put to the user.
pub fn save(bench: &mut Bench, then: Option<Request>) -> anyhow::Result<()> {
    match bench.workspace.save() {
        Ok(()) => saved(bench, then),
        Err(SaveError::Conflict(stages)) => settle_conflict(stages, then, bench),
        Err(SaveError::Failed(error)) => {
            return Err(anyhow::Error::from(error).context("not saved; the edits are still here"));
        }
    }
    Ok(())
}

fn saved(bench: &mut Bench, then: Option<Request>) {
    bench.messages.tell(Line::of("Saved.", Role::Good));
    if let Some(request) = then {
        bench.request(request);
    }
}

fn settle_conflict(stages: Vec<StageKind>, then: Option<Request>, bench: &mut Bench) {
    let preface = vec![Line::plain(format!("{}.", SaveError::Conflict(stages.clone())))];
    let choices = vec![
        Choice::keyed('c', "Cancel", |_| Ok(())),
        Choice::keyed('m', "Save mine, and keep the other version beside it", |bench| {
            bench.workspace.save_over()?;
            saved(bench, then);
            Ok(())
        }),
        Choice::keyed('t', "Take the version on disk; undo brings mine back", move |bench| {
            stages.into_iter().for_each(|stage| bench.workspace.take_outside(stage));
            Ok(())
        }),
    ];
    bench.pop_up(Picker::menu("Changed on disk", choices).prefaced(preface));
}

pub fn quit(bench: &mut Bench) {
    const QUIT: Request = Request::Quit { discarding: false };
    if !bench.workspace.is_modified() {
        return bench.request(QUIT);
    }
    let choices = vec![
        Choice::keyed('s', "Save and quit", |bench| save(bench, Some(QUIT))),
        Choice::keyed('q', "Quit, and find the edits here next time", |bench| {
            bench.workspace.keep_draft()?;
            bench.ask(QUIT)
        }),
        Choice::keyed('d', "Discard the edits and quit", |bench| {
            bench.workspace.discard_draft();
            bench.ask(Request::Quit { discarding: true })
        }),
    ];
    bench.pop_up(Picker::menu("There are unsaved edits", choices));
}

pub fn revert(bench: &mut Bench) {
    let saved = bench.workspace.saved_book().file(bench.stage).source().to_owned();
    if saved == bench.file().source() {
        return bench
            .messages
            .tell(Line::plain(format!("The {} rules are as they were saved.", bench.stage)));
    }
    bench.edit(&saved, "revert to the saved rules");
    bench.announce("Reverted to the saved rules.");
}

/// Asks for a file name, and writes there the rows that `table` makes of `what`.
pub fn export(
    what: &str,
    offered_name: &str,
    table: impl FnOnce(&Control) -> Result<Vec<Vec<String>>, Cancelled> + Clone + Send + 'static,
    bench: &mut Bench,
) {
    let start = move |typed: &str, bench: &mut Bench| {
        ensure!(!typed.trim().is_empty(), "type the name of a file");
        let (path, table) = (typed_path(typed), table.clone());
        ensure!(!path.exists(), "{} already exists; choose another name", path.display());
        bench.workspace.check_output(&path)?;
        let write = move |control: &Control| {
            let written = write_csv(&path, table(control)?);
            Ok(written.with_context(|| format!("cannot write {}", path.display())).map(|()| path))
        };
        Wait::start(bench, "Exporting", write, |path, bench| {
            bench.messages.tell(Line::plain(format!("Wrote {}.", path?.display())));
            Ok(())
        });
        Ok(())
    };
    let guide = format!("Writes {what} as CSV to the file:");
    let form = Form::new("Export", guide, Editor::field(offered_name), start);
    bench.pop_up(form.offering().with_syntax(Syntax::FilePath));
}

pub fn set_aside(bench: &mut Bench) {
    const ABOUT: &str = "The end of each gold corpus becomes dev: its figures are shown beside \
        the gold's, and nothing is learned from it. No corpus is changed or copied. Rules that \
        were learned or mended before now have seen it.";
    let choice = |(key, label, share): (char, &str, DevShare)| {
        let is_current = share == bench.workspace.manifest().set_aside;
        let label = format!("{label}{}", if is_current { " (as now)" } else { "" });
        Choice::keyed(key, &label, move |bench| {
            if !is_current {
                bench.workspace.set_aside(share)?;
                bench.announce(format!("Set {share} of the gold aside as dev."));
            }
            Ok(())
        })
    };
    let shares = [
        ('1', "A tenth", DevShare::TENTH),
        ('2', "A fifth", DevShare::FIFTH),
        ('0', "None: learn from all the gold", DevShare::NONE),
    ];
    let picker = Picker::menu("Set part of the gold aside", shares.map(choice).into());
    bench.pop_up(picker.prefaced(vec![Line::plain(ABOUT)]));
}

pub fn add_source(role: workspace::Role, bench: &mut Bench) {
    let (title, guide) = match role {
        workspace::Role::Gold => ("Add a gold corpus", "Rules are scored and learned on it."),
        workspace::Role::Dev => (
            "Add a dev corpus",
            "Its figures are shown beside the gold's; nothing is learned from it.",
        ),
        workspace::Role::Raw => {
            ("Add a raw corpus", "It gives frequencies, and is not scored against.")
        }
        workspace::Role::Lexicon => {
            ("Add a lexicon", "A word list, a dictionary or a table of features.")
        }
    };
    let add = move |typed: &str, bench: &mut Bench| {
        ensure!(!typed.trim().is_empty(), "type the name of a file");
        let path = typed_path(typed);
        path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        let examine = bench.workspace.examination(workspace::Sources::one(role, path.clone()));
        Wait::start(
            bench,
            "Reading",
            |_| Ok(examine()),
            move |addition, bench| {
                bench.workspace.add(addition?)?;
                bench.messages.tell(Line::plain(format!("Added {}.", path.display())));
                Ok(())
            },
        );
        Ok(())
    };
    let guide = format!("{guide} Type its path; format and encoding are detected.");
    bench.pop_up(Form::new(title, guide, Editor::default(), add).with_syntax(Syntax::FilePath));
}
