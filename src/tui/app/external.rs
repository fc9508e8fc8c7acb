//! Edits a stage's rules in the user's own editor.

use std::path::Path;

use anyhow::{Context, ensure};

use crate::stages::StageKind;
use crate::storage::StoredText;

/// Editors that open a file at the line given as `+N`.
const GO_TO_LINE: [&str; 9] =
    ["vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak", "hx"];

pub struct Session {
    pub stage: StageKind,
    pub source: String,
    pub line: usize,
}

impl Session {
    /// Edits a copy, so that the result is an ordinary edit: scored against the saved rules, and
    /// open to undo.
    pub fn run(self) -> anyhow::Result<(StageKind, String)> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let path = folder.path().join(format!("{}.rules", self.stage));
        std::fs::write(&path, &self.source)
            .with_context(|| format!("cannot write {}", path.display()))?;
        let words = editor_command()?;
        let (program, arguments) = words.split_first().context("$EDITOR names no program")?;
        let name =
            Path::new(program).file_stem().and_then(|name| name.to_str()).unwrap_or_default();
        let line = GO_TO_LINE.contains(&name).then(|| format!("+{}", self.line));
        let status =
            std::process::Command::new(program).args(arguments).args(line).arg(&path).status();
        let status = status
            .with_context(|| format!("cannot run `{program}`; set $EDITOR to your editor"))?;
        ensure!(status.success(), "`{program}` ended with {status}; the rules are unchanged");
        ensure!(path.exists(), "`{program}` removed the file; the rules are unchanged");
        Ok((self.stage, StoredText::read(&path)?.text().to_owned()))
    }
}

fn editor_command() -> anyhow::Result<Vec<String>> {
    let named = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|command| !command.trim().is_empty());
    match named {
        // A Windows path has backslashes and often spaces, which a shell would take apart.
        Some(command) if Path::new(&command).is_file() => Ok(vec![command]),
        Some(command) => shell_words::split(&command).context("cannot read $EDITOR"),
        None => Ok(vec![if cfg!(windows) { "notepad" } else { "vi" }.to_owned()]),
    }
}
