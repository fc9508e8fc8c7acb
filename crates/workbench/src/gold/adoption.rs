//! Takes the rules' answer for the gold's, where the linguist finds that the gold was wrong.

use rulebench_corpus::{Amendment, Case, Gap, Sentence, Words};
use rulebench_engine::Passage;
use rulebench_engine::scoring::{Evidence, Finding, Scorer};
use rulebench_text::Symbol;

use super::Correction;
use crate::StageKind;

/// For each piece of `evidence`, the correction that makes the gold agree at that place. One with
/// no amendments stands for an answer that the gold cannot take, such as several tags.
pub fn adopt(scorer: &Scorer, stage: StageKind, evidence: &[Evidence]) -> Vec<Correction> {
    let correct = |evidence: &Evidence| {
        let case = scorer.cases().get(evidence.case);
        let amendments = answer(scorer, stage, case, evidence).unwrap_or_default();
        Correction { sentence: case.gold.clone(), amendments }
    };
    evidence.iter().map(correct).collect()
}

fn answer(
    scorer: &Scorer,
    stage: StageKind,
    case: Case<'_>,
    evidence: &Evidence,
) -> Option<Vec<Amendment>> {
    let (gold, span) = (case.gold, evidence.span());
    // A later rule may have changed the tag again, so a rule's own decision comes first.
    if stage == StageKind::Tagging && matches!(evidence.finding, Finding::Firing(_)) {
        let tags = scorer.excerpt(evidence).got;
        if !tags.contains('|') {
            return Some(vec![Amendment::Tag {
                word: span.start as usize,
                tag: Symbol::new(&tags),
            }]);
        }
    }
    let mut passage =
        Passage { knowledge: case.knowledge, ..Passage::from(question(gold, stage)?) };
    scorer.program().apply(&mut passage, None).ok()?;
    let output = &passage.sentence;
    Some(match stage {
        StageKind::Segmentation => {
            let [start, end] =
                [span.start, span.end].map(|byte| Gap::at_byte(&gold.words, byte as usize));
            Amendment::to_boundaries(&gold.words, &output.words, start..=end)
        }
        StageKind::Tagging => Amendment::to_tags(gold, output, span),
        StageKind::Analysis => Amendment::to_phrases(gold, output, span),
        _ => Amendment::to_links(gold, output, span),
    })
}

/// What `stage` is given of the gold; `None` for stages whose gold cannot be corrected.
fn question(gold: &Sentence, stage: StageKind) -> Option<Sentence> {
    match stage {
        StageKind::Segmentation => Some(Words::unsegmented(gold.words.text()).into()),
        StageKind::Tagging => Some(gold.words.clone().into()),
        StageKind::Analysis | StageKind::Dependency => {
            Some(Sentence { tree: None, dependencies: Vec::new(), ..gold.clone() })
        }
        StageKind::Transfer | StageKind::Synthesis | StageKind::Morphology => None,
    }
}
