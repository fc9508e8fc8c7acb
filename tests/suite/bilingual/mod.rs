//! Tests of alignment, equivalents, the memory and morphology.

mod alignment;
mod counting;
mod equivalents;
mod memory;
mod morphology;
mod real;

use crate::support::Sandbox;

const ENGLISH_MORPHOLOGY: &str = include_str!("../../../rulebases/demo/morphology.rules");
const ENGLISH_EXCEPTIONS: &str = include_str!("../../../rulebases/demo/exceptions.tsv");

const TERMS: &str = "\
猫\tcat
狗\tdog
鱼\tfish
睡\tsleep
吃\teat
跑\trun
病毒\tvirus|malware
出现\tappear
放弃\tgive up
汽车\tcoach|car
教练\tcoach
";

/// The rule base `w`, with English morphology and `lexicon`.
fn with_lexicon(languages: [&str; 2], lexicon: &str, settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let [source, target] = languages;
    let manifest = format!(
        r#"(version: 1, languages: (source: "{source}", target: "{target}"),
            lexicons: [(path: "lexicon.txt")], settings: (memory: ({settings})))"#
    );
    sandbox.write("w/rulebase.ron", manifest);
    sandbox.write("w/lexicon.txt", lexicon);
    sandbox.write("w/morphology.rules", ENGLISH_MORPHOLOGY);
    sandbox.write("w/exceptions.tsv", ENGLISH_EXCEPTIONS);
    sandbox
}

/// The rule base `w`, from Chinese to English, with the memory's `settings`.
fn with_terms(settings: &str) -> Sandbox {
    with_lexicon(["zh", "en"], TERMS, settings)
}

/// The output of a command that must succeed. Its arguments hold no spaces.
fn run(sandbox: &Sandbox, command: &str) -> String {
    sandbox.output(&command.split(' ').collect::<Vec<_>>())
}

/// What a command that must fail says.
fn refusal(sandbox: &Sandbox, command: &str) -> String {
    let run = sandbox.run(&command.split(' ').collect::<Vec<_>>());
    assert_eq!(run.code, 2, "{command}: {}{}", run.stdout, run.stderr);
    run.stderr
}

fn learn(sandbox: &Sandbox, text: &str, domain: &str, date: &str) -> String {
    sandbox.write("text", text);
    run(sandbox, &format!("memory learn w text --domain {domain} --date {date}"))
}

fn texts(values: &serde_json::Value, field: Option<&str>) -> Vec<String> {
    let values = values.as_array().into_iter().flatten();
    values.map(|it| field.map_or(it, |field| &it[field]).as_str().unwrap().to_owned()).collect()
}

/// The equivalents that `domain` attests for `word`, the best first.
fn order(sandbox: &Sandbox, word: &str, domain: &str) -> Vec<String> {
    texts(&sandbox.json(&["lexicon", "show", "w", word])["preferences"][domain], Some("text"))
}

/// The state and count on the line of `memory.tsv` that starts with `cells`.
fn entry(sandbox: &Sandbox, cells: &[&str]) -> String {
    let (memory, start) = (sandbox.read("w/memory.tsv"), cells.join("\t") + "\t");
    let rest = memory.lines().find_map(|line| line.strip_prefix(&start));
    rest.map_or("absent".to_owned(), |rest| rest.split('\t').take(2).collect::<Vec<_>>().join(" "))
}
