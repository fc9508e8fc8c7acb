//! Nothing is lost to a full disk, a read-only folder or a bad cache.

use std::fs;

use super::*;

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().display().to_string()).collect();
    names.retain(|name| name != ".cache");
    names.sort();
    names
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;
    use crate::support::BINARY;

    /// `launch` makes a command that runs the binary where it cannot write.
    fn assert_nothing_is_lost(sandbox: &Sandbox, rules: &str, launch: impl Fn() -> Command) {
        let run = |line: &str| {
            let mut command = launch();
            command.current_dir(sandbox.path("")).envs(sandbox.environment());
            command.args(words(line)).output().unwrap()
        };
        let before = names_in(&sandbox.path("w"));
        assert!(run("score w").status.success());
        for line in ["repair w rash --accept", "learn w --stage tagging --accept"] {
            let output = run(line);
            assert_eq!(output.status.code(), Some(2));
            assert_shows(
                &String::from_utf8_lossy(&output.stderr),
                &["cannot save w/tagging.rules"],
            );
            assert_eq!(sandbox.read("w/tagging.rules"), rules);
            assert_eq!(names_in(&sandbox.path("w")), before);
        }
    }

    #[test]
    fn a_disk_that_fills_halfway_through_a_save_leaves_the_old_file_whole() {
        let rules = format!("{}{RASH_RULE}", "# A long preamble.\n\n".repeat(200));
        assert_nothing_is_lost(&rule_base(&rules), &rules, || {
            let mut shell = Command::new("sh");
            shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh", BINARY]);
            shell
        });
    }

    #[test]
    fn a_read_only_folder_is_scored_and_left_as_it_is() {
        const NOBODY: u32 = 65534;
        let sandbox = rule_base(RASH_RULE);
        let allow =
            |name, mode| fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode));
        // Permissions do not bind root, so root runs a copy of the binary as somebody else.
        let is_root = fs::metadata(sandbox.path("w")).unwrap().uid() == 0;
        let copy = sandbox.path("rulebench");
        assert!(Command::new("cp").arg(BINARY).arg(&copy).status().unwrap().success());
        for name in ["", "rulebench", "w"] {
            allow(name, 0o555).unwrap();
        }
        for name in ["gold.txt", "w/rulebase.ron", "w/templates.ron", "w/tagging.rules"] {
            allow(name, 0o644).unwrap();
        }
        assert_nothing_is_lost(&sandbox, RASH_RULE, || {
            let mut command = Command::new(&copy);
            if is_root {
                command.uid(NOBODY).gid(NOBODY);
            }
            command
        });
        allow("", 0o755).and_then(|()| allow("w", 0o755)).unwrap();
    }

    #[test]
    fn a_named_pipe_is_written_to_and_not_replaced() {
        let sandbox = rule_base(RASH_RULE);
        let pipe = sandbox.path("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
        sandbox.output(&words("report w --output pipe"));
        assert!(!sandbox.path("pipe").is_file());
        assert_shows(&reader.join().unwrap(), &["<!DOCTYPE html>"]);
    }
}

#[test]
fn output_never_replaces_a_file_of_the_rule_base() {
    let sandbox = rule_base(RASH_RULE);
    sandbox.write("test.txt", gold());
    sandbox.write("w/memory-sentences.tsv", "");
    for line in [
        "score w --save gold.txt",
        "score w --gold test.txt --save test.txt",
        "report w --output w/tagging.rules",
        "report w --output w/memory-sentences.tsv",
    ] {
        assert_refused(&sandbox.run(&words(line)), "is part of the rule base");
    }
    assert_eq!(
        [sandbox.read("gold.txt"), sandbox.read("w/tagging.rules")],
        [gold(), RASH_RULE.into()]
    );
}

#[test]
fn a_damaged_or_stale_cache_is_rebuilt() {
    let sandbox = Sandbox::new();
    let treebank = include_str!("../../../corpora/demo/dependencies.conllu");
    let sentences: Vec<&str> = treebank.split_inclusive("\n\n").collect();
    sandbox.write("gold.conllu", sentences[..20].concat());
    sandbox.write("test.conllu", sentences[40..60].concat());
    sandbox.output(&words("init w --gold gold.conllu"));
    let measure = || sandbox.output(&words("eval w --stage dependency --gold test.conllu"));
    let expected = measure();
    let cached = names_in(&sandbox.path("w/.cache"));
    assert!(cached.contains(&".gitignore".to_owned()) && cached.len() > 1);
    for name in &cached[1..] {
        let path = sandbox.path(&format!("w/.cache/{name}"));
        let mut bytes = fs::read(&path).unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] ^= 0x55;
        fs::write(path, bytes).unwrap();
    }
    assert_eq!(measure(), expected);

    sandbox.write("gold.conllu", sentences[20..40].concat());
    let over_stale = measure();
    fs::remove_dir_all(sandbox.path("w/.cache")).unwrap();
    sandbox.write("w/.cache", "not even a folder");
    assert_eq!(measure(), over_stale);
    assert_ne!(over_stale, expected);
}

#[test]
fn undoing_an_entry_twice_leaves_a_later_correction_alone() {
    let sandbox = rule_base("");
    let correct = ["gold", "correct", "w", "gold.txt:1", "tag 1 n"];
    for arguments in [&correct[..], &words("gold undo w"), &correct] {
        sandbox.output(arguments);
    }
    assert_refused(&sandbox.run(&words("gold undo w 1")), "undone already");
    assert!(sandbox.read("gold.txt").starts_with("他/n"));
}
