//! Reading and writing files so that a crash or a full disk loses nothing.

mod access;
mod atomic;
mod cache;
mod ron_edit;
mod ron_text;
mod scratch;
mod spreadsheet;
mod stored_text;

pub use access::is_one_file;
pub use atomic::{write_atomically, write_shared};
pub use cache::{Cache, fingerprint, text_fingerprint};
pub use ron_edit::{push_ron, set_ron};
pub use ron_text::{parse_ron, parse_versioned, refuse_conflict, refuse_newer, ron_line, ron_text};
pub use scratch::{CACHE_FOLDER, create_ignored_folder, take_turn};
pub use spreadsheet::{csv_text, inert, write_csv};
pub use stored_text::StoredText;
