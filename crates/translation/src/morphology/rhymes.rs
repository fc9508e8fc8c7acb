//! Analogy: how the gold inflects the lemmas that end as a new one does.

use std::cmp::Reverse;
use std::sync::LazyLock;

use itertools::Itertools;
use rulebench_text::{Ordered, Symbol};
use rustc_hash::FxHashMap;

use super::features::{Bundle, Cell};
use super::rewrite::Rewrite;

/// In characters.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=8;
/// Two bundles stand in for each other if at least this many lemmas have one form for both, and
/// that is so for three in four of the lemmas that have both.
const LEAST_SHARED: u32 = 3;

/// How many lemmas with some ending make one bundle's form by one change.
#[derive(Clone, Copy, Debug)]
struct Vote {
    bundle: usize,
    rewrite: Symbol,
    lemmas: u32,
}

/// The form that a lemma has by analogy.
#[derive(Clone, Debug)]
pub(super) struct Rhyme {
    /// How many letters the lemmas share.
    letters: usize,
    pub form: String,
}

impl Rhyme {
    /// Each number of last letters that are shared, so that `rhyme=5` means five or more.
    pub(super) fn lengths(&self) -> &[Symbol] {
        static NUMBERS: LazyLock<Vec<Symbol>> =
            LazyLock::new(|| LENGTHS.map(|letters| Symbol::new(&letters.to_string())).collect());
        &NUMBERS[..=self.letters - LENGTHS.start()]
    }
}

#[derive(Debug, Default)]
pub(super) struct Rhymes {
    bundles: Vec<Bundle>,
    /// For each bundle, itself and those with the same forms, as the English past and participle.
    alike: Vec<Vec<usize>>,
    /// By how they are written.
    rewrites: FxHashMap<Symbol, Rewrite>,
    votes: FxHashMap<&'static str, Vec<Vote>>,
}

impl Rhymes {
    pub(super) fn of<'a>(paradigms: impl Iterator<Item = (Symbol, &'a [Cell])>) -> Self {
        let mut rhymes = Self::default();
        // By pair of bundles: how many lemmas have one form for both, and how many have both.
        let mut cooccurrences: FxHashMap<(usize, usize), (u32, u32)> = FxHashMap::default();
        for (lemma, cells) in paradigms {
            let forms = cells.iter().map(|cell| (rhymes.number(&cell.features), cell.form));
            let forms = forms.unique_by(|&(bundle, _)| bundle).collect_vec();
            forms.iter().for_each(|&(bundle, form)| rhymes.add(lemma, bundle, form));
            for (one, other) in forms.iter().cartesian_product(&forms) {
                let (same, all) = cooccurrences.entry((one.0, other.0)).or_default();
                (*same, *all) = (*same + u32::from(one.1 == other.1), *all + 1);
            }
        }
        rhymes.alike = vec![Vec::new(); rhymes.bundles.len()];
        for ((one, other), (same, all)) in cooccurrences {
            if one == other || same >= LEAST_SHARED && 4 * same >= 3 * all {
                rhymes.alike[one].push(other);
            }
        }
        rhymes
    }

    fn find(&self, features: &Bundle) -> Option<usize> {
        self.bundles.iter().position(|bundle| bundle.equals(features))
    }

    fn number(&mut self, features: &Bundle) -> usize {
        self.find(features).unwrap_or_else(|| {
            self.bundles.push(features.clone());
            self.bundles.len() - 1
        })
    }

    fn add(&mut self, lemma: Symbol, bundle: usize, form: Symbol) {
        let change = Rewrite::between(lemma.as_str(), form.as_str());
        let (rewrite, changed) = (Symbol::new(&change.to_string()), change.lemma.letters());
        self.rewrites.insert(rewrite, change);
        for (_, ending) in rhyming_ends(lemma.as_str()).filter(|&(letters, _)| letters >= changed) {
            let votes = self.votes.entry(ending).or_default();
            match votes.iter_mut().find(|vote| (vote.bundle, vote.rewrite) == (bundle, rewrite)) {
                Some(vote) => vote.lemmas += 1,
                None => votes.push(Vote { bundle, rewrite, lemmas: 1 }),
            }
        }
    }

    /// What most lemmas with the longest common ending do for `features`, or for a bundle like it.
    pub(super) fn inflect(&self, lemma: &str, features: &Bundle) -> Option<Rhyme> {
        let own = self.find(features)?;
        rhyming_ends(lemma).find_map(|(letters, ending)| {
            let votes = self.votes.get(ending)?.iter();
            let votes = votes.filter(|vote| self.alike[own].contains(&vote.bundle));
            let ranked =
                votes.ordered_by_key(|it| (it.bundle != own, Reverse(it.lemmas), it.rewrite));
            let form = ranked.into_iter().find_map(|it| self.rewrites[&it.rewrite].apply(lemma))?;
            Some(Rhyme { letters, form })
        })
    }

    /// The changes, for any features, at the longest ending of at least `least` letters that more
    /// than `own` forms have.
    pub(super) fn changes(&self, lemma: &str, least: usize, own: usize) -> Vec<Symbol> {
        let endings = rhyming_ends(lemma).filter(|&(letters, _)| letters >= least);
        let is_shared =
            |votes: &&Vec<Vote>| votes.iter().map(|vote| vote.lemmas as usize).sum::<usize>() > own;
        let votes = endings.filter_map(|(_, ending)| self.votes.get(ending)).find(is_shared);
        votes.into_iter().flatten().map(|vote| vote.rewrite).ordered().dedup().collect()
    }

    /// Each lemma that some known change turns into `form`, in order.
    pub(super) fn undo(&self, form: &str) -> Vec<String> {
        self.rewrites.values().filter_map(|rewrite| rewrite.undo(form)).ordered().dedup().collect()
    }
}

/// Each with its number of letters, the longest first. The whole word is one of them.
fn rhyming_ends(word: &str) -> impl Iterator<Item = (usize, &str)> {
    LENGTHS.rev().filter_map(|letters| {
        let (start, _) = word.char_indices().nth_back(letters - 1)?;
        Some((letters, &word[start..]))
    })
}
