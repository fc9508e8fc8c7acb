//! Changes to a corpus file itself.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rulebench_text::storage::write_atomically;
use rulebench_text::{Context, Encoding, Hunk, Order, Original, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::location::{Candidate, Location, candidates};

/// What the journal keeps of the changes to one file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rewrite {
    /// As the manifest spells it.
    pub file: String,
    encoding: Encoding,
    /// Whether the same lines also stood elsewhere. Version 1 has this in place of `locations`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    repeated: bool,
    pub hunks: Vec<Hunk>,
    /// Where each hunk stood before the change, and after it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    locations: Vec<[Location; 2]>,
}

/// A file's new content, to be written only over the content that it was made from.
#[derive(Debug)]
pub struct Replacement {
    path: PathBuf,
    old: Vec<u8>,
    new: Vec<u8>,
    /// What the user should be told of it.
    pub remarks: Vec<String>,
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
    /// The journal's record of `hunks` in the file at `path`, and the file as they leave it.
    pub fn new(
        file: String,
        path: PathBuf,
        original: &Original,
        hunks: Vec<Hunk>,
    ) -> Result<(Self, Replacement)> {
        let (replacement, encoding) =
            (Replacement::new(path, original, &hunks)?, original.encoding());
        let changed = Original::new(&file, replacement.new.clone(), Some(encoding))?;
        let at = |hunk: &Hunk, file: &Original| {
            Location::of(hunk.line, &candidates(hunk, file), file.line_count())
        };
        let locate = |(hunk, inverse)| Some([at(hunk, original)?, at(&inverse, &changed)?]);
        let locations = hunks.iter().zip(Hunk::inverses(&hunks)).map(locate).collect::<Option<_>>();
        let locations = locations.with_context(|| format!("{file} would not read back"))?;
        Ok((Self { file, encoding, repeated: false, hunks, locations }, replacement))
    }

    /// Makes the hunks again, or takes them back, in the file at `path` as it is now.
    pub fn replay(&self, path: PathBuf, backwards: bool) -> Result<Replacement> {
        ensure!(is_writable(&path), "{} is missing or read-only", path.display());
        let original = read_original(&path, Some(self.encoding))?;
        let mut sides = [self.hunks.clone(), Hunk::inverses(&self.hunks)];
        sides.rotate_left(usize::from(backwards));
        let (mut hunks, mut remarks) = (Vec::new(), Vec::new());
        for (index, (hunk, opposite)) in sides[0].iter().zip(&sides[1]).enumerate() {
            let (all, lines) = (candidates(hunk, &original), [hunk.line, opposite.line]);
            let place = |line| format!("{}:{line}", path.display());
            let found = match self.locations.get(index) {
                // After a crash the file may be in either state.
                Some(locations) => [0, 1].into_iter().find_map(|side| {
                    let location = locations[side ^ usize::from(backwards)];
                    location.find(lines[side], &all, original.line_count()).map(|rank| all[rank])
                }),
                None => self.find_by_line(lines, &all),
            };
            let Some(Candidate { line, is_done, .. }) = found else {
                let others = all.iter().take(5).map(|it| it.line).join(", ");
                let doubt = match all.is_empty() {
                    true => String::new(),
                    false => format!(", or cannot be told from others like it (line {others})"),
                };
                bail!(
                    "{}: the sentence has changed since the correction{doubt}, so nothing was written",
                    place(hunk.line)
                );
            };
            if self.locations.is_empty() && all.len() > 1 {
                remarks.push(format!(
                    "check {}: others are like it, and it was known only by its line",
                    place(line)
                ));
            }
            if is_done {
                remarks.push(format!("{} was so already, and was not rewritten", place(line)));
            } else {
                hunks.push(Hunk { line, ..hunk.clone() });
            }
        }
        hunks.order_by_key(|hunk| hunk.line);
        Ok(Replacement { remarks, ..Replacement::new(path, &original, &hunks)? })
    }

    /// With no location, a hunk is at one of its `lines`, or at the only place it can have moved to.
    fn find_by_line(&self, lines: [u32; 2], all: &[Candidate]) -> Option<Candidate> {
        let in_place = all.iter().find(|it| it.line == lines[usize::from(it.is_done)]);
        in_place.or(all.iter().exactly_one().ok().filter(|_| !self.repeated)).copied()
    }
}

impl Replacement {
    fn new(path: PathBuf, original: &Original, hunks: &[Hunk]) -> Result<Self> {
        let new =
            original.with(hunks).with_context(|| format!("cannot correct {}", path.display()))?;
        Ok(Self { path, old: original.bytes().to_vec(), new, remarks: Vec::new() })
    }

    pub fn changes_file(&self) -> bool {
        self.old != self.new
    }

    fn swap(&self, expected: &[u8], bytes: &[u8]) -> Result<()> {
        if !self.changes_file() {
            return Ok(());
        }
        let shown = self.path.display();
        let found = fs::read(&self.path).with_context(|| format!("cannot read {shown}"))?;
        ensure!(
            found == expected,
            "{shown} was changed a moment ago, so nothing was written; try again"
        );
        write_atomically(&self.path, bytes).with_context(|| format!("cannot write {shown}"))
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
