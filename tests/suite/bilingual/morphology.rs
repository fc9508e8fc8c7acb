use super::{ENGLISH_EXCEPTIONS, ENGLISH_MORPHOLOGY, refusal, run, with_terms};
use crate::support::Sandbox;

const GOLD: &str = "\
walk\twalked\tV;PST
try\ttried\tV;PST
play\tplayed\tV;PST
stop\tstopped\tV;PST
sing\tsang\tV;PST
";

fn with_rules(gold: &str, rules: &str) -> Sandbox {
    Sandbox::with_rules("gold", gold, "morphology", rules)
}

/// `words` is like `go V;PST, cat N;PL`.
fn inflect(sandbox: &Sandbox, words: &str) -> String {
    let input = words.replace(", ", "\n").replace(' ', "\t");
    let forms =
        sandbox.filter(&["apply", "w", "--stage", "morphology", "--from", "lemmas"], &input);
    forms.lines().collect::<Vec<_>>().join(", ")
}

#[test]
fn rules_are_scored_by_the_forms_that_they_make() {
    let rules = "RULE y\n(V;PST) *y -> *ied\nRULE ed\n(V;PST) * -> *ed\n\
                 RULE twice\n(V;PST) * -> *~ed INSTEAD IF suffix=op\nRULE late\n(V;PST) * -> *t\n";
    let sandbox = with_rules(GOLD, rules);
    assert_eq!(
        sandbox.scores("morphology", &[]),
        "y 1/2 gain 0 below_threshold\ned 1/3 gain 1 below_threshold\n\
         twice 1/1 gain 1 thin\nlate 0/0 gain 0 never_fires\n"
    );
    let error = &sandbox.json(&["errors", "w", "y"])["errors"][0];
    assert_eq!([&error["got"], &error["gold"]], ["plaied", "played"]);
    assert_eq!(error["line"], 3);
}

#[test]
fn exceptions_come_first_then_the_golds_forms_then_the_rules() {
    let sandbox = with_rules(GOLD, "RULE ed\n(V;PST) * -> *ed\n");
    sandbox.write("w/exceptions.tsv", "go\twent\tV;PST\ngo\tgone\tV;V.PTCP;PST\n");
    assert_eq!(
        inflect(&sandbox, "go V;PST, go PST;V.PTCP;V, sing V;PST, jump V;PST, jump V;NFIN"),
        "went, gone, sang, jumped, jump"
    );
    sandbox.write("w/exceptions.tsv", "go\twent\tV;PST\nbe was\n");
    assert!(refusal(&sandbox, "score w").contains("exceptions.tsv:2"));
}

/// The line and message of each remark that `check` makes on `exceptions`, under the English rules.
fn remarks(exceptions: &str) -> Vec<String> {
    let sandbox = with_terms("");
    sandbox.write("w/exceptions.tsv", exceptions);
    let report = sandbox.json(&["check", "w", "--stage", "morphology"]);
    let remark = |it: &serde_json::Value| {
        assert!(it["file"].as_str().unwrap().ends_with("exceptions.tsv"), "{it}");
        format!("{}: {}", it["line"], it["message"].as_str().unwrap())
    };
    report["findings"].as_array().unwrap().iter().map(remark).collect()
}

#[test]
fn check_finds_misspelt_features_and_swapped_columns_among_the_exceptions() {
    let slips = "dive\tdove\tV;PTS\nV;PST\tslay\tslew\nslay\tVBD\tslew\n\
                 shod\tshoe\tV;PST\nshoe\tshodden\tV;V.PTCP;PST\nlynxes\tlynx\tN;PL\n";
    let columns = "the columns are lemma, form, features";
    assert_eq!(
        remarks(&format!("{slips}{ENGLISH_EXCEPTIONS}")),
        [
            "1: no rule, set or gold has the feature `PTS`; did you mean `PST`?".to_owned(),
            format!("2: no rule, set or gold has the feature `slew`; {columns}"),
            format!("3: no rule, set or gold has the feature `slew`; {columns}"),
            format!("4: `shod` looks like a form of `shoe`; {columns}"),
            format!("6: `lynxes` looks like a form of `lynx`; {columns}"),
        ]
    );
}

