//! Models kept between runs. Whatever is stale, damaged or unwritable is simply built again.

use std::fs;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use super::scratch::CACHE_FOLDER;
use super::{create_ignored_folder, write_atomically};

/// A hash that is the same in every run, provided that `value` holds texts and not symbols.
pub fn fingerprint(value: &impl Hash) -> u64 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The same for a sentence however it is spaced.
pub fn text_fingerprint(text: &str) -> u64 {
    fingerprint(&text.split_whitespace().collect::<String>())
}

/// A rule base's `.cache` folder. The default keeps nothing.
#[derive(Clone, Debug, Default)]
pub struct Cache {
    folder: Option<PathBuf>,
    build: u64,
}

impl Cache {
    /// `build` is a hash of the program's source, so that no other build's models are read.
    pub fn of(rule_base: &Path, build: u64) -> Self {
        Self { folder: Some(rule_base.join(CACHE_FOLDER)), build }
    }

    /// The value stored as `name` for these `inputs`, or else the one that `build` makes.
    /// `inputs` must change with the data and the settings.
    pub fn get_or_build<T>(&self, name: &str, inputs: u64, build: impl FnOnce() -> T) -> T
    where
        T: Serialize + DeserializeOwned,
    {
        let Some(folder) = &self.folder else {
            return build();
        };
        let path = folder.join(format!("{name}.bin"));
        let seed = fingerprint(&(inputs, self.build));
        if let Some(value) = fs::read(&path).ok().and_then(|bytes| decode(&bytes, seed)) {
            return value;
        }
        let value = build();
        if let Ok(mut bytes) = postcard::to_stdvec(&value) {
            bytes.extend(xxh3_64_with_seed(&bytes, seed).to_le_bytes());
            // A read-only rule base still works; it only builds its models on every run.
            let _ = create_ignored_folder(folder).and_then(|()| write_atomically(&path, &bytes));
        }
        value
    }
}

/// One checksum, seeded by the inputs, catches both damage and staleness.
fn decode<T: DeserializeOwned>(bytes: &[u8], seed: u64) -> Option<T> {
    let (payload, checksum) = bytes.split_last_chunk()?;
    if xxh3_64_with_seed(payload, seed) != u64::from_le_bytes(*checksum) {
        return None;
    }
    postcard::from_bytes(payload).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_reused_until_stale_or_damaged() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::of(folder.path(), 1);
        assert_eq!(cache.get_or_build("model", 1, || 10), 10);
        assert_eq!(cache.get_or_build("model", 1, || 20), 10);
        assert_eq!(cache.get_or_build("model", 2, || 30), 30);
        assert_eq!(Cache::of(folder.path(), 2).get_or_build("model", 2, || 35), 35);
        fs::write(folder.path().join(".cache/model.bin"), b"damaged beyond use").unwrap();
        assert_eq!(cache.get_or_build("model", 2, || 40), 40);
    }
}
