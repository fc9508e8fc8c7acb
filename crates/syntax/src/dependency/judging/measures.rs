//! Attachment scores, and those of the official scorer of Universal Dependencies (CoNLL 2018).

use rulebench_corpus::Dependency;
use rulebench_engine::stats::Tally;
use rulebench_engine::{Evaluation, Measure};

const CONTENT_RELATIONS: &[&str] = &[
    "acl",
    "advcl",
    "advmod",
    "amod",
    "appos",
    "ccomp",
    "compound",
    "conj",
    "csubj",
    "dep",
    "discourse",
    "dislocated",
    "expl",
    "fixed",
    "flat",
    "goeswith",
    "iobj",
    "list",
    "nmod",
    "nsubj",
    "nummod",
    "obj",
    "obl",
    "orphan",
    "parataxis",
    "reparandum",
    "root",
    "vocative",
    "xcomp",
];
const FUNCTION_RELATIONS: &[&str] = &["aux", "case", "cc", "clf", "cop", "det", "mark"];

/// The key and label of each measure, in the order in which [`evaluate`] counts them.
const MEASURES: [(&str, &str); 9] = [
    ("las", "LAS"),
    ("uas", "UAS"),
    ("root_accuracy", "root"),
    ("unlabelled_sentences", "whole sentences, unlabelled"),
    ("labelled_sentences", "whole sentences, labelled"),
    ("ud_las", "UD LAS (no subtypes)"),
    ("ud_clas", "UD CLAS"),
    ("ud_mlas", "UD MLAS"),
    ("ud_blex", "UD BLEX"),
];

/// An arc as the official scorer sees it: without its relation's subtype.
type Universal = (Option<u32>, &'static str);

fn universal(arcs: &[Dependency]) -> Vec<Universal> {
    let bare = |name: &'static str| name.split_once(':').map_or(name, |(bare, _)| bare);
    arcs.iter().map(|arc| (arc.governor, bare(arc.relation.as_str()))).collect()
}

/// Words, tags, lemmas and features are the gold's, so BLEX comes to the same as CLAS.
pub fn evaluate(got: &[Dependency], gold: &[Dependency]) -> Evaluation<{ MEASURES.len() }> {
    let share = |is_right: &dyn Fn(usize) -> bool| {
        Tally::out_of((0..gold.len()).filter(|&word| is_right(word)).count(), gold.len())
    };
    let once = |is_right: bool| Tally::out_of(is_right.into(), 1);
    let whole = |tally: Tally| once(tally.right == tally.expected);
    let labelled = share(&|word| got[word] == gold[word]);
    let unlabelled = share(&|word| got[word].governor == gold[word].governor);
    let root =
        once(got.iter().zip(gold).any(|(got, gold)| got.governor.or(gold.governor).is_none()));
    let (got, gold) = (universal(got), universal(gold));
    let bare = share(&|word| got[word] == gold[word]);
    let [content, morphology] = content_scores(&got, &gold);
    Evaluation::from([
        labelled,
        unlabelled,
        root,
        whole(unlabelled),
        whole(labelled),
        bare,
        content,
        morphology,
        content,
    ])
}

pub fn measures(total: Evaluation<{ MEASURES.len() }>) -> Vec<Measure> {
    let measure = |((key, label), tally): ((_, _), Tally)| Measure::rate(key, label, tally.f1());
    MEASURES.into_iter().zip(total.tallies).map(measure).collect()
}

/// CLAS counts content words alone; MLAS also wants their function words to be right.
fn content_scores(got: &[Universal], gold: &[Universal]) -> [Tally; 2] {
    let is_content = |arc: &Universal| CONTENT_RELATIONS.contains(&arc.1);
    let mut has_wrong_function_word = vec![false; gold.len()];
    let differing = got.iter().zip(gold).filter(|(got, gold)| got != gold);
    for &(governor, relation) in differing.flat_map(|(got, gold)| [got, gold]) {
        if let Some(governor) = governor.filter(|_| FUNCTION_RELATIONS.contains(&relation)) {
            has_wrong_function_word[governor as usize] = true;
        }
    }
    let right = (0..gold.len()).filter(|&word| is_content(&gold[word]) && got[word] == gold[word]);
    let wholly_right = right.clone().filter(|&word| !has_wrong_function_word[word]);
    let [given, expected] =
        [got, gold].map(|arcs| arcs.iter().filter(|arc| is_content(arc)).count() as u64);
    [right.count(), wholly_right.count()].map(|right| Tally {
        right: right as u64,
        given,
        expected,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arcs(heads: [(u32, &str); 4]) -> [Dependency; 4] {
        heads
            .map(|(head, name)| Dependency { governor: head.checked_sub(1), relation: name.into() })
    }

    #[test]
    fn subtypes_and_function_words_count_as_the_official_scorer_has_it() {
        let gold = arcs([(2, "det"), (3, "nsubj:pass"), (0, "root"), (3, "obj")]);
        let got = arcs([(2, "amod"), (3, "nsubj"), (0, "root"), (3, "obj")]);
        let values = measures(evaluate(&got, &gold)).into_iter().map(|measure| measure.value);
        let expected = [0.5, 1.0, 1.0, 1.0, 0.0, 0.75, 6.0 / 7.0, 4.0 / 7.0, 6.0 / 7.0];
        assert_eq!(values.collect::<Vec<_>>(), expected);
    }
}
