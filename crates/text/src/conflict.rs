//! The markers that git and other tools leave in a file that they could not merge.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "line {line} is a conflict marker left by a merge; keep the lines that you want, and delete \
     those that start with <<<<<<<, ======= and >>>>>>>"
)]
pub struct MergeConflict {
    pub line: u32,
}

impl MergeConflict {
    pub fn find(text: &str) -> Option<Self> {
        let marked = text.lines().zip(1..).find(|(line, _)| is_conflict_marker(line));
        marked.map(|(_, line)| Self { line })
    }
}

/// The middle marker is not looked for, since people underline headings with it.
pub(super) fn is_conflict_marker(line: &str) -> bool {
    let label = line.strip_prefix("<<<<<<<").or_else(|| line.strip_prefix(">>>>>>>"));
    label.is_some_and(|label| label.is_empty() || label.starts_with(' '))
}
