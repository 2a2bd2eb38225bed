//! One step of a radix sort into Morton order. It needs no whole keys, and so works at any depth of zoom.

use super::square::{Square, power_of_two_below};
use crate::input::Row;
use crate::rect::Rect;
use rayon::prelude::*;

const MOST_BITS: u32 = 4;
/// The bits of each index, with a gap after each.
const SPREAD: [u8; 1 << MOST_BITS] = [0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85];

/// Groups the rows by up to 16 × 16 lattice cells, in Morton order. Gives where each cell's rows start and where
/// the last end, or `None` if the rows, whose bounds these are, lie at one place.
pub fn group(rows: &mut [Row], bounds: Rect) -> Option<Vec<usize>> {
    let coarsest = (0..2).filter_map(|axis| coarsest_cut(bounds.min[axis], bounds.max[axis])).reduce(f64::max)?;
    // Far beyond the caches, a few places to write to are quicker than many.
    let bits = if rows.len() > 1 << 22 { 2 } else { ((rows.len() / 8).max(4).ilog2() / 2).min(MOST_BITS) };
    let cells = 1usize << bits;
    let square = match coarsest.is_finite() {
        true => Square::holding(bounds.min, 2.0 * coarsest),
        // No lattice square holds rows on both sides of an axis, so the four about the origin are taken as one.
        false => {
            let [first, ..] = Square::roots(bounds, 0.0);
            Square { side: 2.0 * first.side, ..first }
        }
    };
    let cell_of = square.cell_finder(square.side / cells as f64);
    let key = move |row: &Row| {
        let [x, y] = cell_of(row.position).map(|index| SPREAD[index & (cells - 1) & (SPREAD.len() - 1)]);
        x | y << 1
    };
    let mut keys: Vec<u8> =
        if rows.len() > 1 << 18 { rows.par_iter().map(key).collect() } else { rows.iter().map(key).collect() };
    let mut starts = vec![0; cells * cells + 1];
    keys.iter().for_each(|key| starts[usize::from(*key) + 1] += 1);
    (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
    distribute(rows, &mut keys, &starts);
    Some(starts)
}

/// Each swap puts one row in its place, and none waits for the one before (Skarupke, 2016).
#[inline(never)]
fn distribute(rows: &mut [Row], keys: &mut [u8], starts: &[usize]) {
    let (mut next, keys, mut is_done) = ([0; 256], &mut keys[..rows.len()], false);
    next.iter_mut().zip(starts).for_each(|(next, start)| *next = *start);
    while !std::mem::replace(&mut is_done, true) {
        for (key, end) in starts[1..].iter().enumerate() {
            for at in next[key]..*end {
                let own = usize::from(keys[at]);
                let place = next[own];
                next[own] = place + 1;
                rows.swap(at, place);
                keys[at] = keys[place];
            }
            is_done &= next[key] == *end;
        }
    }
}

/// The side of the coarsest lattice with a line above `least` and at most at `greatest`.
fn coarsest_cut(least: f64, greatest: f64) -> Option<f64> {
    if greatest - least < 1e-200 {
        return None;
    } else if least < 0.0 && greatest >= 0.0 {
        return Some(f64::INFINITY);
    }
    let mut side = power_of_two_below(greatest - least) / 2.0;
    while (greatest / (2.0 * side)).floor() > (least / (2.0 * side)).floor() {
        side *= 2.0;
    }
    Some(side)
}
