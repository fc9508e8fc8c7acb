//! Random grammars leave the same readings as they do in vislcg3.

use std::fs::File;
use std::process::Command;

use itertools::Itertools;

use crate::support::Sandbox;

/// Each word with its tags.
const LEXICON: [(&str, &str); 12] = [
    ("ka", "a"),
    ("kb", "b"),
    ("kc", "c"),
    ("ab", "a b"),
    ("ba", "b a"),
    ("ac", "a c"),
    ("cd", "c d"),
    ("db", "d b"),
    ("abc", "a b c"),
    ("dcb", "d c b"),
    ("Abcd", "a b c d"),
    ("stop", "d"),
];
const TAGS: [&str; 4] = ["a", "b", "c", "d"];
const PREAMBLE: &str = r#"DELIMITERS = "<stop>" ;
LIST A = a ; LIST B = b ; LIST AB = a b ; LIST CD = c d ;
LIST Edge = >>> <<< d ; LIST Start = >>> c ;
LIST Mixed = a "<cd>" ("<abc>" b) ;
SET NotA = (*) - A ; SET Some = AB - ("<ab>") OR CD + ("<.*b>"r) ;
"#;
const TARGETS: [&str; 9] =
    ["A", "B", "AB", "CD", "(c)", "(d)", "NotA", "(\"<abc>\" c)", "AB - (\"<ba>\")"];
const SETS: [&str; 13] = [
    "A",
    "B",
    "AB",
    "CD",
    "Edge",
    "Start",
    "Mixed",
    "NotA",
    "Some",
    "(\"<abcd>\"i)",
    "(\"<k.>\"r)",
    "(\"ab\") OR (c)",
    "(*)",
];

/// A linear congruential generator, so that every run tries the same grammars.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % limit
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Any test that the import neither leaves out nor says that it may differ on.
    fn test(&mut self, links: usize) -> String {
        let (set, other) = (self.pick(&SETS), self.pick(&SETS));
        let negate = self.pick(&["", "", "", "NEGATE "]);
        let (near, far) = (self.pick(&[-2, -1, -1, 0, 1, 1, 2]), self.pick(&[-2, -1, -1, 1, 1, 2]));
        let careful = self.pick(&["", "", "C"]);
        let barrier = self.pick(&["", "BARRIER", "CBARRIER"]);
        let barrier =
            if barrier.is_empty() { String::new() } else { format!(" {barrier} {other}") };
        let test = match self.below(12) {
            0..=3 => format!("{near}{careful} {set}"),
            4 => format!("NOT {near} {set}"),
            5 | 6 => format!("*{far}{careful} {set}{barrier}"),
            7 => format!("**{far}{careful} {set}{barrier}"),
            8 => format!("0*{careful} {set}{barrier}"),
            9 => format!("@{far}{careful} {set}"),
            10 => return format!("NOT *{far} {set}"),
            _ => return format!("NOT *{far} {set} BARRIER {other}"),
        };
        match links > 0 && self.below(3) == 0 {
            true => format!("{negate}{test} LINK {}", self.test(links - 1)),
            false => format!("{negate}{test}"),
        }
    }

    fn rule(&mut self) -> String {
        let contexts = (0..1 + self.below(2)).map(|_| match self.below(8) {
            0 => format!("(({}) OR ({}))", self.test(0), self.test(1)),
            _ => format!("({})", self.test(2)),
        });
        let contexts = { contexts }.join(" ");
        let word_form = self.pick(&["", "", "", "", "\"<abc>\" "]);
        let (keyword, target) = (self.pick(&["SELECT", "REMOVE"]), self.pick(&TARGETS));
        format!("{word_form}{keyword} {target} IF {contexts} ;\n")
    }

    fn grammar(&mut self) -> String {
        let headings = ["BEFORE-SECTIONS", "SECTION", "SECTION", "AFTER-SECTIONS"];
        let part = |heading| format!("{heading}\n{}", (0..3).map(|_| self.rule()).join(""));
        PREAMBLE.to_owned() + &headings.map(part).concat()
    }
}

