//! Divides the ground into lattice rectangles that each hold about as much of a sample.

use super::morton::{KEY_BITS, Keys};
use crate::rect::Rect;
use glam::DVec2;

/// Each of the 20 levels halves fewer parts than this, so a bucket's number has 16 bits.
const MAX_FULL_BUCKETS: usize = 3000;

pub struct Division {
    keys: Keys,
    /// A cell's number is a key without that many of its lowest bits.
    shift: u32,
    bucket_of_cell: Vec<u16>,
    /// Of each bucket, in Morton order.
    pub first_cells: Vec<u32>,
}

impl Division {
    /// Of `2^cell_bits` cells. No bucket has more than that share of the sample, unless it is one cell. `None` if the
    /// sample is at one place.
    pub fn new(sample: &[DVec2], greatest_share: f64, cell_bits: u32) -> Option<Self> {
        let keys = Keys::new(Rect::bounding(sample.iter().copied()))?;
        let shift = KEY_BITS - cell_bits;
        let mut cells: Vec<u32> = sample.iter().map(|point| keys.of(*point) >> shift).collect();
        cells.sort_unstable();
        let most = ((sample.len() as f64 * greatest_share) as usize).max(sample.len() / MAX_FULL_BUCKETS);
        let (mut bucket_of_cell, mut first_cells) = (Vec::with_capacity(1 << cell_bits), Vec::new());
        halve(&cells, 0, cell_bits, most, &mut |first_cell, bits| {
            bucket_of_cell.resize(first_cell as usize + (1 << bits), first_cells.len() as u16);
            first_cells.push(first_cell);
        });
        Some(Self { keys, shift, bucket_of_cell, first_cells })
    }

    /// The bucket of each point, in an empty list. A point far from the sample joins one at the edge.
    #[inline]
    pub fn number(&self, points: impl Iterator<Item = DVec2>, numbers: &mut Vec<u32>) {
        let (keys, shift) = (self.keys, self.shift);
        numbers.extend(points.map(|point| keys.of(point)));
        numbers.iter_mut().for_each(|number| *number = self.bucket_of_cell[(*number >> shift) as usize].into());
    }
}

/// Halves the `2^bits` cells from `first` until no part has more than `most` of the sorted sample.
fn halve(sample: &[u32], first: u32, bits: u32, most: usize, add: &mut impl FnMut(u32, u32)) {
    if sample.len() <= most || bits == 0 {
        return add(first, bits);
    }
    let middle = first + (1 << (bits - 1));
    let (low, high) = sample.split_at(sample.partition_point(|cell| *cell < middle));
    halve(low, first, bits - 1, most, add);
    halve(high, middle, bits - 1, most, add);
}
