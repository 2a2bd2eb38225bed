//! Sums rows into the lattice cells of one view as they are read, so that memory follows the picture.
//!
//! Outside the window, cells grow with their distance: far rows matter only by their weight.

use super::cell_table::CellTable;
use super::local_cells::{LocalCells, MAX_CORES, NO_SUM};
use crate::counting_sort::counting_sort;
use crate::index::square::{Square, power_of_two_below};
use crate::index::sum::Sum;
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;
use std::sync::Mutex;

const SHARDS: usize = 32;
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
    table: Option<CellTable>,
    shards: Vec<Mutex<Shard>>,
    /// Those that no core is using.
    local: Mutex<Vec<LocalCells>>,
}

/// The sums of the cells, left in their shards. The cores' own come last.
#[derive(Debug)]
pub struct CellSums(Vec<Vec<Sum>>);

impl CellSums {
    const LISTS: usize = SHARDS + 1;

    pub(super) fn of_one_list(sums: Vec<Sum>) -> Self {
        Self(vec![sums])
    }

    pub(super) fn id(list: usize, index: u32) -> u32 {
        index * Self::LISTS as u32 + list as u32
    }

    /// `None` if another row of the cell has its sum.
    #[inline]
    pub fn of(&self, cell: &Row) -> Option<&Sum> {
        (cell.id != NO_SUM).then(|| &self.0[cell.id as usize % Self::LISTS][cell.id as usize / Self::LISTS])
    }
}

