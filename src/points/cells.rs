//! Sums rows into the lattice cells of one view as they are read, so that memory follows the picture.
//!
//! Outside the window, cells grow with their distance: far rows matter only by their weight.

use super::square::{Square, power_of_two_below};
use super::sum::Sum;
use crate::input::{Extras, Row};
use crate::rect::Rect;
use rustc_hash::FxHashMap;
use std::sync::Mutex;

const SHARDS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellGrid {
    pub side: f64,
    pub window: Rect,
}

/// The bits of the cell's centre, then the class and the sign.
type Key = [u64; 3];

pub struct Cells {
    grid: CellGrid,
    shards: Vec<Mutex<Shard>>,
}

#[derive(Default)]
struct Shard {
    slots: FxHashMap<Key, u32>,
    sums: Vec<Sum>,
}

impl Shard {
    /// In short loops, each of which lets the processor wait for many cache misses at once.
    fn add(&mut self, keyed: &[(Key, &Row)], extras: &Extras) {
        for group in keyed.chunks(64) {
            let mut slots = [0; 64];
            for (slot, (key, _)) in slots.iter_mut().zip(group) {
                let next = self.slots.len() as u32;
                *slot = *self.slots.entry(*key).or_insert(next) as usize;
            }
            self.sums.resize(self.slots.len(), Sum::default());
            std::hint::black_box(
                slots[..group.len()].iter().map(|slot| self.sums[*slot].peak + self.sums[*slot].weight()).sum::<f64>(),
            );
            slots.iter().zip(group).for_each(|(slot, (_, row))| self.sums[*slot].add_row(row, extras));
        }
    }
}

impl Cells {
    pub fn new(grid: CellGrid) -> Self {
        Self { grid, shards: (0..SHARDS).map(|_| Mutex::default()).collect() }
    }

    #[inline]
    fn key(&self, row: &Row) -> Key {
        let CellGrid { side, window } = self.grid;
        let side = if window.contains(row.position) {
            side
        } else {
            power_of_two_below(window.distance_to(row.position) / 16.0).max(side)
        };
        let [x, y] = Square::holding(row.position, side).center();
        [x.to_bits(), y.to_bits(), u64::from(row.class) << 1 | u64::from(row.value.is_sign_negative())]
    }

    pub fn add(&self, rows: &[Row], extras: &Extras) {
        let mut sorted: Vec<Vec<(Key, &Row)>> =
            (0..SHARDS).map(|_| Vec::with_capacity(rows.len() / (SHARDS - 8))).collect();
        for row in rows {
            let key = self.key(row);
            let mixed = (key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            sorted[(mixed >> 59) as usize % SHARDS].push((key, row));
        }
        // Threads start at different shards, so that they seldom wait for each other.
        let first = rayon::current_thread_index().unwrap_or(0) * 13;
        for shard in (first..first + SHARDS).map(|shard| shard % SHARDS) {
            self.shards[shard].lock().expect("no holder panics").add(&sorted[shard], extras);
        }
    }

    /// A row for each cell, and the sums that their ids lead to.
    pub fn finish(self) -> (Vec<Row>, Vec<Sum>) {
        let shards: Vec<Shard> =
            self.shards.into_iter().map(|shard| shard.into_inner().expect("no holder panics")).collect();
        let count = shards.iter().map(|shard| shard.sums.len()).sum();
        let (mut rows, mut all) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for Shard { slots, sums } in shards {
            rows.extend(slots.into_iter().map(|([x, y, class], slot)| Row {
                position: [x, y].map(f64::from_bits),
                value: sums[slot as usize].weight().copysign(if class & 1 == 1 { -1.0 } else { 1.0 }),
                id: all.len() as u32 + slot,
                class: (class >> 1) as u32,
            }));
            all.extend(sums);
        }
        (rows, all)
    }
}
