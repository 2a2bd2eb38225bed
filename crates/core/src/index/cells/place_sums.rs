//! Sums rows that stand at a few places, as those of regions do, while they are read.

use super::accumulator::CellSums;
use crate::index::sum::Sum;
use crate::rows::{Chunk, Place, Row};
use glam::DVec2;
use rustc_hash::FxHashMap;
use std::sync::Mutex;

/// The bits of the position, then the combination and the sign.
type Key = [u64; 3];

/// The rows that have one position, combination and sign.
pub struct PlaceSum {
    /// It stands for them all.
    pub row: Row,
    pub rows: u64,
    /// Where the first was read.
    pub first: Place,
    sum: Sum,
}

#[derive(Default)]
struct Sums {
    indices: FxHashMap<Key, u32>,
    list: Vec<PlaceSum>,
}

/// It holds those that no core is using.
#[derive(Default)]
pub struct PlaceSums(Mutex<Vec<Sums>>);

impl Sums {
    #[inline]
    fn of(&mut self, row: &Row, first: impl FnOnce() -> Place) -> &mut PlaceSum {
        let [x, y] = (row.position + 0.0).to_array().map(f64::to_bits);
        let key = [x, y, u64::from(row.combination) << 1 | u64::from(row.value < 0.0)];
        let index = *self.indices.entry(key).or_insert(self.list.len() as u32) as usize;
        if index == self.list.len() {
            self.list.push(PlaceSum { row: *row, rows: 0, first: first(), sum: Sum::default() });
        }
        &mut self.list[index]
    }
}

impl PlaceSums {
    pub fn add(&self, chunk: &Chunk) {
        let free = || self.0.lock().expect("no holder panics");
        let (mut sums, counts_zeros) = (free().pop().unwrap_or_default(), chunk.extras.counts_zeros());
        for row in chunk.rows.iter().filter(|row| row.value != 0.0 || counts_zeros) {
            let place = sums.of(row, || chunk.place(row.id));
            place.sum.add_rows(std::slice::from_ref(row), &chunk.extras);
            place.rows += 1;
        }
        free().push(sums);
    }

    pub fn finish(self) -> Vec<PlaceSum> {
        let mut all = Sums::default();
        for part in self.0.into_inner().expect("no holder panics").into_iter().flat_map(|sums| sums.list) {
            let whole = all.of(&part.row, || part.first);
            whole.sum.add(&part.sum);
            (whole.rows, whole.first) = (whole.rows + part.rows, whole.first.min(part.first));
        }
        all.list
    }
}

impl PlaceSum {
    /// Rows that stand for the sums at those positions in the world, and the sums that their ids lead to.
    pub fn as_cells<'a>(places: impl Iterator<Item = (&'a Self, DVec2)>) -> (Vec<Row>, CellSums) {
        let cell = |(index, (Self { row, sum, .. }, position)): (u32, (&Self, DVec2))| {
            let value = if row.value < 0.0 { -sum.weight() } else { sum.weight() };
            (Row { position, value, id: CellSums::id(0, index), ..*row }, *sum)
        };
        let (rows, sums) = (0..).zip(places).map(cell).unzip();
        (rows, CellSums::of_one_list(sums))
    }
}
