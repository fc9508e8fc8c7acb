//! Finds the heads of phrases in treebanks that do not mark them.

use self::Side::{Left, Right};
use crate::{Node, Tree};

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// For phrases with these labels: from which side to search, and for what, in order of preference.
/// Names are matched without case; `*` ends a prefix. They cover the Penn and PKU label sets.
const PREFERENCES: [(&str, Side, &[&str]); 14] = [
    (
        "NP NX NML NAC WHNP",
        Right,
        &["POS NN* NX NML JJR N VN AN", "NP", "$ ADJP PRN", "CD", "JJ* RB QP"],
    ),
    ("VP", Left, &["TO VB* MD V VV VC VE VA", "VP", "ADJP NN* NP"]),
    ("S SINV IP", Left, &["VP", "VB* MD", "S IP", "SBAR", "ADJP", "UCP NP"]),
    ("SQ", Left, &["VB* MD", "VP", "SQ"]),
    ("SBAR", Left, &["WH*", "IN DT", "S SQ SINV SBAR"]),
    ("SBARQ", Left, &["SQ", "S SINV SBARQ"]),
    ("PP WHPP", Left, &["IN TO P", "VBG VBN RP", "PP"]),
    ("ADJP WHADJP AP", Right, &["JJ* A", "ADJP AP", "VBN VBG", "NN* QP $", "RB*"]),
    ("ADVP WHADVP", Right, &["RB* WRB AD", "ADVP", "IN JJ*"]),
    ("QP MP", Left, &["$", "Q M", "CD", "NN*"]),
    ("UCP CONJP", Left, &["CC", "RB IN"]),
    ("DJ", Right, &["VP AP DJ V A"]),
    ("ZJ FJ", Right, &["FJ DJ", "VP AP"]),
    ("SP TP LCP", Right, &["F S T LC"]),
];

impl Tree {
    /// The place of the head among the daughters of `phrase`: the one marked, or else a guess.
    pub fn head_of(&self, phrase: &Node) -> usize {
        if let Some(head) = phrase.head.or((phrase.daughters.len() < 2).then_some(0)) {
            return head;
        }
        let label = phrase.label.as_str();
        let labels: Vec<&str> =
            phrase.daughters.iter().map(|&id| self[id].label.as_str()).collect();
        let search = |from: Side, accepts: &dyn Fn(&str) -> bool| match from {
            Left => labels.iter().position(|label| accepts(label)),
            Right => labels.iter().rposition(|label| accepts(label)),
        };
        let listed = PREFERENCES.iter().find(|(mothers, ..)| lists(mothers, label));
        let (from, preferences) = listed.map_or((Right, &[][..]), |&(_, from, each)| (from, each));
        // Modifiers follow a phrase of the mother's own kind, as in NP -> NP PP.
        let preferred = |names: &&str| match lists(names, label) && names.len() == label.len() {
            true => search(Left, &|daughter| lists(names, daughter)),
            false => search(from, &|daughter| lists(names, daughter)),
        };
        let initial = |label: &str| label.chars().next().map(|first| first.to_ascii_lowercase());
        (preferences.iter().find_map(preferred))
            .or_else(|| search(Left, &|daughter| daughter == label))
            .or_else(|| search(from, &|daughter| initial(daughter) == initial(label)))
            .or_else(|| search(from, &|daughter| daughter.starts_with(char::is_alphabetic)))
            .unwrap_or(0)
    }
}

fn lists(names: &str, label: &str) -> bool {
    names.split(' ').any(|name| match name.strip_suffix('*') {
        Some(prefix) => {
            label.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        }
        None => label.eq_ignore_ascii_case(name),
    })
}
