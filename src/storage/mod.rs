//! Reading and writing files so that a crash or a full disk loses nothing.

mod atomic;
mod cache;
mod ron_text;
mod spreadsheet;
mod stored_text;

pub use atomic::{create_ignored_folder, take_turn, write_atomically};
pub use cache::{Cache, fingerprint};
pub use ron_text::{
    parse_ron, parse_versioned, push_ron, refuse_newer, ron_line, ron_text, set_ron,
};
pub use spreadsheet::{csv_text, inert, write_csv};
pub use stored_text::StoredText;
