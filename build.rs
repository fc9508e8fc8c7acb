//! Hashes the source that models are built by, so that a cached model is never read by other code.

use std::path::Path;
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3;

fn main() -> io::Result<()> {
    // The compiler notices a changed file in these, but not a new one.
    println!("cargo::rerun-if-changed=rulebases");
    println!("cargo::rerun-if-changed=corpora");
    let mut hasher = Xxh3::new();
    hasher.update(env!("CARGO_PKG_VERSION").as_bytes());
    // A published package has no `crates`: its version names their source exactly.
    for path in ["crates", "Cargo.lock"].map(Path::new).into_iter().filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        hash(path, &mut hasher)?;
    }
    println!("cargo::rustc-env=RULEBENCH_SOURCE_HASH={}", hasher.digest());
    Ok(())
}

fn hash(path: &Path, hasher: &mut Xxh3) -> io::Result<()> {
    if !path.is_dir() {
        // An editor's lock or backup may be gone by now, and is no part of the source.
        hasher.update(&fs::read(path).unwrap_or_default());
        return Ok(());
    }
    let entries = path.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| hash(path, hasher))
}
