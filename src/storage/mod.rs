//! Writing files so that a crash or a full disk loses nothing.

mod atomic;
mod cache;
mod spreadsheet;

pub use atomic::write_atomically;
pub use cache::{Cache, fingerprint};
pub use spreadsheet::{csv_text, inert, write_csv};
