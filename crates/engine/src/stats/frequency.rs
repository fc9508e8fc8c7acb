//! The order in which counted things are listed.

use rulebench_text::Ordered;

/// Equal counts go by the items' own order, so that every run gives the same list.
pub fn commonest_first<T: Ord, N: Ord>(
    counts: impl IntoIterator<Item = (T, N)>,
) -> impl Iterator<Item = (T, N)> {
    counts
        .into_iter()
        .ordered_by(|one, other| other.1.cmp(&one.1).then_with(|| one.0.cmp(&other.0)))
}
