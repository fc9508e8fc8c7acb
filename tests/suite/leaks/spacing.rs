//! Segmentation is judged only on spacing that the gold records.

use itertools::Itertools;

use super::*;
use crate::terminal::console::Console;

const HYPHENS: &str = "RULE hyphens\nFORM /[a-z]+-[a-z]+/\n";
const REASON: &str = "does not record the original spacing";
/// `+` joins words that the text writes with no space.
const SENTENCES: [&str; 4] = [
    "She sent an e-mail+.",
    "It is a well+-+known town+.",
    "We do+n't like long+-+term plans+.",
    "They took a part+-+time job+.",
];

fn conllu(marks_spacing: bool) -> String {
    let block = |sentence: &str| {
        let row = |(id, word): (usize, &str)| {
            let misc = if word.ends_with('+') && marks_spacing { "SpaceAfter=No" } else { "_" };
            format!("{id}\t{}\t_\tX\t_\t_\t_\t_\t_\t{misc}\n", word.trim_end_matches(['+', ' ']))
        };
        (1..).zip(sentence.split_inclusive(['+', ' '])).map(row).join("") + "\n"
    };
    SENTENCES.map(block).concat()
}

fn listed(suffix: &str) -> String {
    let line = |it: &str| it.split(['+', ' ']).map(|word| format!("{word}{suffix}")).join(" ");
    SENTENCES.map(line).join("\n")
}

fn with_hyphens(name: &str, gold: &str) -> Sandbox {
    Sandbox::with_rules(name, gold, "segmentation", HYPHENS)
}

#[test]
fn recorded_spacing_judges_a_rule_and_invented_spacing_does_not() {
    let recorded = with_hyphens("gold.conllu", &conllu(true));
    assert_has(&recorded.scores("segmentation", &[]), "hyphens 1/4 ");
    assert!(!said(&recorded, "score w").contains(REASON));
    for (name, gold) in
        [("tagged.txt", listed("/X")), ("words.txt", listed("")), ("old.conllu", conllu(false))]
    {
        let sandbox = with_hyphens(name, &gold);
        assert_has(&sandbox.scores("segmentation", &[]), "hyphens 0/0 ");
        assert_has(&said(&sandbox, "score w"), &format!("warning: ../{name} {REASON}"));
        assert_has(&sandbox.output(&words("query w town")), "town");
        sandbox.output(&["gold", "show", "w", &format!("{name}:1")]);

        recorded.write(name, gold);
        let refusal = recorded.run(&["eval", "w", "--stage", "segmentation", "--gold", name]);
        assert!(refusal.code == 2 && refusal.stderr.contains(REASON), "{}", refusal.stderr);
    }
}

#[test]
fn the_words_of_such_gold_are_still_known() {
    let sandbox = Sandbox::with_rules("words.txt", &listed(""), "segmentation", "");
    let run = sandbox.run_with_input(&words("apply w --stage segmentation"), "an e-mail, then\n");
    assert_eq!(run.stdout, "an e-mail , then\n");
    assert!(!run.stderr.contains("neither rules nor gold"));
}

#[test]
fn init_and_the_screen_say_why() {
    let sandbox = with_hyphens("gold.txt", &listed("/X"));
    let told = said(&sandbox, "init other --gold gold.txt");
    assert!(told.contains("can judge tagging\n") && told.contains(REASON), "{told}");
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for(REASON).press("1o").wait_for("so it cannot judge");
}

#[test]
fn chinese_is_judged_in_any_format_with_its_stray_lines() {
    let gold = tagged(0..20) + "OK/nx ,/w go/nx\n";
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "segmentation", "");
    assert_eq!(eval(&sandbox, "segmentation")["sentences"], 21);
}