/// Rows that follow each other in one cell.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Run {
    /// The cell's place in its shard's table times the number of shards, plus that shard.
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
            std::hint::black_box(slots().map(touch).fold(0, |all, word| all ^ word));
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
    /// `sets` has a number for each combination, which is the same for those that merge with each other.
    pub fn new(grid: CellGrid, sets: &[u32], has_negative: bool) -> Self {
        let table = CellTable::new(grid.side, grid.window, sets.len(), has_negative);
        let places = table.map_or(0, |table| table.lines().div_ceil(SHARDS) * table.places_per_line());
        let shard = |_| Mutex::new(Shard { table: vec![0; places], ..Shard::default() });
        let cores = 0..rayon::current_num_threads().min(MAX_CORES);
        let local = cores.filter_map(|_| LocalCells::new(grid.side, grid.window, sets, has_negative)).collect();
        Self { grid, table, shards: (0..SHARDS).map(shard).collect(), local: Mutex::new(local) }
    }

    /// Real tables often list neighbours together, and a run in one cell is looked up once.
    fn runs(&self, rows: &[Row]) -> Vec<Run> {
        // Lines of cells are dealt to the shards in turn.
        let address = |table: &CellTable, row: &Row| match table.place(row, row.combination) {
            Some([line, within]) => {
                ((line / SHARDS * table.places_per_line() + within) * SHARDS + line % SHARDS) as u32
            }
            None => NO_ADDRESS,
        };
        let addresses: Vec<u32> = match self.table {
            Some(table) => rows.iter().map(|row| address(&table, row)).collect(),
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

    /// Adds the rows of one chunk, which `feed` hands over in any number of stretches.
    pub fn add(&self, extras: &Extras, feed: impl FnOnce(&mut dyn FnMut(&[Row]))) {
        let free = || self.local.lock().expect("no holder panics");
        let (mut local, mut rest) = (extras.is_plain().then(|| free().pop()).flatten(), Vec::new());
        feed(&mut |rows| match &mut local {
            Some(local) => local.add(rows, &mut rest),
            None => rest.extend_from_slice(rows),
        });
        free().extend(local);
        if !rest.is_empty() {
            self.add_to_shards(&rest, extras);
        }
    }

    fn add_to_shards(&self, rows: &[Row], extras: &Extras) {
        let (sorted, starts) = counting_sort(&self.runs(rows), SHARDS, |run| run.address as usize % SHARDS, |run| *run);
        // Threads start at different shards, so that they seldom wait for each other.
        let first = rayon::current_thread_index().unwrap_or(0) * 13;
        for shard in (first..first + SHARDS).map(|shard| shard % SHARDS).filter(|at| starts[*at] < starts[at + 1]) {
            let in_shard = &sorted[starts[shard]..starts[shard + 1]];
            self.shards[shard].lock().expect("no holder panics").add(in_shard, rows, extras, &self.grid);
        }
    }

    /// Rows that stand for the cells, and the sums that their ids lead to.
    pub fn finish(self) -> (Vec<Row>, CellSums) {
        let local = self.local.into_inner().expect("no holder panics").into_iter().reduce(LocalCells::joined);
        let (mut rows, local_sums) = local.map(LocalCells::finish).unwrap_or_default();
        rows.iter_mut().filter(|row| row.id != NO_SUM).for_each(|row| row.id = CellSums::id(SHARDS, row.id));
        let shards = self.shards.into_iter().map(|shard| shard.into_inner().expect("no holder panics"));
        let (keys, mut sums): (Vec<_>, Vec<_>) = shards.map(|shard| (shard.keys, shard.sums)).unzip();
        rows.reserve_exact(sums.iter().map(Vec::len).sum());
        for (shard, keys) in keys.into_iter().enumerate() {
            rows.extend(keys.into_iter().zip(0u32..).map(|([x, y, combination], slot)| Row {
                position: dvec2(f64::from_bits(x), f64::from_bits(y)),
                value: sums[shard][slot as usize].weight().copysign(if combination & 1 == 1 { -1.0 } else { 1.0 }),
                id: CellSums::id(shard, slot),
                combination: (combination >> 1) as u32,
            }));
        }
        sums.push(local_sums);
        (rows, CellSums(sums))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rayon::prelude::*;

    #[test]
    fn every_cell_has_the_rows_and_weights_that_brute_force_gives_it() {
        let mut rng = fastrand::Rng::with_seed(12);
        // One core, in the first, meets more cells than it has room for. In the last are too many combinations to
        // weigh.
        for (cores, width, rows, sets) in
            [(1, 900, 450_000, vec![0]), (3, 40, 60_000, vec![0, 1, 0, 0, 1]), (12, 20, 60_000, vec![0; 40])]
        {
            let row = |_| Row {
                position: dvec2(rng.f64() - 0.5, rng.f64() - 0.5) * f64::from(width),
                value: f64::from(rng.i32(-2..20)) + 0.5,
                id: 0,
                combination: rng.u32(..sets.len() as u32),
            };
            let rows: Vec<Row> = (0..rows).map(row).collect();
            let grid = CellGrid { side: 1.0, window: Rect::around(DVec2::ZERO, 0.49 * f64::from(width)) };
            let (cells, sums) = rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap().install(|| {
                let cells = CellAccumulator::new(grid, &sets, true);
                rows.par_chunks(1000)
                    .for_each(|rows| cells.add(&Extras::default(), |add| rows.chunks(700).for_each(add)));
                cells.finish()
            });

            let of_set = |row: &Row| grid.key(&Row { combination: sets[row.combination as usize], ..*row });
            let tallied = |rows: &[Row], sum_of: &dyn Fn(&Row) -> [f64; 2]| {
                let (mut weights, mut totals) = (FxHashMap::<Key, f64>::default(), FxHashMap::<Key, DVec2>::default());
                for row in rows {
                    let row = &Row { position: row.position.floor() + 0.5, ..*row };
                    *weights.entry(grid.key(row)).or_default() += row.value;
                    *totals.entry(of_set(row)).or_default() += DVec2::from(sum_of(row));
                }
                (weights, totals)
            };
            let found = tallied(&cells, &|cell| sums.of(cell).map_or([0.0; 2], |sum| [sum.count as f64, sum.weight()]));
            assert!(found == tallied(&rows, &|row| [1.0, row.value.abs()]), "{cores}");
        }
    }
}
