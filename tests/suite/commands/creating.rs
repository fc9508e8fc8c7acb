//! `init`, `add`, the manifest, and opening with no subcommand.

use std::fs;

use super::*;

#[test]
fn init_says_what_it_detected_and_the_rule_base_moves_with_its_corpus() {
    let sandbox = Sandbox::new();
    sandbox.write("old/gold.txt", gold());
    let run = sandbox.run(&words("init old/w --gold old/gold.txt"));
    assert_shows(&run.stderr, &["word/TAG, UTF-8, 30 sentences", "judge segmentation, tagging"]);
    assert_shows(&sandbox.read("old/w/templates.ron"), &["tagging: [", "\"[-1].pos\""]);
    fs::rename(sandbox.path("old"), sandbox.path("new")).unwrap();
    assert_shows(&sandbox.output(&words("score new/w --stage tagging")), &["on 30 sentences"]);
}

#[test]
fn parallel_text_gives_the_languages_and_a_lower_threshold() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs.tsv", "他在工作\the is at work\n");
    sandbox.output(&words("init w --gold pairs.tsv"));
    assert_shows(&sandbox.read("w/rulebase.ron"), &["transfer: (threshold: 0.5,"]);
    let stats = sandbox.json(&words("corpus stats pairs.tsv"));
    let languages = serde_json::json!({ "source": "zh", "target": "en" });
    assert_eq!(stats["files"][0]["languages"], languages);
}

#[test]
fn init_overwrites_nothing_and_leaves_nothing_when_it_fails() {
    let sandbox = rule_base(NOUN_RULE);
    assert_refused(&sandbox.run(&words("init w --gold gold.txt")), "already");
    assert_refused(&sandbox.run(&words("init x --gold gold.txt missing.txt")), "missing.txt");
    for twice in ["init x --raw gold.txt ./gold.txt", "init x --gold gold.txt --dev gold.txt"] {
        assert_refused(&sandbox.run(&words(twice)), "gold.txt is named twice");
    }
    assert_refused(&sandbox.run(&words("init x --from nothing")), "zh-pku");
    assert_refused(&sandbox.run(&words("init x --gold .")), "would hold the rule base");
    assert_refused(&sandbox.run(&words("init x --source Chinese")), "a language code");
    assert_refused(
        &sandbox.run(&words("init --gold gold.txt x")),
        "rulebench init <DIR> [OPTIONS]",
    );
    assert!(!sandbox.path("x").exists());
    sandbox.write("x/tagging.rules", NOUN_RULE);
    assert_refused(&sandbox.run(&words("init x --from zh-pku")), "tagging.rules is in the way");
    assert_eq!(sandbox.read("x/tagging.rules"), NOUN_RULE);
}

#[test]
fn a_copy_of_a_built_in_rule_base_takes_the_given_gold_in_place_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("gold.txt", gold());
    sandbox.output(&words("init w --gold gold.txt --from zh-pku"));
    assert!(sandbox.read("w/tagging.rules").contains("RULE"));
    assert_shows(&sandbox.output(&words("score w --stage tagging")), &["on 30 sentences"]);
    assert!(!sandbox.path("w/corpora/demo/tagged.txt").exists());
}

#[test]
fn with_no_folder_the_rule_base_here_is_opened_or_else_a_lasting_copy_of_the_demo() {
    let sandbox = rule_base(NOUN_RULE);
    let here = sandbox.command(&[]).current_dir(sandbox.path("w")).output().unwrap();
    assert_shows(&String::from_utf8_lossy(&here.stdout), &["on 30 sentences", "noun"]);
    assert_shows(&sandbox.output(&[]), &["tagging: accuracy", "below_threshold"]);
    sandbox.write("xdg_data_home/rulebench/demo/tagging.rules", RASH_RULE);
    assert_shows(&sandbox.output(&[]), &["rash"]);
}

#[test]
fn what_is_not_a_rule_base_is_explained() {
    let sandbox = rule_base("");
    assert_refused(&sandbox.run(&["gold.txt"]), "rulebench init gold-rules --gold gold.txt");
    assert_refused(&sandbox.run(&["scoer"]), "did you mean `score`?");
    assert_refused(&sandbox.run(&words("score .")), "has no rulebase.ron");
    assert_refused(&sandbox.run(&words("score w/rulebase.ron")), "name the rule base's folder");
    fs::remove_file(sandbox.path("gold.txt")).unwrap();
    assert_refused(&sandbox.run(&words("score w")), "rulebase.ron names ../gold.txt");
}

#[test]
fn a_faulty_manifest_is_refused_with_its_line() {
    let sandbox = rule_base("");
    for (manifest, cause) in [
        ("(\n  version: 1,\n  glod: [],\n)", "rulebase.ron:3:"),
        ("(version: 1, stages: {tagging: (threshold: 80.0)})", "from 0 to 1"),
        ("(gold: [])", "no format version"),
        ("", "rulebase.ron:1:"),
    ] {
        sandbox.write("w/rulebase.ron", manifest);
        assert_refused(&sandbox.run(&words("score w")), cause);
    }
}

