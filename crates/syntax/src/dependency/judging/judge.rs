//! Compares acts and arcs with the gold's.

use rulebench_corpus::{Dependency, Sentence};
use rulebench_engine::{Firing, Mistake, Overlap, Verdict};
use rulebench_text::{Span, Symbol};

use crate::dependency::parsing::selection::Act;
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::ROOT;
use crate::dependency::rules::decision::{Decision, Verb};

pub fn firing(act: &Act, stretch: Stretch<'_>, gold: &[Dependency]) -> Firing {
    let Act { rule, ref decision, shadowed_by, removed, .. } = *act;
    let agreement =
        Verdict::from_agreement(decision.agrees_with(stretch.attachment(gold, decision.word)));
    Firing {
        rule,
        span: stretch.span(decision.word),
        decision: in_short(decision),
        verdict: shadowed_by.map_or(agreement, Verdict::Shadowed),
        removed: removed.into(),
    }
}

/// The governor's offset and the relation, as in `+2 nsubj`; nothing for a prohibition.
fn in_short(decision: &Decision) -> Symbol {
    let offset = match decision.governor() {
        _ if decision.verb == Verb::Forbid => return Symbol::EMPTY,
        ROOT => 0,
        governor => governor as isize - decision.word as isize,
    };
    Symbol::new(&format!("{offset:+} {}", decision.relation().unwrap_or_default()))
}

/// The wrong arc at `index`, named so that errors of one kind fall together.
pub fn mistake(sentence: &Sentence, index: usize, got: Dependency) -> Mistake {
    let gold = sentence.dependencies[index];
    let tag = |arc: Dependency| arc.governor.map(|governor| sentence.tags[governor as usize]);
    let name = |arc: Dependency, which: &str| match tag(arc) {
        Some(tag) if got.governor != gold.governor => {
            Symbol::new(&format!("{} of {which}{tag}", arc.relation))
        }
        _ => arc.relation,
    };
    let which = if tag(got) == tag(gold) { "another " } else { "" };
    Mistake { span: Span::at(index), got: name(got, ""), gold: name(gold, which) }
}

/// Prohibitions only narrow, and one that contradicts an attachment is shadowed.
pub fn overlap(earlier: &Firing, later: &Firing) -> Option<Overlap> {
    let parts = |firing: &Firing| firing.decision.as_str().split_once(' ');
    let ((offset, relation), (later_offset, later_relation)) = parts(earlier).zip(parts(later))?;
    match (relation, later_relation) {
        _ if offset != later_offset => Some(Overlap::Contradicts),
        _ if later_relation.is_empty() || relation == later_relation => Some(Overlap::Repeats),
        ("", _) => None,
        _ => Some(Overlap::Contradicts),
    }
}
