//! Writing files so that a crash or a full disk loses nothing.

mod atomic;
mod cache;

pub use atomic::write_atomically;
pub use cache::{Cache, fingerprint};
