//! `apply` as a filter.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use super::*;

const APPLY: &str = "apply w --stage tagging --model none --from";

fn apply(sandbox: &Sandbox, flags: &str, input: &str) -> Run {
    sandbox.run_with_input(&words(&format!("{APPLY} {flags}")), input)
}

fn spawn(sandbox: &Sandbox, flags: &str) -> Child {
    let mut command = sandbox.command(&words(&format!("{APPLY} {flags}")));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn each_line_gives_one_record_and_given_tags_are_kept() {
    let sandbox = rule_base(NOUN_RULE);
    let output = |flags, input| apply(&sandbox, flags, input).stdout;
    assert_eq!(output("words", "的 工作\r\n\n工作"), "的/u 工作/n\n\n工作/v\n");
    assert_eq!(output("words --no-rules", "的 工作\n"), "的/u 工作/v\n");
    assert_eq!(output("tagged", "的/x 工作/y\n"), "的/x 工作/y\n");
    assert_eq!(output("words --to jsonl", "好\n"), "{\"words\":[\"好\"],\"tags\":[\"a\"]}\n");
    assert_eq!(output("words", ""), "");
}

#[test]
fn a_legacy_encoding_is_named() {
    let run = rule_base("").run_with_input(&words(&format!("{APPLY} words")), b"\xba\xc3\n");
    assert_eq!(run.stdout, "好/a\n");
    assert_shows(&run.stderr, &["<stdin>: segmented text, GBK", "--encoding settles it"]);
}

#[test]
fn conllu_keeps_all_that_is_not_asked_for() {
    let row = |tag| format!("# id = 7\n1\t好\t好\t{tag}\tJJ\t_\t_\t_\t_\tNote=1\n\n");
    assert_eq!(apply(&rule_base(""), "conllu --to conllu", &row("_")).stdout, row("a"));
}

#[test]
fn conllu_has_its_tags_where_the_gold_has_them() {
    let row = |tag| format!("1\t好\t_\t_\t{tag}\t_\t_\t_\t_\t_\n\n");
    let sandbox = Sandbox::with_rules("gold.conllu", &row("JJ").repeat(5), "tagging", "");
    assert_eq!(apply(&sandbox, "conllu --to conllu", &row("_")).stdout, row("JJ"));
    assert_eq!(apply(&sandbox, "conllu", &row("VA")).stdout, "好/VA\n");
}

#[test]
fn a_rule_base_with_no_tags_says_so_once() {
    let sandbox = Sandbox::with_rules("gold.txt", &"他 的 工作 好\n".repeat(5), "tagging", "");
    let run = apply(&sandbox, "words", "他 好\n工作 好\n");
    assert_refused(&run, "there are no tags to give");
    assert_eq!(run.stderr.matches("error").count(), 1, "{}", run.stderr);
}

#[test]
fn order_is_kept_on_any_number_of_threads() {
    let sandbox = rule_base(NOUN_RULE);
    let input: String = (0..3000).map(|number| format!("{number} 的 工作\n")).collect();
    sandbox.write("input.txt", input);
    let [one, many] = ["1", "4"].map(|threads| {
        let mut command = sandbox.command(&words(&format!("{APPLY} words input.txt")));
        String::from_utf8(command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout)
            .unwrap()
    });
    assert_eq!(one, many);
    let numbers = many.lines().map(|line| line.split('/').next().unwrap().parse::<u32>().unwrap());
    assert!(numbers.eq(0..3000));
}

#[test]
fn a_line_is_answered_before_the_next_is_read() {
    let sandbox = rule_base(NOUN_RULE);
    let mut child = spawn(&sandbox, "words");
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("的 工作", "的/u 工作/n"), ("好", "好/a")] {
        writeln!(input, "{question}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_is_success() {
    let sandbox = rule_base(NOUN_RULE);
    sandbox.write("input.txt", "他 的 工作 好\n".repeat(20_000));
    let mut child = spawn(&sandbox, "words input.txt");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn a_malformed_line_is_named_and_the_others_still_line_up() {
    let (sandbox, input) = (rule_base(""), "他/r 好/a\n他/r 好 的/u\n我/r\n");
    let run = apply(&sandbox, "tagged", input);
    assert_refused(&run, "<stdin>:2");
    assert_eq!(run.stdout, "他/r 好/a\n\n我/r\n");
    let run = apply(&sandbox, "tagged --strict-input", input);
    assert_refused(&run, "<stdin>:2");
    assert_eq!(run.stdout, "他/r 好/a\n");
}
