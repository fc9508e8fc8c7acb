//! Work shared among the cores.
//!
//! All of it goes through one function that is not generic. A parallel iterator at each call would
//! compile the scheduler once for each, which was a large part of the build.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// How many pieces of the work each thread gets at least, so that uneven items even out.
const PIECES_PER_THREAD: usize = 32;

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// The result of `work` for each index below `count`, in order.
pub fn map_indices<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let size = count.div_ceil(threads() * PIECES_PER_THREAD).max(1);
    let mut pieces: Vec<Mutex<Vec<T>>> = Vec::new();
    pieces.resize_with(count.div_ceil(size), Mutex::default);
    for_each_index(pieces.len(), &|piece| {
        let results = (piece * size..count.min((piece + 1) * size)).map(&work).collect();
        *pieces[piece].lock().unwrap_or_else(PoisonError::into_inner) = results;
    });
    let mut all = Vec::with_capacity(count);
    for piece in pieces {
        all.append(&mut piece.into_inner().unwrap_or_else(PoisonError::into_inner));
    }
    all
}

/// The result of `work` for each of `items`, in order.
pub fn map<'a, I: Sync, T: Send>(items: &'a [I], work: impl Fn(&'a I) -> T + Sync) -> Vec<T> {
    map_indices(items.len(), |index| work(&items[index]))
}

/// The same as [`map`], for work that uses its item up.
pub fn map_owned<I: Send, T: Send>(items: Vec<I>, work: impl Fn(I) -> T + Sync) -> Vec<T> {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    map(&items, |item| {
        let item = item.lock().unwrap_or_else(PoisonError::into_inner).take();
        work(item.expect("each item is visited once"))
    })
}

/// All that `work` yields for `items`, in order.
pub fn flat_map<'a, I: Sync, R>(items: &'a [I], work: impl Fn(&'a I) -> R + Sync) -> Vec<R::Item>
where
    R: IntoIterator<Item: Send>,
{
    let size = items.len().div_ceil(threads() * PIECES_PER_THREAD).max(1);
    let in_piece = |piece: usize| -> Vec<R::Item> {
        items[piece * size..].iter().take(size).flat_map(&work).collect()
    };
    map_indices(items.len().div_ceil(size), in_piece).into_iter().flatten().collect()
}

/// Does parallel `work` that the shared threads may be waiting for. One of those that waited here
/// could take up a job that waits for the same work, so the waiting is left to a plain thread.
pub fn on_own_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let (mut work, mut result) = (Some(work), None);
    in_new_pool(&mut || result = work.take().map(|work| work()));
    result.expect("the work has been done")
}

fn in_new_pool(work: &mut (dyn FnMut() + Send)) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads()).build();
    let pool = pool.expect("the system can start threads");
    let finished = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

fn threads() -> usize {
    rayon::current_num_threads()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_the_order_of_the_items() {
        for count in [0, 1, 63, 64, 65, 10_007] {
            let items: Vec<usize> = (0..count).collect();
            assert_eq!(map(&items, |item| *item), items);
            assert_eq!(on_own_threads(|| map_owned(items.clone(), |item| item)), items);
            let twice: Vec<usize> = items.iter().flat_map(|&item| [item; 2]).collect();
            assert_eq!(flat_map(&items, |&item| [item; 2]), twice);
        }
    }
}
