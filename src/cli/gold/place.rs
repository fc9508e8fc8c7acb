//! A sentence of the gold, named on the command line.

use std::path::Path;

use anyhow::bail;
use itertools::Itertools;
use workbench::corpus::{Origin, Sentence};
use workbench::{StageKind, Workspace};

use super::CORRECTABLE;

/// A sentence's first line, in a file named by its path or the end of it.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

impl std::str::FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let place = text.rsplit_once(':').and_then(|(file, line)| {
            Some(Self { file: file.to_owned(), line: line.parse().ok()? })
        });
        place.ok_or("write a file and a line, such as train.txt:812")
    }
}

impl Place {
    pub fn is(&self, origin: Origin) -> bool {
        origin.line == self.line && self.is_in(origin.file.as_str())
    }

    fn is_in(&self, file: &str) -> bool {
        let real = |path: &str| dunce::canonicalize(path).ok();
        Path::new(file).ends_with(&self.file)
            || real(file).is_some_and(|it| real(&self.file) == Some(it))
    }

    /// The sentence, with the stage that shows most of its annotation.
    pub fn find(&self, workspace: &Workspace) -> anyhow::Result<(Sentence, StageKind)> {
        let Self { file, line } = self;
        let mut earlier = None;
        for stage in CORRECTABLE {
            let all = workspace.annotated_sentences(stage);
            let by_file = all.into_group_map_by(|sentence| sentence.origin.file);
            let named = by_file
                .iter()
                .filter(|(name, _)| self.is_in(name.as_str()))
                .flat_map(|(_, run)| run);
            let (found, before): (Vec<&Sentence>, Vec<&Sentence>) = named
                .copied()
                .filter(|sentence| sentence.origin.line <= *line)
                .partition(|sentence| sentence.origin.line == *line);
            match found[..] {
                [] => earlier = before.iter().map(|it| it.origin.line).chain(earlier).max(),
                [only] => return Ok((only.clone(), stage)),
                _ => bail!(
                    "several sentences start at {file}:{line}; give more of the path, or correct \
                     it on the screen"
                ),
            }
        }
        let hint = earlier.map(|start| format!("; the one before starts at line {start}"));
        bail!(
            "no sentence of the gold or dev corpora starts at {file}:{line}{}",
            hint.unwrap_or_default()
        )
    }
}
