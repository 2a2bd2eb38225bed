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
const MAX_TABLE_CELLS: f64 = 3e7;
const NO_PLACE: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellGrid {
    pub side: f64,
    pub window: Rect,
}

/// The bits of the cell's centre, then the combination and the sign.
type Key = [u64; 3];

pub struct CellAccumulator {
    grid: CellGrid,
    table: Option<Table>,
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

/// The window's cells of the first combination, which is usually the only one, are found by their place. That misses
/// the cache far less than a hash table does.
#[derive(Clone, Copy)]
struct Table {
    origin: DVec2,
    cells_per_unit: f64,
    columns: usize,
    lines: usize,
}

impl Table {
    fn new(CellGrid { side, window }: CellGrid) -> Option<Self> {
        let origin = Square::holding(window.min, side).min;
        let size = ((window.max - origin) / side).floor() + 1.0;
        // Far from the origin, doubles cannot tell each cell's centre from its neighbour's.
        let is_fit = size.element_product() <= MAX_TABLE_CELLS && window.farthest() / side < 2f64.powi(50);
        is_fit.then(|| Self { origin, cells_per_unit: 1.0 / side, columns: size.x as usize, lines: size.y as usize })
    }

    /// The shard of a cell within the window, and its place there. Lines of cells are dealt to the shards in turn.
    #[inline(always)]
    fn place(&self, center: DVec2) -> (usize, usize) {
        let [column, line] = ((center - self.origin) * self.cells_per_unit).as_ivec2().to_array().map(|at| at as usize);
        (line % SHARDS, line / SHARDS * self.columns + column)
    }
}

/// Rows that follow each other in one cell.
struct Run<'a> {
    key: Key,
    /// In the shard's table, or `NO_PLACE`.
    place: usize,
    rows: &'a [Row],
}

#[derive(Default)]
struct Shard {
    /// Both hold a cell's index into `sums` plus one, so that zero means none.
    table: Vec<u32>,
    others: FxHashMap<Key, u32>,
    keys: Vec<Key>,
    sums: Vec<Sum>,
}

impl Shard {
    /// In short loops, each of which lets the processor wait for many cache misses at once.
    fn add(&mut self, runs: &[Run], extras: &Extras) {
        for group in runs.chunks(64) {
            let mut slots = [0; 64];
            for (slot, run) in slots.iter_mut().zip(group) {
                let number = match self.table.get_mut(run.place) {
                    Some(number) => number,
                    None => self.others.entry(run.key).or_default(),
                };
                if *number == 0 {
                    self.keys.push(run.key);
                    *number = self.keys.len() as u32;
                }
                *slot = *number as usize - 1;
            }
            self.sums.resize(self.keys.len(), Sum::default());
            let touch = |(slot, run): (&usize, &Run)| self.sums[*slot].count ^ run.rows[0].value.to_bits();
            std::hint::black_box(slots.iter().zip(group).map(touch).fold(0, |all, own| all ^ own));
            slots.iter().zip(group).for_each(|(slot, run)| self.sums[*slot].add_rows(run.rows, extras));
        }
    }
}

impl CellAccumulator {
    pub fn new(grid: CellGrid) -> Self {
        let table = Table::new(grid);
        let places = table.map_or(0, |table| table.lines.div_ceil(SHARDS) * table.columns);
        let shard = |_| Mutex::new(Shard { table: vec![0; places], ..Shard::default() });
        Self { grid, table, shards: (0..SHARDS).map(shard).collect() }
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
        let mut sorted: [Vec<Run>; SHARDS] = std::array::from_fn(|_| Vec::with_capacity(rows.len() / (SHARDS - 8)));
        let mut file = |key: Key, rows| {
            let center = dvec2(f64::from_bits(key[0]), f64::from_bits(key[1]));
            let (shard, place) = match &self.table {
                Some(table) if key[2] == 0 && self.grid.window.contains(center) => table.place(center),
                _ => (((key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 59) as usize, NO_PLACE),
            };
            sorted[shard % SHARDS].push(Run { key, place, rows });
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
        let (keys, sums): (Vec<_>, Vec<_>) = shards.map(|shard| (shard.keys, shard.sums)).unzip();
        let mut rows = Vec::with_capacity(sums.iter().map(Vec::len).sum());
        for (shard, keys) in keys.into_iter().enumerate() {
            rows.extend(keys.into_iter().zip(0u32..).map(|([x, y, combination], slot)| Row {
                position: dvec2(f64::from_bits(x), f64::from_bits(y)),
                value: sums[shard][slot as usize].weight().copysign(if combination & 1 == 1 { -1.0 } else { 1.0 }),
                id: slot * SHARDS as u32 + shard as u32,
                combination: (combination >> 1) as u32,
            }));
        }
        (rows, CellSums(sums))
    }
}
