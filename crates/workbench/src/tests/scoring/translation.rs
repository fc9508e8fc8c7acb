//! The same for transfer and synthesis, which pass over a sentence that lacks a rule's words and
//! keep its analysis between edits.

use proptest::sample::select;
use rulebench_corpus::Words;
use rulebench_text::Span;

use super::*;

const TOKENS: &[(&str, &str, &str)] = &[
    ("红", "a", "red"),
    ("大", "a", "big"),
    ("书", "n", "book"),
    ("车", "n", "car"),
    ("看", "v", "see"),
];

const TRANSFER: &[&str] = &[
    "0:word=红 -> 0:\"red\"",
    "0:word=红|大 -> 0:\"large\"",
    "0:word=书 -> 0:\"book\"",
    "0:word=车 -> 0:\"cart\"",
    "0:Cate=v -> 0:\"see\"",
    "0:word=看 + 1:word=书 -> 0:\"read\"",
    "0:word=大 + {1:word=车} -> 0:\"big\"",
    "0:Cate=a + 1:Cate=n -> 0:* + 1:* + _NodeUf(np, 0, 1)",
    "0:Cate=n + 1:Cate=v -> 1:* + 0:*",
];

const SYNTHESIS: &[&str] = &[
    "0:word=book -> \"the\" + 0:*",
    "0:Cate=n -> \"the\"|\"a\"|\"\" + 0:*",
    "0:word=red + 1:Cate=n -> 1:* + 0:*",
    "0:word=see -> 0:\"sees\"",
    "SURFACE 0:[-1].edge -> 0:*{capital=yes}",
];

fn pair() -> impl Strategy<Value = Sentence> {
    prop::collection::vec(select(TOKENS), 1..5).prop_map(|tokens| {
        let mut words = Words::unsegmented(tokens.iter().map(|token| token.0).join(""));
        words.segment((0..tokens.len()).map(|at| Span::new(3 * at, 3 * at + 3)).collect());
        Sentence {
            tags: tokens.iter().map(|token| Tag::new(token.1)).collect(),
            translation: Some(tokens.iter().map(|token| token.2).join(" ")),
            ..words.into()
        }
    })
}

proptest! {
    #![proptest_config(seeded!(48))]

    #[test]
    fn transfer_scores_after_edits_equal_those_from_scratch(
        gold in prop::collection::vec(pair(), 5..15),
        rules in numbered(select(TRANSFER), 6),
        edits in Edit::several(|| select(TRANSFER)),
        model in select(StageKind::Transfer.models()),
    ) {
        let trial = Trial { engine: engine_with(gold), stage: StageKind::Transfer, model };
        trial.check_gains(&rules)?;
        trial.check_edits(rules, edits)?;
    }

    #[test]
    fn synthesis_scores_after_edits_equal_those_from_scratch(
        gold in prop::collection::vec(pair(), 5..15),
        rules in numbered(select(SYNTHESIS), 5),
        edits in Edit::several(|| select(SYNTHESIS)),
        model in select(StageKind::Synthesis.models()),
    ) {
        let trial = Trial { engine: engine_with(gold), stage: StageKind::Synthesis, model };
        trial.check_gains(&rules)?;
        trial.check_edits(rules, edits)?;
    }
}
