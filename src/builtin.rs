//! What the build puts into the program.

use include_dir::{Dir, include_dir};
use workbench::OpenOptions;
use workbench::files::builtin::BuiltIns;

static RULE_BASES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/rulebases");
static CORPORA: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/corpora");

pub static BUILT_INS: BuiltIns = BuiltIns { rule_bases: &RULE_BASES, corpora: &CORPORA };

/// The usual way to open a rule base: with the cached models of this very source.
pub fn open_options() -> OpenOptions {
    OpenOptions { build: env!("RULEBENCH_SOURCE_HASH").parse().ok(), ..OpenOptions::default() }
}
