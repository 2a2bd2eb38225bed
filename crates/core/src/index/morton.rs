//! Morton keys within any square of the lattice, so that rows can be sorted at any depth of zoom.

use super::square::{Square, power_of_two_below};
use crate::rect::Rect;
use glam::DVec2;
use wide::f64x2;

const BITS_PER_AXIS: u32 = 11;
pub const KEY_BITS: u32 = 2 * BITS_PER_AXIS;
const CELLS_PER_SIDE: usize = 1 << BITS_PER_AXIS;
/// A key is sorted as two digits.
const DIGIT_VALUES: usize = 1 << (KEY_BITS / 2);
/// Fewer entries are sooner compared than counted.
const LEAST_COUNTED: usize = 256;

/// Each number with every bit moved to twice its place.
static SPREAD: [u32; CELLS_PER_SIDE] = {
    let (mut spread, mut number) = ([0; _], 1);
    while number < spread.len() {
        spread[number] = spread[number / 2] << 2 | number as u32 & 1;
        number += 1;
    }
    spread
};

/// Numbers the cells of one square in Morton order.
#[derive(Clone, Copy)]
pub struct Keys {
    corner: f64x2,
    cells_per_unit: f64,
}

impl Keys {
    /// Of the least four lattice squares that hold the bounds between them. `None` if the bounds are one place.
    pub fn new(bounds: Rect) -> Option<Self> {
        let extent = Some(bounds.size().max_element()).filter(|extent| !bounds.is_empty() && *extent >= 1e-200)?;
        let holds_all = |first: &Square| (bounds.max - first.min).max_element() < 2.0 * first.side;
        let [finer, coarser] = [1.0, 2.0].map(|times| Square::holding(bounds.min, times * power_of_two_below(extent)));
        let first = Some(finer).filter(holds_all).unwrap_or(coarser);
        let keys =
            Self { corner: first.min.to_array().into(), cells_per_unit: CELLS_PER_SIDE as f64 / (2.0 * first.side) };
        (keys.of(bounds.min) != keys.of(bounds.max)).then_some(keys)
    }

    /// A point outside the square has the key of the nearest cell.
    #[inline(always)]
    pub fn of(&self, point: DVec2) -> u32 {
        let (cell, side) = ((f64x2::from(point.to_array()) - self.corner) * self.cells_per_unit, CELLS_PER_SIDE as f64);
        let within = cell.fast_max(f64x2::ZERO).fast_min(f64x2::splat(side - 1.0));
        // The sums have one exponent, so their fractions begin with the cell.
        let whole = |sum: f64| (sum.to_bits() >> (f64::MANTISSA_DIGITS - 1 - BITS_PER_AXIS)) as usize % CELLS_PER_SIDE;
        let [x, y] = (within + side).to_array().map(|sum| SPREAD[whole(sum)]);
        x + 2 * y
    }
}

/// A row's key, and where the row is.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub key: u32,
    pub slot: u32,
}

/// A stable sort by key. `spare` is room to work in.
pub fn sort(entries: &mut [Entry], spare: &mut Vec<Entry>) {
    if entries.len() < LEAST_COUNTED {
        return entries.sort_by_key(|entry| entry.key);
    }
    let digits = |entry: &Entry| [1, DIGIT_VALUES].map(|unit| entry.key as usize / unit % DIGIT_VALUES);
    let mut starts = [[0; DIGIT_VALUES]; 2];
    entries.iter().for_each(|entry| (0..2).for_each(|place| starts[place][digits(entry)[place]] += 1));
    spare.resize(spare.len().max(entries.len()), Entry::default());
    let (spare, [low, high]) = (&mut spare[..entries.len()], &mut starts);
    move_by_digit(entries, spare, low, |entry| digits(entry)[0]);
    move_by_digit(spare, entries, high, |entry| digits(entry)[1]);
}

#[inline(always)]
fn move_by_digit(from: &[Entry], to: &mut [Entry], counts: &mut [u32], digit: impl Fn(&Entry) -> usize) {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for entry in from {
        let next = &mut counts[digit(entry)];
        to[*next as usize] = *entry;
        *next += 1;
    }
}

/// How many of some sorted items lie below the coarsest lattice line between them. `None` if their keys are equal.
pub fn halfway<T>(items: &[T], key: impl Fn(&T) -> u32) -> Option<usize> {
    let bit = (key(items.first()?) ^ key(items.last()?)).checked_ilog2()?;
    Some(items.partition_point(|item| key(item) >> bit & 1 == 0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn sorted_points_are_halved_into_parts_that_share_no_ground_at_any_scale() {
        let mut rng = fastrand::Rng::with_seed(6);
        // A centre and a spread: across zero, a few roundings wide, all alike, huge and tiny.
        let axes = [(0.0, 1.0), (0.3, 0.01), (-0.25, 1e-15), (1e15, 0.0), (0.0, 1e200), (1e-150, 1e-160), (7.0, 20.0)];
        for (x, y) in axes.into_iter().flat_map(|x| axes.map(|y| (x, y))) {
            let count = rng.u32(49..3000);
            let mut near = |(center, spread): (f64, f64)| center + (rng.f64() - 0.5) * spread;
            let points: Vec<DVec2> = (0..count).map(|_| dvec2(near(x), near(y))).collect();
            let all = Rect::bounding(points.iter().copied());
            let Some(keys) = Keys::new(all) else {
                assert_eq!(all.size(), DVec2::ZERO);
                continue;
            };
            let mut entries = Vec::from_iter((0..).zip(&points).map(|(slot, at)| Entry { key: keys.of(*at), slot }));
            let mut expected = entries.clone();
            expected.sort_by_key(|entry| entry.key);
            sort(&mut entries, &mut Vec::new());
            assert!(entries.iter().map(|entry| entry.slot).eq(expected.iter().map(|entry| entry.slot)));

            let bounds = |part: &[Entry]| Rect::bounding(part.iter().map(|entry| points[entry.slot as usize]));
            let (mut pending, mut cuts) = (vec![&entries[..]], 0);
            while let Some(part) = pending.pop() {
                let Some(below) = halfway(part, |entry| entry.key) else { continue };
                let (low, high) = part.split_at(below);
                assert!(!bounds(low).meets(bounds(high)), "{x:?} {y:?}");
                pending.extend([low, high]);
                cuts += 1;
            }
            assert!(cuts > 0, "{x:?} {y:?}");
        }
    }
}