#[test]
fn a_treebank_is_gold_and_rules_see_the_neighbours_lemmas() {
    let gold = "1\tAn\ta\tDET\t_\tDefinite=Ind\t2\tdet\t_\t_\n\
                2\towl\towl\tNOUN\t_\tNumber=Sing\t3\tnsubj\t_\t_\n\
                3\thoots\thoot\tVERB\t_\tNumber=Sing|Person=3\t0\troot\t_\t_\n";
    let rules = "RULE an\na -> an IF [+1].prefix=o\nRULE s\n(VERB;Person=3) * -> *s\n";
    let scores = with_rules(gold, rules).scores("morphology", &[]);
    assert_eq!(scores, "an 1/1 gain 1 thin\ns 1/1 gain 1 thin\n");
}

#[test]
fn heads_and_rhymes_inflect_by_analogy() {
    let gold = "rewrite\trewrote\tV;PST\nsing\tsang\tV;PST\ninvite\tinvited\tV;PST\n";
    let rules = "RULE head\n(V) * -> HEAD IF %modifier=out\nRULE rhyme\n(V) * -> RHYME IF rhyme=5\n\
                 RULE d\n(V) *e -> *ed\n";
    assert_eq!(
        inflect(&with_rules(gold, rules), "outsing V;PST, overwrite V;PST, unite V;PST"),
        "outsang, overwrote, united"
    );
}

#[test]
fn another_language_is_learned_from_templates() {
    let stems = ["mach", "arbeit", "sag", "kauf", "wart", "lach", "leb", "rett", "spiel", "test"];
    let row = |stem: &str| {
        let ending = if stem.ends_with('t') { "et" } else { "t" };
        format!("{stem}en\t{stem}st\tV;2;SG\n{stem}en\tge{stem}{ending}\tV.PTCP;PST\n")
    };
    let sandbox = with_rules(&stems.map(row).concat(), "");
    run(&sandbox, "learn w --stage morphology --accept");
    assert_eq!(inflect(&sandbox, "hoffen V;2;SG, hoffen V.PTCP;PST"), "hoffst, gehofft");
}

#[test]
fn a_bad_rule_is_reported_and_the_others_run() {
    let sandbox = with_rules(GOLD, "RULE half\n(V) *y -> ied\nRULE ed\n(V;PST) * -> *ed\n");
    let checked = sandbox.run(&["check", "w"]);
    assert!((checked.stdout + &checked.stderr).contains("the stem `*` is on one side only"));
    assert_eq!(inflect(&sandbox, "jump V;PST"), "jumped");
}

#[test]
fn the_english_rules_take_three_notations_and_run_in_reverse() {
    let sandbox = with_terms("");
    assert_eq!(
        inflect(&sandbox, "stop VBD, try V;3;SG;PRS, city NOUN|Number=Plur, big JJR, be V;PL;PST"),
        "stopped, tries, cities, bigger, were"
    );
    for (form, lemma) in [("stopping", "stop "), ("outswam", "outswim "), ("mice", "mouse ")] {
        let shown = run(&sandbox, &format!("lexicon show w {form}"));
        assert!(shown.split(" as a form").nth(1).unwrap().contains(lemma), "{shown}");
    }
}

#[test]
fn only_a_word_with_letters_is_shown_inflected() {
    let sandbox = super::with_lexicon(["zh", "en"], "word\tpos\ncat\tn\n猫\tn\n。\tw\n42\tm\n", "");
    for (word, has_forms) in [("cat", true), ("。", false), ("42", false), ("猫", false)] {
        let shown = run(&sandbox, &format!("lexicon show w {word}"));
        assert_eq!(shown.contains("Forms of"), has_forms, "{shown}");
    }
}

#[test]
fn the_built_in_rule_bases_have_the_same_english() {
    for name in ["zh-en", "en-zh"] {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("rulebases").join(name);
        let read = |file| std::fs::read_to_string(folder.join(file)).unwrap();
        assert!(read("morphology.rules") == ENGLISH_MORPHOLOGY, "{name} has other rules");
        assert!(read("exceptions.tsv") == ENGLISH_EXCEPTIONS, "{name} has other exceptions");
    }
}
