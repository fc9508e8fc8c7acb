//! Parts of screens and dialogs that know nothing of the rule base.

mod buffer;
mod completions;
mod editor;
pub mod kwic;
mod list;
mod page;
mod paths;
mod signs;
mod syntax;
mod tabs;

pub use editor::Editor;
pub use list::{List, MouseAction, fuzzy_matches, toggle};
pub use page::Page;
pub use paths::typed_path;
pub use signs::{RATINGS, describe_fault, look_of, underline_of};
pub use syntax::{KnownNames, Syntax, is_remark, rule_line, rule_lines};
pub use tabs::{Tabs, tab};

use super::paint::{Line, Role};

/// A pane's title, which stands out while the pane has the keys.
pub fn title(text: impl AsRef<str>, focused: bool) -> Line {
    Line::of(text, if focused { Role::Accent } else { Role::Faint })
}

/// What a pane says until its worker has filled it.
pub fn working() -> Line {
    Line::faint("Working...")
}
