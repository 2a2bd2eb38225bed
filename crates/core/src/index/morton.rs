//! One step of a radix sort into Morton order. It needs no whole keys, and so works at any depth of zoom.

use super::square::{Square, power_of_two_below};
use crate::counting_sort::key_starts;
use crate::rect::Rect;
use crate::rows::Row;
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
    let starts = key_starts(keys.iter().map(|key| usize::from(*key)), cells * cells);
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
                let key = usize::from(keys[at]);
                let place = next[key];
                next[key] = place + 1;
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

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DVec2, dvec2};

    #[test]
    fn rows_are_split_into_squares_that_share_no_ground_at_any_scale() {
        let mut rng = fastrand::Rng::with_seed(6);
        // A centre and a spread: across zero, a few roundings wide, all alike, huge and tiny.
        let axes = [(0.0, 1.0), (0.3, 0.01), (-0.25, 1e-15), (1e15, 0.0), (0.0, 1e200), (1e-150, 1e-160), (7.0, 20.0)];
        for (x, y) in axes.into_iter().flat_map(|x| axes.map(|y| (x, y))) {
            let count = rng.u32(49..3000);
            let mut near = |(center, spread): (f64, f64)| center + (rng.f64() - 0.5) * spread;
            let mut rows: Vec<Row> =
                (0..count).map(|id| Row { position: dvec2(near(x), near(y)), id, ..Row::default() }).collect();
            let bounds = |rows: &[Row]| Rect::bounding(rows.iter().map(|row| row.position));
            let all = bounds(&rows);
            let Some(starts) = group(&mut rows, all) else {
                assert_eq!(all.size(), DVec2::ZERO);
                continue;
            };
            let groups: Vec<Rect> = starts
                .windows(2)
                .filter(|pair| pair[0] < pair[1])
                .map(|pair| bounds(&rows[pair[0]..pair[1]]))
                .collect();
            assert!(groups.len() > 1, "{x:?} {y:?}");
            for (index, group) in groups.iter().enumerate() {
                assert!(!groups[..index].iter().any(|other| other.meets(*group)), "{x:?} {y:?}");
            }
            rows.sort_by_key(|row| row.id);
            assert!(rows.iter().map(|row| row.id).eq(0..count));
        }
    }
}
