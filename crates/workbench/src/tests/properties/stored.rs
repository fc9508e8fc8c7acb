//! The files that a rule base stores, from those of format version 1.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::select;
use rulebench_text::storage::{parse_versioned, push_ron};
use rulebench_text::{Result, seeded};
use rulebench_translation::bilingual::Memory;

use super::mutation::{mutate, mutations};
use crate::{Manifest, OpenOptions, StageKind, Workspace};

/// The manifest is left to a test that opens nothing, since its paths could lead anywhere.
const STORED: [&str; 8] = [
    "corrections.ron",
    "exceptions.tsv",
    "memory.tsv",
    "memory-sentences.tsv",
    "preferences.tsv",
    "review.ron",
    "templates.ron",
    "user-lexicon.tsv",
];

fn fixture() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/version-1")
}

fn read_all(folder: &Path) -> Result<()> {
    let workspace = Workspace::open(folder, OpenOptions::default())?;
    workspace.learn_options(StageKind::Tagging)?;
    Memory::read(folder).map(drop)
}

proptest! {
    #![proptest_config(seeded!(100))]

    #[test]
    fn a_fuzzed_stored_file_is_read_or_named(name in select(&STORED[..]), mutations in mutations()) {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(fixture()).unwrap().flatten().filter(|it| it.path().is_file()) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let text = fs::read_to_string(fixture().join(name)).unwrap();
        fs::write(folder.path().join(name), mutate(&text, &mutations)).unwrap();
        if let Err(error) = read_all(folder.path()) {
            prop_assert!(format!("{error:#}").contains(name), "{:#}", error);
        }
    }

    #[test]
    fn a_fuzzed_manifest_is_refused_or_can_be_added_to(mutations in mutations()) {
        let text = mutate(&fs::read_to_string(fixture().join("rulebase.ron")).unwrap(), &mutations);
        let text = String::from_utf8_lossy(&text);
        let parse = |text: &str| parse_versioned::<Manifest>(Path::new("manifest"), text, 1);
        match parse(&text) {
            Ok(before) => {
                let after = parse(&push_ron(&text, "dev", "(path: \"more\")").unwrap()).unwrap();
                prop_assert_eq!(after.dev.len(), before.dev.len() + 1);
            }
            Err(error) => prop_assert!(error.to_string().starts_with("manifest"), "{}", error),
        }
    }
}
