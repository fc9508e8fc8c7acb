//! The manual is true: its rules compile, and its tutorial runs.

use std::fs;

use super::*;

/// A block of code: the words after its opening backticks, and its lines.
struct Fence {
    place: String,
    label: Vec<String>,
    text: String,
}

fn fences(page: &Path) -> Vec<Fence> {
    let (source, mut fences) = (fs::read_to_string(page).unwrap(), Vec::new());
    let mut lines = source.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        if let Some(label) = line.trim_start().strip_prefix("```").filter(|it| !it.contains('`')) {
            let inside = lines.by_ref().map(|(line, _)| line).take_while(|it| it.trim() != "```");
            fences.push(Fence {
                place: format!("{}:{number}", page.display()),
                label: label.split_whitespace().map(str::to_owned).collect(),
                text: inside.map(|line| format!("{line}\n")).collect(),
            });
        }
    }
    fences
}

#[test]
fn every_rule_in_the_manual_compiles() {
    let sandbox = Sandbox::new();
    sandbox.output(&words("init w --source zh --target en"));
    let pages = fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages
        .chain([in_project("README.md")])
        .filter(|it| it.extension().is_some_and(|end| end == "md"));
    let rules: Vec<Fence> = pages
        .flat_map(|page| fences(&page))
        .filter(|it| it.label.first().is_some_and(|kind| kind == "rules"))
        .collect();
    assert!(rules.len() > 10);
    let mut faults = Vec::new();
    for Fence { place, label, text } in rules {
        let stage = label.get(1).unwrap_or_else(|| panic!("{place} names no stage"));
        sandbox.write(&format!("w/{stage}.rules"), text);
        let run = sandbox.run(&["check", "w", "--stage", stage, "--json"]);
        let report: serde_json::Value = serde_json::from_str(&run.stdout).expect(&place);
        let findings = report["findings"].as_array().unwrap().iter();
        let errors = findings.filter(|it| it["kind"] == "syntax" && it["severity"] == "error");
        faults
            .extend(errors.map(|error| format!("{place}+{}: {}", error["line"], error["message"])));
        sandbox.write(&format!("w/{stage}.rules"), "");
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Follows a page in a folder that holds the sample corpora, and gives the number of commands run.
/// Each line shown under a `$` command must be in its output, and a `rules STAGE PATH` fence is
/// appended to that file.
fn follow(page: &str) -> usize {
    let sandbox = Sandbox::new();
    sandbox.copy_files(&in_project("corpora/demo"), "corpora/demo");
    let (mut folder, mut commands) = (sandbox.path(""), 0);
    for Fence { place, label, text } in fences(&in_project(page)) {
        match &label[..] {
            [kind, _, path] if kind == "rules" => {
                let before = fs::read_to_string(folder.join(path)).unwrap_or_default();
                let gap = if before.is_empty() { "" } else { "\n" };
                fs::write(folder.join(path), before + gap + &text).unwrap();
            }
            [kind] if kind == "console" => {
                for step in format!("\n{text}").split("\n$ ").skip(1) {
                    let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                    let output = perform(&sandbox, &mut folder, command, &place);
                    for line in shown.lines().filter(|line| line.trim() != "...") {
                        assert_shows(
                            &output,
                            &[&line.split_whitespace().collect::<Vec<_>>().join(" ")],
                        );
                    }
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    commands
}

/// Runs `cd DIR`, `rulebench ...` or `echo TEXT | rulebench ...`, and gives all that it printed.
fn perform(sandbox: &Sandbox, folder: &mut PathBuf, command: &str, place: &str) -> String {
    let parts = shell_words::split(command).unwrap();
    let parts: Vec<&str> = parts.iter().map(String::as_str).collect();
    let (input, arguments) = match parts.split(|part| *part == "|").collect::<Vec<_>>()[..] {
        [["cd", name]] => {
            folder.push(name);
            return String::new();
        }
        [["rulebench", arguments @ ..]] => (String::new(), arguments),
        [["echo", text @ ..], ["rulebench", arguments @ ..]] => (text.join(" ") + "\n", arguments),
        _ => panic!("{place}: cannot run `{command}`"),
    };
    sandbox.write("standard-input", input);
    let input = fs::File::open(sandbox.path("standard-input")).unwrap();
    let output = sandbox.command(arguments).current_dir(folder).stdin(input).output().unwrap();
    let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    let may_fail = arguments.iter().any(|flag| ["--strict", "--fail-if-worse"].contains(flag));
    let is_fine = output.status.success() || may_fail && output.status.code() == Some(1);
    assert!(is_fine, "{place}: `{command}` failed: {printed}");
    printed
}

#[test]
fn the_tutorial_runs_as_shown() {
    assert!(follow("docs/tutorial.md") >= 3);
}

#[test]
fn the_page_for_teams_runs_as_shown() {
    assert!(follow("docs/teams.md") >= 3);
}

#[test]
fn every_command_is_in_the_manual() {
    let page = fs::read_to_string(in_project("docs/commands.md")).unwrap();
    for name in command_names(&Sandbox::new()) {
        assert_shows(&page, &[&format!("`{name}`")]);
    }
}
