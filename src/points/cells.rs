//! Sums rows into the lattice cells of one view as they are read, so that memory follows the picture.
//!
//! Outside the window, cells grow with their distance: far rows matter only by their weight.

use super::square::{Square, power_of_two_below};
use super::sum::Sum;
use crate::input::{Extras, Row};
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;
use std::sync::Mutex;

const SHARDS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellGrid {
    pub side: f64,
    pub window: Rect,
}

/// The bits of the cell's centre, then the combination and the sign.
type Key = [u64; 3];

pub struct CellAccumulator {
    grid: CellGrid,
    shards: Vec<Mutex<Shard>>,
}

/// The sums of the cells, left in their shards.
#[derive(Debug)]
pub struct CellSums(Vec<Vec<Sum>>);

impl CellSums {
    #[inline]
    pub fn of(&self, cell: &Row) -> &Sum {
        &self.0[cell.id as usize % SHARDS][cell.id as usize / SHARDS]
    }
}

#[derive(Default)]
struct Shard {
    slots: FxHashMap<Key, u32>,
    sums: Vec<Sum>,
}

impl Shard {
    /// In short loops, each of which lets the processor wait for many cache misses at once.
    fn add(&mut self, runs: &[(Key, &[Row])], extras: &Extras) {
        for group in runs.chunks(64) {
            let mut slots = [0; 64];
            for (slot, (key, _)) in slots.iter_mut().zip(group) {
                let next = self.slots.len() as u32;
                *slot = *self.slots.entry(*key).or_insert(next) as usize;
            }
            self.sums.resize(self.slots.len(), Sum::default());
            std::hint::black_box(
                slots[..group.len()].iter().map(|slot| self.sums[*slot].peak + self.sums[*slot].weight()).sum::<f64>(),
            );
            slots.iter().zip(group).for_each(|(slot, (_, rows))| self.sums[*slot].add_rows(rows, extras));
        }
    }
}

impl CellAccumulator {
    pub fn new(grid: CellGrid) -> Self {
        Self { grid, shards: (0..SHARDS).map(|_| Mutex::default()).collect() }
    }

    #[inline(always)]
    fn key(&self, row: &Row) -> Key {
        let CellGrid { side, window } = self.grid;
        let side = if window.contains(row.position) {
            side
        } else {
            power_of_two_below(window.distance_to(row.position) / 16.0).max(side)
        };
        let DVec2 { x, y } = Square::holding(row.position, side).center();
        [x.to_bits(), y.to_bits(), u64::from(row.combination) << 1 | u64::from(row.value.is_sign_negative())]
    }

    pub fn add(&self, rows: &[Row], extras: &Extras) {
        let mut sorted: [Vec<(Key, &[Row])>; SHARDS] =
            std::array::from_fn(|_| Vec::with_capacity(rows.len() / (SHARDS - 8)));
        let mut file = |key: Key, run| {
            let mixed = (key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            sorted[(mixed >> 59) as usize % SHARDS].push((key, run));
        };
        // Real tables often list neighbours together, and a run in one cell is looked up once.
        let Some((mut start, mut run_key)) = rows.first().map(|row| (0, self.key(row))) else { return };
        for (at, row) in rows.iter().enumerate() {
            let key = self.key(row);
            if (key[0] ^ run_key[0]) | (key[1] ^ run_key[1]) | (key[2] ^ run_key[2]) != 0 {
                file(run_key, &rows[start..at]);
                (start, run_key) = (at, key);
            }
        }
        file(run_key, &rows[start..]);
        // Threads start at different shards, so that they seldom wait for each other.
        let first = rayon::current_thread_index().unwrap_or(0) * 13;
        for shard in (first..first + SHARDS).map(|shard| shard % SHARDS) {
            self.shards[shard].lock().expect("no holder panics").add(&sorted[shard], extras);
        }
    }

    /// A row for each cell, and the sums that their ids lead to.
    pub fn finish(self) -> (Vec<Row>, CellSums) {
        let shards = self.shards.into_iter().map(|shard| shard.into_inner().expect("no holder panics"));
        let (slots, sums): (Vec<_>, Vec<_>) = shards.map(|shard| (shard.slots, shard.sums)).unzip();
        let mut rows = Vec::with_capacity(sums.iter().map(Vec::len).sum());
        for (shard, slots) in slots.into_iter().enumerate() {
            rows.extend(slots.into_iter().map(|([x, y, combination], slot)| Row {
                position: dvec2(f64::from_bits(x), f64::from_bits(y)),
                value: sums[shard][slot as usize].weight().copysign(if combination & 1 == 1 { -1.0 } else { 1.0 }),
                id: slot * SHARDS as u32 + shard as u32,
                combination: (combination >> 1) as u32,
            }));
        }
        (rows, CellSums(sums))
    }
}
