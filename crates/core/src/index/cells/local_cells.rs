//! One core's own sums of the first cells that it meets. Most rows of a plain sum fall in those, and need no lock.
//!
//! Rows that merge with each other share a sum, and their categories are only weighed.

use super::cell_table::CellTable;
use super::plain_sum::PlainSum;
use crate::index::sum::Sum;
use crate::rect::Rect;
use crate::rows::Row;
use prefetch_index::prefetch_index;

/// Further cores add straight to the shared cells, which bounds the memory.
pub const MAX_CORES: usize = 8;
/// A sum counts in 32 bits, also once all cores are joined.
const MAX_ROWS: usize = u32::MAX as usize / MAX_CORES;
const MAX_BYTES: usize = 16 << 20;
/// With more, most weights would be zero, and each combination has its own sums instead.
const MAX_WEIGHED: usize = 32;
const GROUP: usize = 512;
/// A sum is asked of the memory this many rows before it is wanted.
const ROWS_AHEAD: usize = 16;
/// The places of this many lines are interleaved, so that a town lies in few pages of memory.
const BAND_LINES: usize = 32;
const NO_PLACE: u32 = u32::MAX;
/// The id of a row that only weighs a category of its cell.
pub const NO_SUM: u32 = u32::MAX;

pub struct LocalCells {
    table: CellTable,
    /// Each combination's kind in the table.
    kinds: Vec<u32>,
    /// For each place, the index of its sum. Zero means none.
    numbers: Vec<u32>,
    /// Tagged with their places. The first is not used.
    sums: Vec<PlainSum>,
    /// For each sum, the weight of each combination. Empty if each has sums of its own.
    weights: Vec<f64>,
    weights_per_sum: usize,
    /// Those that it has been given.
    rows: usize,
}

impl LocalCells {
    /// Combinations merge with each other if they have the same number in `sets`, which counts from zero as they occur.
    pub fn new(side: f64, window: Rect, sets: &[u32], has_negative: bool) -> Option<Self> {
        let combinations = sets.len();
        let kinds = if combinations <= MAX_WEIGHED { sets.to_vec() } else { (0..combinations as u32).collect() };
        let kind_count = *kinds.iter().max()? as usize + 1;
        let table = CellTable::new(side, window, kind_count, has_negative)?;
        let weights_per_sum = if kind_count < combinations { combinations } else { 0 };
        let numbers = vec![0; table.lines().next_multiple_of(BAND_LINES) * table.places_per_line()];
        let weights = vec![0.0; weights_per_sum];
        Some(Self { table, kinds, numbers, sums: vec![PlainSum::default()], weights, weights_per_sum, rows: 0 })
    }

    /// The rows that it has no room for go to `rest`.
    pub fn add(&mut self, rows: &[Row], rest: &mut Vec<Row>) {
        self.rows = self.rows.saturating_add(rows.len());
        if self.rows > MAX_ROWS {
            return rest.extend_from_slice(rows);
        }
        for group in rows.chunks(GROUP) {
            let numbers = self.numbers_of(group);
            let weights = |number: u32| number as usize * self.weights_per_sum;
            for (at, (row, &number)) in group.iter().zip(&numbers).enumerate() {
                let coming = numbers[(at + ROWS_AHEAD) % GROUP];
                prefetch_index(&self.sums, coming as usize);
                if number == 0 {
                    rest.push(*row);
                    continue;
                }
                self.sums[number as usize].add(row);
                if self.weights_per_sum > 0 {
                    prefetch_index(&self.weights, weights(coming));
                    self.weights[weights(number) + row.combination as usize] += row.value.abs();
                }
            }
        }
    }

    /// Zero for a row that it has no room for.
    fn numbers_of(&mut self, group: &[Row]) -> [u32; GROUP] {
        let (table, mut places, mut numbers) = (self.table, [NO_PLACE; GROUP], [0; GROUP]);
        for (place, row) in places.iter_mut().zip(group) {
            if let Some([line, within]) =
                self.kinds.get(row.combination as usize).and_then(|kind| table.place(row, *kind))
            {
                *place =
                    ((line / BAND_LINES * table.places_per_line() + within) * BAND_LINES + line % BAND_LINES) as u32;
                prefetch_index(&self.numbers, *place as usize);
            }
        }
        for (number, place) in numbers.iter_mut().zip(&places) {
            *number = self.numbers.get(*place as usize).copied().unwrap_or(0);
        }
        let has_room = self.sums.len() * size_of::<PlainSum>() + size_of_val(&self.weights[..]) < MAX_BYTES;
        if has_room && numbers.contains(&0) {
            for (number, place) in
                numbers.iter_mut().zip(places).filter(|(number, place)| **number == 0 && *place != NO_PLACE)
            {
                *number = self.number(place);
            }
        }
        numbers
    }

    /// Of a cell that may be new.
    fn number(&mut self, place: u32) -> u32 {
        if self.numbers[place as usize] == 0 {
            self.numbers[place as usize] = self.sums.len() as u32;
            self.sums.push(PlainSum::tagged(place));
            self.weights.resize(self.sums.len() * self.weights_per_sum, 0.0);
        }
        self.numbers[place as usize]
    }

    /// Takes in another core's cells, however many they are.
    pub fn joined(mut self, other: Self) -> Self {
        let stride = self.weights_per_sum;
        for (index, sum) in other.sums.iter().enumerate().skip(1) {
            let number = self.number(sum.tag) as usize;
            self.sums[number].join(sum);
            (0..stride).for_each(|at| self.weights[number * stride + at] += other.weights[index * stride + at]);
        }
        self
    }

    /// A row for each combination in each cell, and the sums. The first row of a sum has its index for an id, and the
    /// others `NO_SUM`.
    pub fn finish(self) -> (Vec<Row>, Vec<Sum>) {
        let sums: Vec<Sum> = self.sums[1..].iter().map(PlainSum::widened).collect();
        let (mut rows, per_line, stride) = (Vec::new(), self.table.places_per_line(), self.weights_per_sum);
        for (index, sum) in sums.iter().enumerate() {
            let place = self.sums[index + 1].tag as usize;
            let (band, within) = (place / BAND_LINES / per_line, place / BAND_LINES % per_line);
            let mut cell =
                Row { id: index as u32, ..self.table.row_at([band * BAND_LINES + place % BAND_LINES, within]) };
            if stride == 0 {
                rows.push(Row { value: sum.weight().copysign(cell.value), ..cell });
            }
            let weights = (0..).zip(&self.weights[(index + 1) * stride..][..stride]);
            for (combination, weight) in weights.filter(|(_, weight)| **weight > 0.0) {
                rows.push(Row { value: weight.copysign(cell.value), combination, ..cell });
                cell.id = NO_SUM;
            }
        }
        (rows, sums)
    }
}
