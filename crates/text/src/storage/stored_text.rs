//! A small text file that people edit, as it was last seen on disk.

use std::io;
use std::path::{Path, PathBuf};

use super::write_shared;
use crate::{Context, Decoded, Result, ensure, read_text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredText {
    path: PathBuf,
    content: Decoded,
}

impl StoredText {
    /// A file that is missing reads as empty.
    pub fn read(path: &Path) -> Result<Self> {
        let content = match read_text(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Decoded::default(),
            read => read.with_context(|| format!("cannot read {}", path.display()))?,
        };
        Ok(Self { path: path.to_owned(), content })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.content.text
    }

    /// The file as it is now, if that is not as it was.
    pub fn reread(&self) -> Result<Option<Self>> {
        Ok(Some(Self::read(&self.path)?).filter(|now| now != self))
    }

    /// Writes `text` in the file's own encoding and line ends, or leaves the file whole.
    pub fn save(&mut self, text: &str) -> Result<()> {
        // Replacing a file needs no leave from the file itself, so it is asked here.
        let is_locked = self.path.metadata().is_ok_and(|it| it.permissions().readonly());
        ensure!(!is_locked, "cannot save {}: the file is read-only", self.path.display());
        write_shared(&self.path, &self.content.style.encode(text))
            .with_context(|| format!("cannot save {}", self.path.display()))?;
        text.clone_into(&mut self.content.text);
        Ok(())
    }
}
