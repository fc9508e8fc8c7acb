//! File names as they are typed.

use std::path::{Path, PathBuf, is_separator};

use workbench::text::Ordered;

use super::completions::Completions;

/// The path that the user means: `~` is the home folder, and a dropped file's quotes are left off.
pub fn typed_path(typed: &str) -> PathBuf {
    let typed = typed.trim().trim_matches(['"', '\'']);
    let in_home = typed.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
    in_home.zip(std::env::home_dir()).map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}

pub fn complete_path(before: &str) -> Completions {
    let (folder, typed) = before.split_at(before.rfind(is_separator).map_or(0, |slash| slash + 1));
    let entries = Path::new(".").join(typed_path(folder)).read_dir();
    let name = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let fits = name.starts_with(typed) && (typed.starts_with('.') || !name.starts_with('.'));
        fits.then(
            || if entry.path().is_dir() { name + std::path::MAIN_SEPARATOR_STR } else { name },
        )
    };
    let options =
        entries.into_iter().flatten().flatten().filter_map(name).filter(|name| name != typed);
    Completions { typed: typed.len(), options: options.ordered().collect() }
}
