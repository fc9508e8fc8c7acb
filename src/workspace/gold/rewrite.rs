//! Changes to a corpus file itself.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::storage::write_atomically;
use crate::text::{Encoding, Hunk, Original};
use crate::workspace::paths::resolve;

/// What the journal keeps of the changes to one file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rewrite {
    /// As the manifest spells it.
    pub file: String,
    encoding: Encoding,
    /// Whether the same lines also stand elsewhere, so that a hunk cannot be found by its text alone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    repeated: bool,
    pub hunks: Vec<Hunk>,
}

/// A file's new content, to be written only over the content that it was made from.
#[derive(Debug)]
pub struct Replacement {
    path: PathBuf,
    old: Vec<u8>,
    new: Vec<u8>,
}

pub fn read_original(path: &Path, encoding: Option<Encoding>) -> Result<Original> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Original::new(&path.to_string_lossy(), bytes, encoding)
}

/// Replacing a file needs only its folder's permission, so its own is tested apart.
pub fn is_writable(path: &Path) -> bool {
    let Ok(target) = fs::canonicalize(path) else { return false };
    fs::metadata(&target).is_ok_and(|metadata| !metadata.permissions().readonly())
        && fs::OpenOptions::new().write(true).open(&target).is_ok()
        && target.parent().is_some_and(|folder| tempfile::tempfile_in(folder).is_ok())
}

impl Rewrite {
    pub fn new(file: String, original: &Original, hunks: Vec<Hunk>) -> Self {
        let has_twin = |hunk: &Hunk| {
            original.places_of(&hunk.before).len() + original.places_of(&hunk.after).len() > 1
        };
        Self { file, encoding: original.encoding(), repeated: hunks.iter().any(has_twin), hunks }
    }

    /// Makes the hunks again, or takes them back, in the file as it is now.
    pub fn replay(&self, folder: &Path, backwards: bool) -> Result<Replacement> {
        let path = resolve(folder, &self.file);
        ensure!(is_writable(&path), "{} is missing or read-only", path.display());
        let original = read_original(&path, Some(self.encoding))?;
        let inverses = Hunk::inverses(&self.hunks);
        let (wanted, opposite) =
            if backwards { (&inverses, &self.hunks) } else { (&self.hunks, &inverses) };
        let mut hunks = Vec::new();
        for (hunk, opposite) in wanted.iter().zip(opposite) {
            match self.locate(hunk, &original) {
                Some(line) => hunks.push(Hunk { line, ..hunk.clone() }),
                None if self.locate(opposite, &original).is_some() => {}
                None => bail!(
                    "{}:{}: the sentence has changed since the correction, so nothing was written",
                    path.display(),
                    hunk.line
                ),
            }
        }
        hunks.sort_by_key(|hunk| hunk.line);
        Replacement::new(path, &original, &hunks)
    }

    /// Where the hunk's old text is: at its line, or at the only place that it can have moved to.
    fn locate(&self, hunk: &Hunk, original: &Original) -> Option<u32> {
        if original.has_at(hunk.line, &hunk.before) {
            return Some(hunk.line);
        }
        match original.places_of(&hunk.before)[..] {
            [moved] if !self.repeated => Some(moved),
            _ => None,
        }
    }
}

impl Replacement {
    pub fn new(path: PathBuf, original: &Original, hunks: &[Hunk]) -> Result<Self> {
        let new =
            original.with(hunks).with_context(|| format!("cannot correct {}", path.display()))?;
        Ok(Self { path, old: original.bytes().to_vec(), new })
    }

    fn swap(&self, expected: &[u8], bytes: &[u8]) -> Result<()> {
        let shown = self.path.display();
        let found = fs::read(&self.path).with_context(|| format!("cannot read {shown}"))?;
        ensure!(
            found == expected,
            "{shown} was changed a moment ago, so nothing was written; try again"
        );
        write_atomically(&self.path, bytes)
            .with_context(|| format!("cannot write {shown}, which is as it was"))
    }
}

/// Writes all the files, or else puts back those that were written.
pub fn replace_all(replacements: &[Replacement]) -> Result<()> {
    for (done, replacement) in replacements.iter().enumerate() {
        if let Err(error) = replacement.swap(&replacement.old, &replacement.new) {
            for written in &replacements[..done] {
                let context = || format!("{error:#}; {} keeps its change", written.path.display());
                written.swap(&written.new, &written.old).with_context(context)?;
            }
            return Err(error);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_made_after_the_preview_stops_every_file() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a.txt", "b.txt"].map(|name| folder.path().join(name));
        let replacements = paths.clone().map(|path| {
            fs::write(&path, "比/p\n").unwrap();
            let hunk = Hunk { line: 1, before: "比/p".into(), after: "比/v".into() };
            Replacement::new(path.clone(), &read_original(&path, None).unwrap(), &[hunk]).unwrap()
        });
        fs::write(&paths[1], "比/n\n").unwrap();
        assert!(replace_all(&replacements).unwrap_err().to_string().contains("b.txt was changed"));
        assert_eq!(paths.map(|path| fs::read_to_string(path).unwrap()), ["比/p\n", "比/n\n"]);
    }
}
