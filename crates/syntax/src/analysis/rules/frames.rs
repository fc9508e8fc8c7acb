//! Case frames: which cases a head can take, each once, and with fillers of which classes.

use std::sync::LazyLock;

use rulebench_text::{FeatureStructure, Symbol};
use smallvec::SmallVec;

use crate::analysis::parsing::input::SEM;

pub const CASES: [&str; 6] =
    ["nominative", "accusative", "dative", "location", "way", "instrument"];

/// The lexicon's column of cases.
pub static FRAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("frame"));
/// The feature that lists the cases which a phrase has filled.
pub static FILLED: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("filled"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CaseFault {
    #[error("the head's frame has no {0}")]
    NotInFrame(Symbol),
    #[error("the head's {0} is already filled")]
    AlreadyFilled(Symbol),
    #[error("the head's {0} takes another semantic class")]
    WrongClass(Symbol),
}

/// The cases of `head` that are filled once `fillers` have joined it, if its frame admits them.
pub fn fill<'a>(
    head: &FeatureStructure,
    fillers: impl Iterator<Item = (Symbol, &'a FeatureStructure)>,
) -> Result<SmallVec<[Symbol; 4]>, CaseFault> {
    let frame = head.get(*FRAME);
    let mut filled: SmallVec<[Symbol; 4]> = head.get(*FILLED).into();
    for (case, filler) in fillers {
        let (wanted, classes) = (head.get(case), filler.get(*SEM));
        if !frame.is_empty() && !frame.contains(&case) {
            return Err(CaseFault::NotInFrame(case));
        }
        let is_known = !wanted.is_empty() && !classes.is_empty();
        if is_known && !classes.iter().any(|class| wanted.contains(class)) {
            return Err(CaseFault::WrongClass(case));
        }
        match filled.binary_search(&case) {
            Err(place) => filled.insert(place, case),
            Ok(_) if frame.is_empty() => {}
            Ok(_) => return Err(CaseFault::AlreadyFilled(case)),
        }
    }
    Ok(filled)
}
