//! When the memory learns and forgets.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// An item is active while its count is over this.
    pub threshold: u64,
    /// An item is old once it has not been seen for more than this many days.
    pub age: u32,
    /// An item is rare while its count is at most this.
    pub rare: u64,
    /// What each run takes off the count of an old, rare item.
    pub decay: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { threshold: 2, age: 90, rare: 10, decay: 1 }
    }
}
