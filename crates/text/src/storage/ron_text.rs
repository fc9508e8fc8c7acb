//! Reads and writes RON.

use std::path::Path;

use ron::extensions::Extensions;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::ron_edit::field_text;
use crate::{MergeConflict, Result, bail, refusal};

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// Parses the `text` of the file at `path`, which errors name with their line and column.
pub fn parse_ron<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    options().from_str(text).map_err(|error| {
        if let Err(conflict) = refuse_conflict(path, text) {
            return conflict;
        }
        let ron::error::Position { line, col } = error.span.start;
        refusal!("{}:{line}:{col}: {}", path.display(), error.code)
    })
}

/// Like [`parse_ron`], but first refuses a `version` past `newest`, whatever else has changed.
pub fn parse_versioned<T: DeserializeOwned>(path: &Path, text: &str, newest: u32) -> Result<T> {
    if let Some(Ok(version)) = field_text(text, "version").map(ron::from_str) {
        refuse_newer(path, version, newest)?;
    }
    parse_ron(path, text)
}

/// Refuses a stored file that a merge has left with both sides in it.
pub fn refuse_conflict(path: &Path, text: &str) -> Result<()> {
    match MergeConflict::find(text) {
        Some(conflict) => bail!("{}: {conflict}", path.display()),
        None => Ok(()),
    }
}

pub fn refuse_newer(path: &Path, version: u32, newest: u32) -> Result<()> {
    if version > newest {
        bail!(
            "{} has format version {version}, but this rulebench reads only up to version \
             {newest}; install a newer rulebench",
            path.display()
        );
    }
    Ok(())
}

/// `value` on one line.
pub fn ron_line(value: &impl Serialize) -> Result<String> {
    ron_text(value, 0)
}

/// `value` with one item a line down to `depth`.
pub fn ron_text(value: &impl Serialize, depth: usize) -> Result<String> {
    let layout = ron::ser::PrettyConfig::new().depth_limit(depth).new_line("\n");
    options().to_string_pretty(value, layout).map_err(crate::Error::refused)
}
