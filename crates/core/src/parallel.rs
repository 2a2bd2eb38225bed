//! Builds lists and counts on every core.

use bytemuck::Zeroable;
use rayon::prelude::*;

/// Gives each piece a stretch of the list, of the length that comes with it. `fill` says how much of the front of
/// its stretch it has used, and the gaps are closed. The list and what else `fill` gives keep the pieces' order.
/// There is no second copy of the list.
pub fn filled<P: Send, T: Zeroable + Copy + Send, R: Send>(
    pieces: Vec<(usize, P)>,
    fill: impl Fn(P, &mut [T]) -> (usize, R) + Sync,
) -> (Vec<T>, Vec<R>) {
    let mut list: Vec<T> = bytemuck::zeroed_vec(pieces.iter().map(|(length, _)| length).sum());
    let (mut rest, mut shares, mut start) = (&mut list[..], Vec::new(), 0);
    for (length, piece) in pieces {
        shares.push((start, rest.split_off_mut(..length).unwrap_or_default(), piece));
        start += length;
    }
    let work = |(start, stretch, piece)| {
        let (used, result) = fill(piece, stretch);
        (start..start + used, result)
    };
    let (spans, results): (Vec<std::ops::Range<usize>>, _) = shares.into_par_iter().map(work).unzip();
    let mut total = 0;
    for span in spans {
        if total < span.start {
            list.copy_within(span.clone(), total);
        }
        total += span.len();
    }
    list.truncate(total);
    (list, results)
}

/// The totals of `len` counts, which `count` adds to for each task.
pub fn tally<T: Send>(
    len: usize,
    tasks: impl ParallelIterator<Item = T>,
    count: impl Fn(T, &mut [u64]) + Sync,
) -> Vec<u64> {
    let add = |mut counts: Vec<u64>, task: T| {
        count(task, &mut counts);
        counts
    };
    tasks.fold(|| vec![0; len], add).reduce(|| vec![0; len], |a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect())
}

/// Does the work on a thread of the pool, so that its many short parallel steps need not each wake another.
pub fn on_the_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| work())
}
