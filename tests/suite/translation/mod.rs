//! Tests of transfer, synthesis and `translate`.

mod choice;
mod real;
mod rewriting;
mod scores;
mod shipped;
mod synthesis;

use crate::support::Sandbox;

const LEXICON: &str = "\
word\tpos\tenglish\tsem
我\tr\tI\thuman
他\tr\the\thuman
红\ta\tred\t
大\ta\tbig\t
书\tn\tbook\ttext
苹果\tn\tapple\tfood
猫\tn\tcat\tanimal
家\tn\thome\tplace
在\tp\tat\t
看\tv\tread|look\t
吃\tv\teat\t
不\td\tnot\t
常\td\toften\t
了\tu\t\t
。\tw\t.\t
";

const GRAMMAR: &str = "\
SET start = s
RULE noun-phrase
np -> a* !(n|r)
RULE preposition
pp -> !p np
RULE clause
s -> subject:np (d|pp)* !v u? object:np? w?
";

/// The rule base `w`, from Chinese to English, with a small lexicon and grammar and `pairs` as gold.
fn with_pairs(pairs: &str) -> Sandbox {
    with_manifest(&[("pairs.tsv", "", pairs)], "")
}

/// Each corpus is a file name, its domain if any, and its text.
fn with_manifest(corpora: &[(&str, &str, &str)], settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut gold = String::new();
    for (name, domain, text) in corpora.iter().filter(|(_, _, text)| !text.is_empty()) {
        sandbox.write(&format!("w/{name}"), text);
        let domain =
            if domain.is_empty() { String::new() } else { format!(", domain: {domain:?}") };
        gold += &format!("(path: {name:?}{domain}),");
    }
    let manifest = format!(
        r#"(version: 1, languages: (source: "zh", target: "en"), gold: [{gold}],
            lexicons: [(path: "lexicon.tsv")], settings: (translation: ({settings})))"#
    );
    sandbox.write("w/rulebase.ron", manifest);
    sandbox.write("w/lexicon.tsv", LEXICON);
    sandbox.write("w/analysis.rules", GRAMMAR);
    sandbox
}

fn translate(sandbox: &Sandbox, options: &[&str], text: &str) -> String {
    sandbox.filter(&[&["translate", "w"], options].concat(), text).trim_end().to_owned()
}
