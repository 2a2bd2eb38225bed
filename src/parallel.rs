//! Builds one long list on every core, with no second copy of it.

use bytemuck::Zeroable;
use rayon::prelude::*;

/// Gives each piece a stretch of the list, of the length that comes with it. `fill` says how much of the front of
/// its stretch it has used, and the gaps are closed. The list and what else `fill` gives keep the pieces' order.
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
