//! The parts that screens are put together from.

mod browser;
mod buffer;
mod citation;
mod concordance;
mod editor;
mod gallery;
mod kwic;
mod list;
mod steps;
mod syntax;
mod tabs;

pub use browser::Browser;
pub use citation::{Citation, Register};
pub use concordance::{Concordance, toggle};
pub use editor::Editor;
pub use gallery::Gallery;
pub use list::{List, Touch, fuzzy_matches};
pub use steps::Steps;
pub use syntax::{Lexis, Syntax, rule_lines};
pub use tabs::Tabs;

use super::paint::{Line, Role};

/// A pane's title, which stands out while the pane has the keys.
pub fn title(text: impl AsRef<str>, focused: bool) -> Line {
    Line::of(text, if focused { Role::Accent } else { Role::Faint })
}
