//! Runs the user's own editor on a copy of a stage's rules.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use workbench::rules::Position;

use super::{App, TerminalTask};
use crate::tui::paint::Line;

/// Editors that open a file at the line given as `+N`.
const GO_TO_LINE: [&str; 9] =
    ["vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak", "hx"];

pub struct Session {
    path: PathBuf,
    line: usize,
}

impl Session {
    pub fn run(&self) -> anyhow::Result<()> {
        let words = editor_command()?;
        let (program, arguments) = words.split_first().context("$EDITOR names no program")?;
        let name =
            Path::new(program).file_stem().and_then(|name| name.to_str()).unwrap_or_default();
        let line = GO_TO_LINE.contains(&name).then(|| format!("+{}", self.line));
        let status =
            std::process::Command::new(program).args(arguments).args(line).arg(&self.path).status();
        let status = status
            .with_context(|| format!("cannot run `{program}`; set $EDITOR to your editor"))?;
        ensure!(status.success(), "`{program}` ended with {status}");
        Ok(())
    }
}

impl App {
    pub(super) fn start_editing(&mut self) {
        let file = self.bench.file();
        let rule = self.views.rules.selected().and_then(|rule| file.rule(rule));
        let line = rule.map_or(1, |rule| Position::of(file.source(), rule.name_span.start).line);
        match self.bench.workspace.copy_for_editor(self.bench.stage) {
            Ok(path) => self.task = Some(TerminalTask::Edit(Session { path, line })),
            Err(error) => self.bench.messages.fail(&error),
        }
    }

    pub fn finish_editing(&mut self, session: &Session, outcome: anyhow::Result<()>) {
        self.attend(|App { bench, .. }| {
            match (outcome, bench.workspace.return_from_editor(&session.path)) {
                (Ok(()), true) => {}
                (Ok(()), false) => bench.messages.tell(Line::plain(
                    "If the editor is still open, what you save there will be loaded.",
                )),
                (Err(error), true) => bench
                    .messages
                    .warn(&format!("{error:#}; what it saved is loaded, and undo takes it back")),
                (Err(error), false) => {
                    bench.messages.warn(&format!("{error:#}; the rules are unchanged"))
                }
            }
        });
        self.settle();
    }
}

fn editor_command() -> anyhow::Result<Vec<String>> {
    let named = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|command| !command.trim().is_empty());
    match named {
        // A path may have spaces, at which a shell would take it apart.
        Some(command) if Path::new(&command).is_file() => Ok(vec![command]),
        Some(command) if cfg!(windows) => Ok(split_as_windows(&command)),
        Some(command) => shell_words::split(&command).context("cannot read $EDITOR"),
        None => Ok(vec![if cfg!(windows) { "notepad" } else { "vi" }.to_owned()]),
    }
}

/// Quotes hold a word together, and a backslash is part of a path. Git's guides use single quotes.
fn split_as_windows(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.chars() {
        let last = words.len() - 1;
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (None, '"') => quote = Some(character),
            (None, '\'') if words[last].is_empty() => quote = Some(character),
            (None, ' ' | '\t') => words.push(String::new()),
            _ => words[last].push(character),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_command_keeps_its_backslashes() {
        for (command, program) in [
            (r"C:\O'Neil\ed.exe  --wait", r"C:\O'Neil\ed.exe"),
            (r#""C:\Program Files\ed.exe" --wait"#, r"C:\Program Files\ed.exe"),
            (r"'\\host\my tools\ed.exe' --wait", r"\\host\my tools\ed.exe"),
        ] {
            assert_eq!(split_as_windows(command), [program, "--wait"]);
        }
    }
}
