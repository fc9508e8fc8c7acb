//! The smaller languages: queries, corrections to the gold, and Constraint Grammar.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use rulebench_corpus::Amendment;
use rulebench_engine::{Model, RuleBook};
use rulebench_rules::RuleFile;
use rulebench_text::control::Control;
use rulebench_text::seeded;
use rulebench_words::constraint_grammar::{Inventory, constraint_grammar};

use super::mutation::{Mutation, mutate, mutations};
use super::rules::DEMO;
use crate::gold::{Correction, editable};
use crate::query::{QueryError, Request, Search};
use crate::{StageKind, query};

const CHANGES: [&str; 7] = [
    "tag 1 v",
    "split 1 1",
    "join 2",
    "head 2 1 obj",
    "bracket 1-2 np",
    "unbracket 1-2",
    "relabel 1-2 vp",
];

const GRAMMAR: &str = r#"DELIMITERS = "<。>" ;
LIST Noun = n vn ("<工作>" v) "<.*们>"r >>> ;
SET Other = (*) - Noun OR (a) + ("好"i) ;
SECTION
SELECT:first Noun IF (-1C (u)) (NOT *1 (v) BARRIER Other LINK 1 (w)) ;
"<在>" REMOVE (v) IF ((**-1 Noun CBARRIER (p)) OR (NEGATE 2 (sem:human))) ; # A comment.
"#;

fn fuzzed(text: &str, mutations: &[Mutation]) -> String {
    String::from_utf8_lossy(&mutate(text, mutations)).into_owned()
}

proptest! {
    #![proptest_config(seeded!(200))]

    #[test]
    fn a_fuzzed_query_finds_words_or_points_at_its_fault((pattern, _) in select(query::EXAMPLES), mutations in mutations()) {
        let pattern = fuzzed(pattern, &mutations);
        let request = Request { pattern: &pattern, group_by: None, stage: None };
        match Search::run(&request, &DEMO, &RuleBook::default(), &Control::default()) {
            Ok(search) => prop_assert!(search.hits.iter().take(5).all(|hit| !search.excerpt(hit).focus.is_empty())),
            Err(QueryError::Pattern(fault)) => prop_assert!(pattern.get(fault.span.range()).is_some()),
            Err(other) => prop_assert!(false, "{}", other),
        }
    }

    #[test]
    fn a_fuzzed_correction_keeps_the_characters_or_is_refused(
        stage in select(&[StageKind::Tagging, StageKind::Analysis, StageKind::Dependency][..]),
        chosen: Index, change in select(&CHANGES[..]), mutations in mutations(),
    ) {
        let cases = DEMO.gold_cases(stage);
        let gold = cases.iter().nth(chosen.index(cases.len())).unwrap().gold;
        let typed = Amendment::parse(&fuzzed(change, &mutations), gold).map(|it| vec![it]);
        let edited = Correction::from_text(gold, stage, &fuzzed(&editable(gold, stage), &mutations));
        for amendments in [typed, edited.map(|it| it.amendments)].into_iter().flatten() {
            if let Ok(amended) = Amendment::apply_all(&amendments, gold) {
                prop_assert_eq!(amended.words.text().replace(' ', ""), gold.words.text().replace(' ', ""));
            }
        }
    }

    #[test]
    fn what_is_imported_from_a_fuzzed_grammar_compiles(mutations in mutations()) {
        // A file's line ends are made plain as it is read.
        let (source, empty) = (fuzzed(GRAMMAR, &mutations).replace('\r', "\n"), RuleFile::parse(""));
        let inventory = Inventory { tags: DEMO.resources().tags(), features: DEMO.resources().features() };
        let import = constraint_grammar(&source, inventory, [&empty, &empty]);
        let book = RuleBook::default().with(StageKind::Tagging, &import.text);
        let program = DEMO.compile(StageKind::Tagging, &book, Model::None);
        let errors: Vec<_> = program.diagnostics().iter().filter(|it| it.is_error()).collect();
        prop_assert!(errors.is_empty(), "{:?} in {}", errors, import.text);
        prop_assert_eq!(book.file(StageKind::Tagging).rules().len(), import.rules.len());
    }
}
