//! Morton keys within any square of the lattice, so that rows can be sorted at any depth of zoom.

use super::square::{Square, floored, power_of_two_below};
use crate::rect::Rect;
use crate::rounding::ROUNDER;
use glam::DVec2;
use wide::f64x2;

const KEY_BITS: u32 = 32;
pub const COARSE_KEY_BITS: u32 = 20;
const CELLS_PER_SIDE: f64 = (1 << (KEY_BITS / 2)) as f64;
const DIGIT_BITS: u32 = 11;
const DIGITS: usize = KEY_BITS.div_ceil(DIGIT_BITS) as usize;
/// Fewer entries are sooner compared than counted.
const LEAST_COUNTED: usize = 1024;

/// Each number with every bit moved to twice its place.
static SPREAD: [u32; 1 << (COARSE_KEY_BITS / 2)] = {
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
    cells_per_unit: f64,
    first_cell: f64x2,
}

impl Keys {
    /// Of the least square that holds the bounds, whose ends therefore differ in key. `None` if they are one place.
    pub fn new(bounds: Rect) -> Option<Self> {
        let coarsest = (0..2).filter_map(|axis| coarsest_cut(bounds.min[axis], bounds.max[axis])).reduce(f64::max)?;
        let square = match coarsest.is_finite() {
            true => Square::holding(bounds.min, 2.0 * coarsest),
            // No lattice square holds rows on both sides of an axis, so the four about the origin are taken as one.
            false => {
                let [first, ..] = Square::roots(bounds, 0.0);
                Square { side: 2.0 * first.side, ..first }
            }
        };
        let cells_per_unit = CELLS_PER_SIDE / square.side;
        let keys = Self { cells_per_unit, first_cell: f64x2::from(square.min.to_array()) * cells_per_unit };
        (keys.of(bounds.min) != keys.of(bounds.max)).then_some(keys)
    }

    /// A point outside the square has the key of the nearest cell.
    #[inline(always)]
    pub fn of(&self, point: DVec2) -> u32 {
        let [x, y] = self.cell(point).map(u64::from);
        // Both halves at once, each bit is moved to twice its place.
        let mut bits = x | y << 32;
        bits = (bits | bits << 8) & 0x00FF_00FF_00FF_00FF;
        bits = (bits | bits << 4) & 0x0F0F_0F0F_0F0F_0F0F;
        bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
        bits = (bits | bits << 1) & 0x5555_5555_5555_5555;
        (bits | bits >> 31) as u32
    }

    /// The top `COARSE_KEY_BITS` of its key, by a shorter way.
    #[inline(always)]
    pub fn coarse(&self, point: DVec2) -> u32 {
        let [x, y] = self.cell(point).map(|cell| SPREAD[usize::from(cell >> ((KEY_BITS - COARSE_KEY_BITS) / 2))]);
        x | y << 1
    }

    #[inline(always)]
    fn cell(&self, point: DVec2) -> [u16; 2] {
        let cell = floored(point, self.cells_per_unit) - self.first_cell;
        let within = cell.fast_max(f64x2::ZERO).fast_min(f64x2::splat(CELLS_PER_SIDE - 1.0));
        (within + ROUNDER).to_array().map(|sum| sum.to_bits() as u16)
    }
}

/// A row's key, and where the row is.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub key: u32,
    pub row: u32,
}

/// A stable sort by key.
pub fn sort(entries: &mut [Entry]) {
    if entries.len() < LEAST_COUNTED {
        return entries.sort_by_key(|entry| entry.key);
    }
    let digit = |entry: &Entry, place: usize| (entry.key >> (DIGIT_BITS * place as u32)) as usize % (1 << DIGIT_BITS);
    let mut starts = [[0u32; 1 << DIGIT_BITS]; DIGITS];
    entries.iter().for_each(|entry| (0..DIGITS).for_each(|place| starts[place][digit(entry, place)] += 1));
    let mut spare = entries.to_vec();
    let (mut from, mut to) = (&mut spare[..], entries);
    // The digits are odd in number, so the last pass writes to `entries`.
    for (place, next) in starts.iter_mut().enumerate() {
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for entry in &*from {
            let next = &mut next[digit(entry, place)];
            to[*next as usize] = *entry;
            *next += 1;
        }
        (from, to) = (to, from);
    }
}

/// How many of some sorted items lie below the coarsest lattice line between them. `None` if their keys are equal.
pub fn halfway<T>(items: &[T], key: impl Fn(&T) -> u32) -> Option<usize> {
    let bit = (key(items.first()?) ^ key(items.last()?)).checked_ilog2()?;
    Some(items.partition_point(|item| key(item) >> bit & 1 == 0))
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
            assert!(points.iter().all(|at| keys.coarse(*at) == keys.of(*at) >> (KEY_BITS - COARSE_KEY_BITS)));
            let mut entries = Vec::from_iter((0..).zip(&points).map(|(row, at)| Entry { key: keys.of(*at), row }));
            let mut expected = entries.clone();
            expected.sort_by_key(|entry| entry.key);
            sort(&mut entries);
            assert!(entries.iter().map(|entry| entry.row).eq(expected.iter().map(|entry| entry.row)));

            let bounds = |part: &[Entry]| Rect::bounding(part.iter().map(|entry| points[entry.row as usize]));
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
