//! The runners-up in a trellis: the n best paths, and each word's next best tags.

use itertools::{Itertools, iproduct};
use rulebench_corpus::Tag;

use super::{Settings, Trellis};

/// For each column, a log probability for each pair of a choice before it and one of its own.
type Table = Vec<Vec<f32>>;

/// The start of a path, as the places of its last two choices.
#[derive(Clone, Copy, Default)]
struct Prefix {
    last: usize,
    next: usize,
    /// How far the best path that starts so falls below the best of all.
    loss: f32,
    /// Its place among the prefixes that are one word shorter.
    shorter: usize,
}

impl Trellis<'_> {
    /// The best paths, each with how far its log probability falls below the first one's.
    pub fn n_best(&self, settings: &Settings) -> Vec<(Vec<Tag>, f32)> {
        let futures = self.futures();
        let mut beams = vec![vec![Prefix::default()]];
        for index in Self::LEFT_EDGES..self.columns() {
            let beam = beams[beams.len() - 1].iter().enumerate();
            let longer =
                iproduct!(beam, 0..self.column(index).len()).map(|((shorter, prefix), next)| {
                    let loss = prefix.loss
                        + self.regret(&futures, index, [prefix.last, prefix.next, next]);
                    Prefix { last: prefix.next, next, loss, shorter }
                });
            let kept = longer.filter(|prefix| prefix.loss <= settings.margin());
            let ranked = kept.sorted_by(|one, other| one.loss.total_cmp(&other.loss));
            beams.push(ranked.take(settings.n_best.max(1)).collect());
        }
        let path = |end: &Prefix| {
            let (mut place, mut tags) = (end.shorter, Vec::new());
            for (index, beam) in beams[..beams.len() - 1].iter().enumerate().skip(1).rev() {
                tags.push(self.column(index + 1)[beam[place].next].tag);
                place = beam[place].shorter;
            }
            tags.reverse();
            (tags, end.loss)
        };
        beams[beams.len() - 1].iter().map(path).collect()
    }

    /// Each word's tags, best first, with how far the best path through each falls below the best.
    pub fn alternatives(&self, settings: &Settings) -> Vec<Vec<(Tag, f32)>> {
        let futures = self.futures();
        let mut losses = vec![0.0f32];
        let of_word = |index: usize| {
            let [befores, lasts, nexts] = self.widths(index);
            let loss = |(last, next): (usize, usize)| {
                let through = |before| {
                    losses[before * lasts + last]
                        + self.regret(&futures, index, [before, last, next])
                };
                (0..befores).map(through).fold(f32::INFINITY, f32::min)
            };
            losses = iproduct!(0..lasts, 0..nexts).map(loss).collect();
            let tags = self.column(index).iter().enumerate().map(|(next, choice)| {
                let through = losses[next..].iter().step_by(nexts).copied();
                (choice.tag, through.fold(f32::INFINITY, f32::min))
            });
            let kept = tags.filter(|&(_, loss)| loss <= settings.margin());
            let ranked = kept.sorted_by(|(_, one), (_, other)| one.total_cmp(other));
            ranked.take(settings.n_best.max(1)).collect()
        };
        (Self::LEFT_EDGES..self.columns() - 1).map(of_word).collect()
    }

    fn widths(&self, index: usize) -> [usize; 3] {
        [index - 2, index - 1, index].map(|at| self.column(at).len())
    }

    /// The best way from each pair of choices to the sentence's end.
    fn futures(&self) -> Table {
        let mut futures = vec![Vec::new(); self.columns()];
        futures[self.columns() - 1] = vec![0.0; self.column(self.columns() - 2).len()];
        for index in (Self::LEFT_EDGES..self.columns()).rev() {
            let [befores, lasts, nexts] = self.widths(index);
            let future = |(before, last)| {
                let onward =
                    (0..nexts).map(|next| self.onward(&futures, index, [before, last, next]));
                onward.fold(f32::NEG_INFINITY, f32::max)
            };
            futures[index - 1] = iproduct!(0..befores, 0..lasts).map(future).collect();
        }
        futures
    }

    /// The best way to the end that takes `next` in column `index`.
    fn onward(&self, futures: &Table, index: usize, [before, last, next]: [usize; 3]) -> f32 {
        let future = futures[index][last * self.column(index).len() + next];
        let (before, last, next) = (
            self.column(index - 2)[before],
            self.column(index - 1)[last],
            self.column(index)[next],
        );
        let transitions = self.model.transitions(self.order, before.state, last.state);
        let step = transitions[next.state.index()] * self.model.link(&last, &next);
        step.max(f32::MIN_POSITIVE).ln() + future
    }

    /// What taking this step loses against the best step from the same place: exactly 0 for that.
    fn regret(&self, futures: &Table, index: usize, places @ [before, last, _]: [usize; 3]) -> f32 {
        let best = futures[index - 1][before * self.column(index - 1).len() + last];
        best - self.onward(futures, index, places)
    }
}