/// The tags that vislcg3 leaves to each word.
fn left_by_vislcg3(sandbox: &Sandbox) -> Vec<String> {
    let mut command = Command::new("vislcg3");
    command.arg("--grammar").arg(sandbox.path("g.cg3"));
    let output = command.stdin(File::open(sandbox.path("cohorts.txt")).unwrap()).output();
    let output = output.expect("vislcg3 must be installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let readings = |cohort: &str| {
        let lines = cohort.lines().filter(|line| line.starts_with('\t'));
        lines.filter_map(|line| line.split(' ').nth(1)).sorted().join("")
    };
    String::from_utf8(output.stdout).unwrap().split("\"<").skip(1).map(readings).collect()
}

/// The same for rulebench. Its output has one tag for each word, so it is asked about each tag.
fn left_by_rulebench(sandbox: &Sandbox) -> Vec<String> {
    let rules = sandbox.output(&["import", "w", "g.cg3", "--dry-run"]);
    let mut left = vec![String::new(); sandbox.read("words.txt").split_whitespace().count()];
    for tag in TAGS {
        // Where a word still has the tag, it is made to win.
        let reveal = format!("\nRULE reveal LEVEL 9\n(*) THEN KEEP {tag}\n");
        sandbox.write("w/tagging.rules", rules.clone() + &reveal);
        let arguments = "apply w --stage tagging --from words --model none words.txt";
        let tagged = sandbox.output(&arguments.split(' ').collect_vec());
        for (left, token) in left.iter_mut().zip_eq(tagged.split_whitespace()) {
            left.extend(token.ends_with(&format!("/{tag}")).then_some(tag));
        }
    }
    sandbox.write("w/tagging.rules", "");
    left
}

#[test]
#[ignore = "needs vislcg3"]
fn random_grammars_leave_the_readings_that_vislcg3_leaves() {
    let readings =
        LEXICON.iter().flat_map(|(word, tags)| tags.split(' ').map(move |tag| (word, tag)));
    let gold: String = readings.map(|(word, tag)| format!("{word}/{tag} ka/a\n")).collect();
    let (sandbox, mut dice) = (Sandbox::with_rules("gold.txt", &gold, "tagging", ""), Dice(1));
    let sentence = |_| (0..1 + dice.below(9)).map(|_| dice.pick(&LEXICON)).collect_vec();
    let sentences = (0..120).map(sentence).collect_vec();
    let cohort = |(word, tags): &(&str, &str)| {
        let readings = tags.split(' ').map(|tag| format!("\t\"{word}\" {tag}\n"));
        format!("\"<{word}>\"\n{}", { readings }.join(""))
    };
    let stream = sentences.iter().map(|it| it.iter().map(cohort).join("") + "<STREAMCMD:FLUSH>\n");
    sandbox.write("cohorts.txt", { stream }.join(""));
    let lines = sentences.iter().map(|it| it.iter().map(|(word, _)| word).join(" ")).collect_vec();
    sandbox.write("words.txt", lines.join("\n"));
    let places =
        lines.iter().flat_map(|line| (0..line.split(' ').count()).map(move |at| (line, at)));
    let offered: usize = sentences.iter().flatten().map(|(_, tags)| tags.split(' ').count()).sum();
    for grammar in (0..30).map(|_| dice.grammar()) {
        sandbox.write("g.cg3", &grammar);
        let (ours, theirs) = (left_by_rulebench(&sandbox), left_by_vislcg3(&sandbox));
        assert!(theirs.concat().len() < offered, "this grammar removes nothing:\n{grammar}");
        for ((ours, theirs), (line, at)) in ours.iter().zip_eq(&theirs).zip(places.clone()) {
            assert_eq!(ours, theirs, "word {at} of `{line}` under\n{grammar}");
        }
    }
}
