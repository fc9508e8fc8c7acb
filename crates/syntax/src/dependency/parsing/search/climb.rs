//! Improves a tree one arc at a time. This is how whole patterns of dependents are weighed, and how
//! arcs come to cross once the axioms allow it.

use crate::dependency::parsing::axioms::Axioms;
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::tree::{Attachment, Tree};

const MOST_SWEEPS: usize = 4;
/// Smaller gains may be rounding.
const LEAST_GAIN: f32 = 1e-2;

/// A score for trees that is a sum over heads.
pub trait TreeScore {
    /// The attachments worth trying for `word`.
    fn moves(&self, tree: &Tree, word: usize) -> impl Iterator<Item = Attachment>;

    /// The score of `head` with its dependents.
    fn family(&self, tree: &Tree, head: usize) -> f32;

    /// The heads whose score can change when `governor` gains or loses a dependent.
    fn disturbed(&self, tree: &Tree, governor: usize) -> Set;
}

/// Makes each word's best move in turn, as long as one raises the score.
pub fn climb(tree: &mut Tree, axioms: Axioms, tree_score: &impl TreeScore) {
    for _ in 0..MOST_SWEEPS {
        let mut moved = false;
        for word in tree.words() {
            if let Some(attachment) = best_move(tree, word, axioms, tree_score) {
                tree.attach(word, attachment);
                moved = true;
            }
        }
        if !moved {
            return;
        }
    }
}

fn best_move(
    tree: &mut Tree,
    word: usize,
    axioms: Axioms,
    tree_score: &impl TreeScore,
) -> Option<Attachment> {
    let present = tree.attachment(word);
    let moves: Vec<Attachment> = tree_score
        .moves(tree, word)
        .filter(|&other| other != present && axioms.admit(tree, word, other.governor))
        .collect();
    let mut best = (LEAST_GAIN, None);
    for attachment in moves {
        let heads = tree_score.disturbed(tree, present.governor)
            | tree_score.disturbed(tree, attachment.governor)
            | Set::of(word);
        let total =
            |tree: &Tree| heads.iter().map(|head| tree_score.family(tree, head)).sum::<f32>();
        let before = total(tree);
        tree.attach(word, attachment);
        let gain = total(tree) - before;
        tree.attach(word, present);
        if gain > best.0 {
            best = (gain, Some(attachment));
        }
    }
    best.1
}
