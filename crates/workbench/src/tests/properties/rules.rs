//! The rule language and each stage's part of it, from the rules that ship.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rulebench_engine::{Engine, Model, RuleBook};
use rulebench_rules::RuleFile;
use rulebench_text::seeded;

use super::mutation::{mutate, mutations};
use crate::{OpenOptions, StageKind, Workspace};

/// How many gold sentences a fuzzed rule is run on.
const SENTENCES: usize = 3;

fn rule_base(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../rulebases").join(name)
}

pub static DEMO: LazyLock<Arc<Engine>> = LazyLock::new(|| {
    let engine =
        Workspace::open(&rule_base("demo"), OpenOptions::default()).unwrap().engine().clone();
    for stage in StageKind::all() {
        let (program, cases) =
            (engine.compile(stage, &RuleBook::default(), Model::None), engine.gold_cases(stage));
        cases.iter().take(SENTENCES).for_each(|case| drop(program.judge(case, None)));
    }
    engine
});

/// Each shipped rule with its stage, and the text before its file's first rule, where sets are.
static SHIPPED: LazyLock<Vec<(StageKind, String, String)>> = LazyLock::new(|| {
    let rules_of = |(name, stage): (&str, StageKind)| {
        let text = std::fs::read_to_string(rule_base(name).join(format!("{stage}.rules")));
        let file = RuleFile::parse(&text.unwrap_or_default());
        let preamble =
            &file.source()[..file.rules().first().map_or(0, |rule| rule.span.start as usize)];
        let uncommented =
            |text: &str| text.lines().filter(|line| !line.starts_with('#')).join("\n") + "\n";
        file.rules()
            .iter()
            .map(|rule| (stage, uncommented(preamble), uncommented(file.text(rule))))
            .collect_vec()
    };
    let folders = rule_base("").read_dir().unwrap().flatten().filter(|it| it.path().is_dir());
    let names =
        folders.map(|folder| folder.file_name().into_string().unwrap()).sorted().collect_vec();
    names
        .iter()
        .map(String::as_str)
        .cartesian_product(StageKind::all())
        .flat_map(rules_of)
        .collect()
});

fn shipped_rule() -> impl Strategy<Value = &'static (StageKind, String, String)> {
    any::<Index>().prop_map(|index| index.get(&SHIPPED))
}

proptest! {
    #![proptest_config(seeded!(300))]

    #[test]
    fn layout_and_comments_do_not_change_a_rule(
        (_, sets, rule) in shipped_rule(), line_end in select(&["\r\n", " \t\n", "\n\n", " # RULE \"(\n", "\n\u{3000}"][..]),
    ) {
        let [plain, other] = ["\n", line_end].map(|end| RuleFile::parse(&format!("{sets}{}", rule.replace('\n', end))));
        let meaning = |file: &RuleFile| file.rules().iter().map(|rule| (rule.id, rule.fingerprint, rule.examples.len())).collect_vec();
        prop_assert_eq!(meaning(&plain), meaning(&other));
    }

    #[test]
    fn a_fuzzed_rule_runs_or_is_reported_and_never_harms_the_next((stage, sets, rule) in shipped_rule(), mutations in mutations()) {
        let fuzzed = String::from_utf8_lossy(&mutate(rule, &mutations)).into_owned();
        let sound = format!("RULE the-next\n{}", rule.split_once('\n').unwrap().1);
        // A rule that has lost its header is part of what precedes it, which must not be a set.
        let source = format!("{sets}RULE the-last OFF\n{fuzzed}\n\n{sound}");
        let compile = |source: &str| DEMO.compile(*stage, &RuleBook::default().with(*stage, source), Model::None);
        let program = compile(&source);
        for diagnostic in program.diagnostics() {
            prop_assert!(source.get(diagnostic.span.range()).is_some(), "{:?} in {}", diagnostic, source);
        }
        let runs_the_next = |order: Vec<rulebench_rules::RuleId>| order.iter().any(|id| id.as_str() == "the-next");
        let runs_alone = runs_the_next(compile(&format!("{sets}{sound}")).running_order());
        prop_assert!(!runs_alone || runs_the_next(program.running_order()), "{}", source);
        for case in DEMO.gold_cases(*stage).iter().take(SENTENCES) {
            let outcome = program.judge(case, None);
            outcome.firings.iter().filter(|it| it.verdict.is_judged()).for_each(|it| drop(program.excerpt_firing(case, &outcome, it)));
        }
    }
}
