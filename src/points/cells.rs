//! Sums rows into the lattice cells of one view as they are read, so that memory follows the picture.
//!
//! Outside the window, cells grow with their distance: far rows matter only by their weight.

use super::square::{ALL_WHOLE, Square, floored, power_of_two_below};
use super::sum::Sum;
use crate::input::{Extras, Row};
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;
use std::sync::Mutex;
use wide::f64x2;

const SHARDS: usize = 32;
const MAX_TABLE_PLACES: f64 = 6e7;
/// With more for each cell, the table would be mostly empty.
const MAX_KINDS: usize = 16;
/// This and the addresses just below it, one for each shard, lie beyond any table.
const NO_ADDRESS: u32 = u32::MAX;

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

/// The window's cells of the first combinations, which are usually all, are found by their place. That misses the cache
/// far less than a hash table does.
#[derive(Clone, Copy)]
struct Table {
    cells_per_unit: f64,
    /// The column and line of its first cell, and how many it has each way.
    first: f64x2,
    size: f64x2,
    columns: usize,
    lines: usize,
    /// How many places a cell has: one for each combination, or two if there are negatives.
    kinds: usize,
    signs: usize,
}

impl Table {
    fn new(CellGrid { side, window }: CellGrid, combinations: usize, has_negative: bool) -> Option<Self> {
        let origin = Square::holding(window.min, side).min;
        let size = ((window.max - origin) / side).floor() + 1.0;
        let (room, signs) = ((MAX_TABLE_PLACES / size.element_product()) as usize, 1 + usize::from(has_negative));
        // Far from the origin, doubles cannot tell each cell's centre from its neighbour's.
        (room > 0 && window.farthest() / side < 2f64.powi(50)).then(|| Self {
            cells_per_unit: 1.0 / side,
            first: (origin / side).to_array().into(),
            size: size.to_array().into(),
            columns: size.x as usize,
            lines: size.y as usize,
            kinds: (combinations * signs).min(room).min(MAX_KINDS),
            signs,
        })
    }

    /// The row's place times the number of shards, plus its shard. Lines of cells are dealt to the shards in turn.
    #[inline(always)]
    fn address(&self, row: &Row) -> u32 {
        let cell = floored(row.position, self.cells_per_unit) - self.first;
        let is_within = (cell.simd_ge(f64x2::ZERO) & cell.simd_lt(self.size)).all();
        let [column, line] = (cell + ALL_WHOLE).to_array().map(|sum| sum.to_bits() as u32 as usize);
        let sign = usize::from(row.value.is_sign_negative());
        let kind = row.combination as usize * self.signs + sign;
        if !(is_within & (sign < self.signs) & (kind < self.kinds)) {
            return NO_ADDRESS;
        }
        (((line / SHARDS * self.columns + column) * self.kinds + kind) * SHARDS + line % SHARDS) as u32
    }
}

/// Rows that follow each other in one cell.
#[derive(Clone, Copy, Default)]
struct Run {
    /// As the table gives it.
    address: u32,
    start: u32,
    end: u32,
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
    fn add(&mut self, runs: &[Run], rows: &[Row], extras: &Extras, grid: &CellGrid) {
        for group in runs.chunks(64) {
            let mut numbers = [0; 64];
            for (number, run) in numbers.iter_mut().zip(group) {
                *number = self.table.get(run.address as usize / SHARDS).copied().unwrap_or(0);
            }
            for (number, run) in numbers.iter_mut().zip(group).filter(|(number, _)| **number == 0) {
                *number = self.number(run.address, grid.key(&rows[run.start as usize]));
            }
            self.sums.resize(self.keys.len(), Sum::default());
            let slots = || numbers.iter().map(|number| *number as usize - 1).take(group.len()).zip(group);
            let touch = |(slot, run): (usize, &Run)| self.sums[slot].count ^ u64::from(rows[run.start as usize].id);
            std::hint::black_box(slots().map(touch).fold(0, |all, own| all ^ own));
            slots()
                .for_each(|(slot, run)| self.sums[slot].add_rows(&rows[run.start as usize..run.end as usize], extras));
        }
    }

    /// Of a cell that may be new.
    fn number(&mut self, address: u32, key: Key) -> u32 {
        let number = match self.table.get_mut(address as usize / SHARDS) {
            Some(number) => number,
            None => self.others.entry(key).or_default(),
        };
        if *number == 0 {
            self.keys.push(key);
            *number = self.keys.len() as u32;
        }
        *number
    }
}

impl CellGrid {
    #[inline(always)]
    fn key(&self, row: &Row) -> Key {
        let Self { side, window } = *self;
        let side = if window.contains(row.position) {
            side
        } else {
            power_of_two_below(window.distance_to(row.position) / 16.0).max(side)
        };
        let DVec2 { x, y } = Square::holding(row.position, side).center();
        [x.to_bits(), y.to_bits(), u64::from(row.combination) << 1 | u64::from(row.value.is_sign_negative())]
    }
}

impl CellAccumulator {
    pub fn new(grid: CellGrid, combinations: usize, has_negative: bool) -> Self {
        let table = Table::new(grid, combinations, has_negative);
        let places = table.map_or(0, |table| table.lines.div_ceil(SHARDS) * table.columns * table.kinds);
        let shard = |_| Mutex::new(Shard { table: vec![0; places], ..Shard::default() });
        Self { grid, table, shards: (0..SHARDS).map(shard).collect() }
    }

    /// Real tables often list neighbours together, and a run in one cell is looked up once.
    fn runs(&self, rows: &[Row]) -> Vec<Run> {
        let addresses: Vec<u32> = match self.table {
            Some(table) => rows.iter().map(|row| table.address(row)).collect(),
            None => vec![NO_ADDRESS; rows.len()],
        };
        let (mut runs, mut last_key): (Vec<Run>, Key) = (Vec::with_capacity(rows.len()), Key::default());
        for (mut address, start) in addresses.into_iter().zip(0..) {
            let mut is_same_key = true;
            if address == NO_ADDRESS {
                let key = self.grid.key(&rows[start as usize]);
                address -= ((key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 59) as u32;
                is_same_key = std::mem::replace(&mut last_key, key) == key;
            }
            match runs.last_mut().filter(|run| run.address == address && is_same_key) {
                Some(run) => run.end += 1,
                None => runs.push(Run { address, start, end: start + 1 }),
            }
        }
        runs
    }

    pub fn add(&self, rows: &[Row], extras: &Extras) {
        let runs = self.runs(rows);
        let mut starts = [0; SHARDS + 1];
        runs.iter().for_each(|run| starts[run.address as usize % SHARDS + 1] += 1);
        (1..=SHARDS).for_each(|shard| starts[shard] += starts[shard - 1]);
        let (mut sorted, mut next) = (vec![Run::default(); runs.len()], starts);
        for run in runs {
            let place = &mut next[run.address as usize % SHARDS];
            sorted[*place] = run;
            *place += 1;
        }
        // Threads start at different shards, so that they seldom wait for each other.
        let first = rayon::current_thread_index().unwrap_or(0) * 13;
        for shard in (first..first + SHARDS).map(|shard| shard % SHARDS) {
            let own = &sorted[starts[shard]..starts[shard + 1]];
            self.shards[shard].lock().expect("no holder panics").add(own, rows, extras, &self.grid);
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
