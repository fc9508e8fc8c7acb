//! The best path through anchor points, and the band around it in which sentences are compared.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use itertools::Itertools;
use rulebench_text::Order;

/// How many sentences the true path may stray from the line between two anchor points.
const LEEWAY: usize = 30;
/// Where one text has more sentences between two points, the band widens by up to this many.
const WIDEST_GAP: usize = 300;

/// A source sentence and a target sentence that hold two words which translate each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct AnchorPoint {
    pub source: usize,
    pub target: usize,
    pub weight: f32,
}

/// The heaviest chain of points that rises in both texts, by dynamic programming over a Fenwick
/// tree of the best chain that ends before each target sentence.
pub(super) fn best_path(mut points: Vec<AnchorPoint>, targets: usize) -> Vec<(usize, usize)> {
    points.order_by_key(|point| (point.source, Reverse(point.target)));
    let same_place = |one: AnchorPoint, other: AnchorPoint| {
        let alike = (one.source, one.target) == (other.source, other.target);
        if alike {
            Ok(AnchorPoint { weight: one.weight + other.weight, ..one })
        } else {
            Err((one, other))
        }
    };
    let points = points.into_iter().coalesce(same_place).collect_vec();
    let mut tree: Vec<(f32, Option<usize>)> = vec![(0.0, None); targets + 1];
    let best_before = |tree: &[(f32, Option<usize>)], target: usize| {
        let nodes =
            std::iter::successors(Some(target), |&node| (node > 0).then(|| node & (node - 1)));
        nodes.map(|node| tree[node]).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    };
    let mut previous = Vec::with_capacity(points.len());
    for (index, point) in points.iter().enumerate() {
        let (weight, before) = best_before(&tree, point.target);
        previous.push(before);
        let mut node = point.target + 1;
        while node <= targets {
            if weight + point.weight > tree[node].0 {
                tree[node] = (weight + point.weight, Some(index));
            }
            node += node & node.wrapping_neg();
        }
    }
    let chain = std::iter::successors(best_before(&tree, targets).1, |&index| previous[index]);
    let mut path = chain.map(|index| (points[index].source, points[index].target)).collect_vec();
    path.reverse();
    path
}

/// For each count of source sentences from 0 on, the counts of target sentences worth trying.
/// Each range meets the next, so some path always leads from the start to the end.
pub(super) fn band(
    path: &[(usize, usize)],
    sources: usize,
    targets: usize,
) -> Vec<RangeInclusive<usize>> {
    let corners = [(0, 0)].into_iter().chain(path.iter().copied()).chain([(sources, targets)]);
    let mut rows: Vec<RangeInclusive<usize>> = Vec::with_capacity(sources + 1);
    for ((left, bottom), (right, top)) in corners.tuple_windows() {
        let (width, height) = (right - left, top - bottom);
        let leeway = LEEWAY + width.abs_diff(height).min(WIDEST_GAP);
        for step in 0..width {
            let (here, next) =
                (bottom + height * step / width, bottom + height * (step + 1) / width);
            let start = if rows.is_empty() { 0 } else { here.saturating_sub(leeway) };
            rows.push(start..=targets.min(next + leeway));
        }
    }
    rows.push(rows.last().map_or(0, |row| *row.start())..=targets);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_path_passes_over_points_that_cross_the_others() {
        let points = [(0, 1, 1.0), (1, 9, 1.5), (2, 2, 0.5), (2, 2, 0.5), (3, 0, 1.0), (4, 5, 1.0)];
        let points = points.map(|(source, target, weight)| AnchorPoint { source, target, weight });
        assert_eq!(best_path(points.to_vec(), 10), [(0, 1), (2, 2), (4, 5)]);
    }
}
