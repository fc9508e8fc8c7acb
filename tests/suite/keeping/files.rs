use std::fs;

use super::*;

const GOLD: &str = "猫/n 睡/v\n他/r 来/n\n";

#[test]
fn an_output_cannot_take_a_name_that_the_rule_base_would_read() {
    let sandbox = Sandbox::with_rules("corpus/a.txt", GOLD, "tagging", "RULE a\nv -> n IF known\n");
    sandbox.write("w/rulebase.ron", sandbox.read("w/rulebase.ron").replace("/a.txt", ""));
    let report = |name| sandbox.run(&["report", "w", "--output", name]);
    for name in [
        "w/corrections.ron",
        "w/../w/Review.ron",
        "w/memory.tsv",
        "w/morphology.rules",
        "w/.drafts/0.ron",
        "corpus/report.html",
    ] {
        let before = fs::read(sandbox.path(name)).ok();
        assert_ends(report(name), 2, "is part of the rule base");
        assert_eq!(fs::read(sandbox.path(name)).ok(), before);
    }
    fs::hard_link(sandbox.path("corpus/a.txt"), sandbox.path("twin")).unwrap();
    if cfg!(unix) {
        assert_ends(report("twin"), 2, "is part of the rule base");
    }
    assert_ends(report("w/report.html"), 0, "wrote");
}

#[test]
fn conflict_markers_are_named_in_any_stored_file() {
    const LEARN: &[&str] = &["learn", "w", "--stage", "tagging", "--model", "none"];
    for (name, arguments, code) in [
        ("rulebase.ron", LEARN, 2),
        ("corrections.ron", LEARN, 2),
        ("review.ron", LEARN, 2),
        ("templates.ron", LEARN, 2),
        ("user-lexicon.tsv", LEARN, 2),
        ("exceptions.tsv", LEARN, 2),
        ("preferences.tsv", LEARN, 2),
        ("memory.tsv", &["memory", "status", "w"], 2),
        ("scores.json", &["score", "w", "--stage", "tagging", "--against", "w/scores.json"], 2),
        ("tagging.rules", &["check", "w", "--stage", "tagging"], 1),
        ("raw.txt", &["gold", "journal", "w"], 0),
    ] {
        let (sandbox, path) = (crate::commands::versions::version_one(), format!("w/{name}"));
        let text = sandbox.read(&path);
        let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
        sandbox.write(&path, format!("{first}\n<<<<<<< HEAD\n{rest}\n=======\n>>>>>>> b\n"));
        assert_ends(sandbox.run(arguments), code, &format!("{name}: line 2 is a conflict marker"));
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;

    use super::*;

    #[test]
    fn a_correction_keeps_hard_links_and_leaves_no_copy() {
        let sandbox = with_gold(GOLD);
        fs::hard_link(sandbox.path("gold"), sandbox.path("twin")).unwrap();
        for (change, first) in [("tag 2 noun", "猫/n 睡/noun\n"), ("join 1", "猫睡/noun\n")] {
            correct(&sandbox, 1, &[change]);
            assert_eq!(sandbox.read("twin"), format!("{first}他/r 来/n\n"));
        }
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
    }

    #[test]
    fn a_correction_keeps_permissions_and_extended_attributes() {
        let sandbox = with_gold(GOLD);
        let gold = sandbox.path("gold");
        fs::set_permissions(&gold, fs::Permissions::from_mode(0o640)).unwrap();
        // Not every file system has them.
        let _ = xattr::set(&gold, "user.origin", b"field notes");
        let state = || (gold.metadata().unwrap().mode(), xattr::get(&gold, "user.origin").ok());
        let before = state();
        assert_ends(correct(&sandbox, 1, &["tag 2 n"]), 0, "corrected");
        assert_eq!(state(), before);
    }

    #[test]
    fn what_is_made_in_a_shared_folder_is_the_groups() {
        let sandbox = with_gold(GOLD);
        fs::set_permissions(sandbox.path("w"), fs::Permissions::from_mode(0o770)).unwrap();
        correct(&sandbox, 1, &["tag 2 n"]);
        for name in ["w/.cache", "w/.cache/corrections.lock", "w/corrections.ron"] {
            assert_eq!(sandbox.path(name).metadata().unwrap().mode() & 0o060, 0o060, "{name}");
        }
    }

    /// Only root can act as two users; for anyone else the test above stands in.
    #[test]
    fn colleagues_take_turns_and_the_owner_stays() {
        const GROUP: u32 = 3000;
        let sandbox = with_gold(GOLD);
        if sandbox.path("gold").metadata().unwrap().uid() != 0 {
            return;
        }
        fs::copy(crate::support::BINARY, sandbox.path("binary")).unwrap();
        for (name, mode) in [("", 0o770), ("w", 0o770), ("gold", 0o660)] {
            chown(sandbox.path(name), Some(1001), Some(GROUP)).unwrap();
            fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(mode)).unwrap();
        }
        for (user, place) in [(1002, "gold:1"), (1001, "gold:2")] {
            let mut command = std::process::Command::new(sandbox.path("binary"));
            command.args(["gold", "correct", "w", place, "tag 2 a"]).current_dir(sandbox.path(""));
            let output = command.envs(sandbox.environment()).uid(user).gid(GROUP).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            assert_eq!(sandbox.path("gold").metadata().unwrap().uid(), 1001);
        }
    }
}
