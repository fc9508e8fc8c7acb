//! What belongs to the user rather than to a rule base: settings, and the folders that hold them.

use std::path::PathBuf;

use directories::ProjectDirs;
use rulebench_text::Result;
use rulebench_text::storage::{StoredText, parse_versioned};
use serde::Deserialize;

const VERSION: u32 = 1;

fn folders() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "rulebench")
}

/// A folder named by one of the XDG variables, which are honoured on every platform.
fn folder_named_by(variable: &str) -> Option<PathBuf> {
    let folder = PathBuf::from(std::env::var_os(variable)?);
    folder.is_absolute().then(|| folder.join("rulebench"))
}

pub fn config_folder() -> Option<PathBuf> {
    folder_named_by("XDG_CONFIG_HOME").or_else(|| Some(folders()?.config_dir().to_owned()))
}

pub fn data_folder() -> Option<PathBuf> {
    folder_named_by("XDG_DATA_HOME").or_else(|| Some(folders()?.data_dir().to_owned()))
}

/// `settings.ron` in the config folder. What it leaves out keeps its default.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UserSettings {
    pub version: u32,
    pub theme: Option<String>,
    /// Whether borders are drawn with ASCII characters.
    pub ascii: bool,
    pub mouse: bool,
    /// Where `fetch` downloads from, in place of the publishers' own addresses.
    pub fetch_base: Option<String>,
}

impl Default for UserSettings {
    fn default() -> Self {
        Self { version: VERSION, theme: None, ascii: false, mouse: true, fetch_base: None }
    }
}

impl UserSettings {
    pub fn load() -> Result<Self> {
        let Some(folder) = config_folder() else {
            return Ok(Self::default());
        };
        let file = StoredText::read(&folder.join("settings.ron"))?;
        if file.text().trim().is_empty() {
            return Ok(Self::default());
        }
        parse_versioned(file.path(), file.text(), VERSION)
    }
}
