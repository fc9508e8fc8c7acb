//! How the manifest spells the paths of corpora and lexicons, and how they are found again.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use rulebench_text::{Context, Result};

/// The file that the manifest in `folder` calls `written`, without needless `..` in its name.
pub fn resolve(folder: &Path, written: &str) -> PathBuf {
    let joined = folder.join(written);
    let mut short = PathBuf::new();
    for part in joined.components() {
        let follows_name = matches!(short.components().next_back(), Some(Component::Normal(_)));
        match part {
            Component::CurDir => {}
            Component::ParentDir if follows_name => drop(short.pop()),
            _ => short.push(part),
        }
    }
    // Through a symbolic link, `..` leads somewhere else.
    if is_same_file(&short, &joined) { short } else { joined }
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    dunce::canonicalize(one).is_ok_and(|one| dunce::canonicalize(other).is_ok_and(|it| it == one))
}

/// Whether one of two canonical paths is the other, or lies inside it.
pub fn nest(one: &Path, other: &Path) -> bool {
    one.starts_with(other) || other.starts_with(one)
}

/// Whether `folder`, which need not exist yet, lies in `path`.
pub fn holds(path: &Path, folder: &Path) -> bool {
    let folder = std::path::absolute(folder).unwrap_or_default();
    let existing = folder.ancestors().find_map(|ancestor| dunce::canonicalize(ancestor).ok());
    existing
        .zip(dunce::canonicalize(path).ok())
        .is_some_and(|(inner, outer)| inner.starts_with(outer))
}

/// How the manifest in `folder`, which exists, should name `path`. An absolute path that leads
/// outside the folder stays absolute; any other becomes relative, so that the two can move together.
pub fn spell(folder: &Path, path: &Path) -> Result<String> {
    let folder = dunce::canonicalize(folder)?;
    let file = located(path).with_context(|| format!("cannot read {}", path.display()))?;
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let stays_absolute = shared == 0 || path.is_absolute() && !file.starts_with(&folder);
    let spelled = if stays_absolute {
        file.to_str().map(str::to_owned)
    } else {
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        let parts = up.chain(file.components().skip(shared)).map(|part| part.as_os_str().to_str());
        parts.collect::<Option<Vec<_>>>().map(|parts| parts.iter().join("/"))
    };
    spelled.with_context(|| format!("the name of {} is not Unicode; rename it", path.display()))
}

/// The absolute path of `path`, which keeps its own name if it is a link.
fn located(path: &Path) -> std::io::Result<PathBuf> {
    let absolute = std::path::absolute(path)?;
    match (absolute.parent(), absolute.file_name()) {
        (Some(parent), Some(name)) => Ok(dunce::canonicalize(parent)?.join(name)),
        _ => dunce::canonicalize(path),
    }
}
