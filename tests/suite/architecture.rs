//! The source keeps to the layers in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

/// The modules of the page's table, from the top.
fn layers() -> Vec<&'static str> {
    let page = include_str!("../../docs/architecture.md").lines();
    let table = page.skip_while(|line| !line.starts_with("| Module |"));
    let names = table.map_while(|row| row.split('|').nth(1));
    names.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
}

/// Each file of the product with its module, and its code without comments and tests.
fn sources() -> Vec<(PathBuf, String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut sources) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        let file = path.strip_prefix(&root).unwrap().to_owned();
        let name = file.with_extension("");
        if ["lib", "main", "properties"].iter().any(|it| name == Path::new(it))
            || name.ends_with("tests")
        {
            continue;
        }
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(path).unwrap();
            let code = text.lines().take_while(|line| *line != "mod tests {");
            let code = code.filter(|line| !line.trim_start().starts_with("//")).join("\n");
            sources.push((file, name.iter().next().unwrap().display().to_string(), code));
        }
    }
    assert!(sources.len() > layers().len());
    sources
}

#[test]
fn a_module_uses_only_those_above_it() {
    let layers = layers();
    for (file, module, code) in sources() {
        let own = layers.iter().position(|&layer| layer == module);
        let above = &layers[..=own.unwrap_or_else(|| panic!("the page lacks `{module}`"))];
        for path in code.split("crate::").skip(1) {
            let used = path.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap();
            assert!(above.contains(&used), "{} uses `crate::{used}`", file.display());
        }
    }
}

#[test]
fn only_the_screen_draws_and_only_the_shells_print() {
    let drawing = ["ratatui", "crossterm"];
    let printing = ["print!", "println!", "dbg!", "stdout()", "stderr()", "indicatif"];
    for (file, module, code) in sources() {
        let forbidden = match module.as_str() {
            "tui" => Vec::new(),
            "cli" => drawing.to_vec(),
            _ => [&drawing[..], &printing].concat(),
        };
        for name in forbidden {
            assert!(!code.contains(name), "{} has `{name}`", file.display());
        }
    }
}
