//! Versioned files of tab-separated rows, as the memory and the preferences are kept in.

use std::io::ErrorKind;
use std::path::Path;
use std::str::FromStr;

use rulebench_text::storage::{refuse_conflict, write_shared};
use rulebench_text::{Context, Result, bail, read_text, refusal};

const VERSION: u32 = 1;

/// What a file holds, as its first line says.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum FileKind {
    Memory,
    Preferences,
    Sentences,
}

impl FileKind {
    fn title(self) -> String {
        format!("# rulebench {self}, version ")
    }

    /// Gives `row` the cells of each line but comments. A missing or empty file has none.
    pub fn read(self, path: &Path, mut row: impl FnMut(&[&str]) -> Result<()>) -> Result<()> {
        let name = path.display();
        let text = match read_text(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            read => read.with_context(|| format!("cannot read {name}"))?.text,
        };
        refuse_conflict(path, &text)?;
        let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let Some((first, number)) = lines.next() else { return Ok(()) };
        match first.trim_end().strip_prefix(&self.title()).map(str::parse) {
            Some(Ok(VERSION)) => {}
            Some(Ok(other)) => {
                bail!(
                    "{name}:{number}: version {other}, but this rulebench reads version {VERSION}"
                )
            }
            _ => bail!("{name}:{number}: the first line must be `{}{VERSION}`", self.title()),
        }
        for (line, number) in lines.filter(|(line, _)| !line.starts_with("# ")) {
            let cells: Vec<&str> = line.trim_end().split('\t').map(str::trim).collect();
            row(&cells).map_err(|cause| refusal!("{name}:{number}: {cause}"))?;
        }
        Ok(())
    }

    /// Replaces the file in one step. `legend` names the columns, and each row ends its own line.
    pub fn write(self, path: &Path, legend: &[&str], rows: &str) -> Result<()> {
        let legend: String = legend.iter().flat_map(|line| ["# ", line, "\n"]).collect();
        let text = format!("{}{VERSION}\n{legend}{rows}", self.title());
        write_shared(path, text.as_bytes())
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// `what` names the cell in the error.
pub fn parse_cell<T: FromStr>(cell: &str, what: &str) -> Result<T> {
    cell.parse().map_err(|_| refusal!("expected {what}, found `{cell}`"))
}