#[test]
fn malformed_gold_is_listed_and_strict_input_refuses_it() {
    let sandbox = rule_base(NOUN_RULE);
    sandbox.write("gold.txt", gold() + "他/r 没有标记 好/a\n");
    let run = sandbox.run(&words("score w"));
    assert_eq!(run.code, 0);
    assert_shows(&run.stderr, &["gold.txt:31", "skipped 1 malformed"]);
    assert_refused(&sandbox.run(&words("score w --strict-input")), "gold.txt:31");
}

#[test]
fn gold_in_another_tag_set_gets_a_warning_until_the_manifest_maps_it() {
    let sandbox = rule_base(NOUN_RULE);
    let expected = sandbox.scores("tagging", &[]);
    sandbox.write("gold.txt", gold().replace("/n", "/NOUN").replace("/v", "/VERB"));
    assert_shows(&sandbox.run(&words("score w")).stderr, &["tag set does not match", "tag_map"]);
    let mapped = "version: 1, tag_map: {\"NOUN\": \"n\", \"VERB\": \"v\"},";
    sandbox.write("w/rulebase.ron", sandbox.read("w/rulebase.ron").replace("version: 1,", mapped));
    assert!(!sandbox.run(&words("score w")).stderr.contains("warning"));
    assert_eq!(sandbox.scores("tagging", &[]), expected);
}

#[test]
fn an_added_lexicon_gives_rules_its_features() {
    let sandbox = rule_base("RULE noun\nv -> n IF [-1].kind=link\n");
    sandbox.write("words.csv", "word,pos,kind\n的,u,link\n");
    sandbox.output(&words("add w --lexicon words.csv"));
    assert_eq!(sandbox.scores("tagging", &["--model", "none"]), "noun 10/10 gain 10 ok\n");
    assert_refused(&sandbox.run(&words("add w --lexicon words.csv")), "already");
}

#[test]
fn a_lexicons_format_and_encoding_can_be_given_and_are_kept() {
    let sandbox = rule_base("");
    // 中 in Big5, which is also a character of GBK.
    sandbox.write("words.txt", b"\xa4\xa4 3\n");
    sandbox.output(&words("add w --lexicon words.txt --encoding big5 --lexicon-format list"));
    assert_shows(&sandbox.run(&words("score w")).stderr, &["words.txt: word list, Big5-HKSCS"]);
}

#[test]
fn files_saved_by_a_windows_editor_are_read_and_keep_their_form() {
    let sandbox = rule_base("");
    let wide = |text: &str| -> Vec<u8> {
        let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    sandbox.write("w/rulebase.ron", wide(&sandbox.read("w/rulebase.ron")));
    sandbox.write("w/tagging.rules", wide(RASH_RULE));
    let added = sandbox.json(&words("repair w rash --accept"))["repairs"][0]["clause"].clone();
    let (saved, mark) = (fs::read(sandbox.path("w/tagging.rules")).unwrap(), wide(""));
    let expected = wide(&format!("\n{RASH_RULE}{}\n", added.as_str().unwrap()));
    assert!(saved.starts_with(&wide("# Repaired")) && saved.ends_with(&expected[mark.len()..]));
}

#[test]
fn adding_files_gives_the_manifest_that_init_would_or_else_changes_nothing() {
    let sandbox = rule_base("");
    sandbox.write("pairs.tsv", "我们在工作。\tWe are working.\n他的工作很好。\tHis job is good.\n");
    let before = sandbox.read("w/rulebase.ron");
    assert_refused(&sandbox.run(&words("add w --gold pairs.tsv missing.txt")), "missing.txt");
    assert_eq!(sandbox.read("w/rulebase.ron"), before);
    sandbox.output(&words("add w --gold pairs.tsv"));
    sandbox.output(&words("init whole --gold gold.txt pairs.tsv"));
    assert_shows(&sandbox.read("w/rulebase.ron"), &["target: \"en\""]);
    assert_eq!(sandbox.read("w/rulebase.ron"), sandbox.read("whole/rulebase.ron"));
}

#[test]
fn sentences_that_the_models_have_seen_are_not_scored_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("data/train.txt", gold());
    sandbox.write("data/dev.txt", gold());
    let warning = "has ../data/dev.txt although ../data is gold";
    assert_shows(&sandbox.run(&words("init w --gold data --dev data/dev.txt")).stderr, &[warning]);
    let run = sandbox.run(&words("eval w --stage tagging --gold data/dev.txt"));
    assert_shows(&run.stderr, &[warning, "data/dev.txt is the rule base's own gold"]);
}

#[test]
fn a_file_that_is_not_what_it_is_taken_for_gets_a_warning() {
    let sandbox = rule_base("");
    sandbox.write("w/tagging.rules.txt", NOUN_RULE);
    sandbox.write("cilin.txt", "Bi07A01= 狗 犬\nBi14A01@ 鱼\n");
    for (line, warning) in [
        ("score w", "tagging.rules.txt is not read"),
        ("apply w --stage tagging gold.txt", "gold.txt is annotated, but is read as plain text"),
        ("apply w --stage dependency", "neither rules nor gold for dependency"),
        ("init x --gold cilin.txt", "cilin.txt looks like a lexicon"),
    ] {
        assert_shows(&sandbox.run(&words(line)).stderr, &[warning]);
    }
}
