//! The sums of a layer's rows in the cells of a lattice, each of which can stand in for its rows.
//!
//! A merge starts by summing such cells, so it finds the same symbols until its own cells are smaller than these.

use super::rows::{PackedRows, RowTable};
use crate::choices::Aggregate;
use crate::index::{Index, Store, Sum, power_of_two_below};
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;

/// A cell's centre of weight is kept to this share of its side.
const STEP_SHARE: f64 = 1.0 / 16.0;

pub struct Cells<'a> {
    store: &'a Store,
    stretch: DVec2,
    /// In the flat world. Without it, only rows at one position are summed.
    pub side: Option<DVec2>,
    list: Vec<Cell>,
    known: FxHashMap<Key, u32>,
    /// Rows come along a curve, so most are in the cell of the one before.
    last: Option<(Key, u32)>,
}

/// A square, and then the step of time, the combination and the sign.
type Key = ([u64; 2], (u16, u32, bool));

#[derive(Clone, Copy)]
struct Cell {
    sum: Sum,
    /// Its leading row, in the flat world.
    row: Row,
    step: u16,
}

impl<'a> Cells<'a> {
    /// The side doubles for as long as there would be more than `limit`. `None` if there are no rows.
    pub fn new(index: &'a Index, side: Option<DVec2>, limit: usize) -> Option<Self> {
        let (store, stretch) = (&*index.sets.first()?.tree.store, dvec2(1.0, index.projector().stretch()));
        let side = side.map(|side| side * (least_side(index, side.x, limit) / side.x));
        let mut cells = Self { store, stretch, side, list: Vec::new(), known: FxHashMap::default(), last: None };
        let mut may_coarsen = true;
        for set in &index.sets {
            set.tree.rows_within(Rect::EVERYTHING, |row| {
                let step = index.brushes.steps.get(row.id as usize).copied().unwrap_or(0);
                cells.add(Cell { sum: store.sum_of(row), row: Row { position: row.position / stretch, ..*row }, step });
                while may_coarsen && cells.len() > limit {
                    may_coarsen = cells.coarsen();
                }
            });
        }
        Some(cells)
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Doubles the side. Says whether that may have made fewer.
    pub fn coarsen(&mut self) -> bool {
        let Some(side) = self.side else { return false };
        let extent = Rect::bounding(self.list.iter().map(|cell| cell.row.position)).size();
        self.side = Some(2.0 * side);
        self.known.clear();
        self.last = None;
        std::mem::take(&mut self.list).into_iter().for_each(|cell| self.add(cell));
        extent.cmpgt(side).any()
    }

    fn add(&mut self, cell: Cell) {
        let (Cell { row, step, .. }, aggregate) = (cell, self.store.extras.aggregate);
        let square = self.side.map_or(row.position, |side| (row.position / side).floor()) + 0.0;
        let is_negative = aggregate == Aggregate::Sum && row.value.is_sign_negative();
        let key = (square.to_array().map(f64::to_bits), (step, row.combination, is_negative));
        let index = match self.last {
            Some((last, index)) if last == key => index,
            _ => *self.known.entry(key).or_insert(self.list.len() as u32),
        };
        self.last = Some((key, index));
        let Some(earlier) = self.list.get_mut(index as usize) else { return self.list.push(cell) };
        earlier.sum.add(&cell.sum);
        if aggregate.rank(row.value) > aggregate.rank(earlier.row.value) {
            earlier.row = row;
        }
    }

    /// Each is a row that counts as many, and has the texts of its leading row.
    pub fn packed(&self, has_steps: bool) -> PackedRows {
        let (texts, all) = (&self.store.extras, || self.list.iter());
        let column = |is_used: bool, number: &dyn Fn(&Sum) -> f64| {
            all().take_while(|_| is_used).map(|it| number(&it.sum)).collect()
        };
        let numbers = &Extras {
            per: column(!texts.per.is_empty(), &|sum| sum.per().unwrap_or(0.0)),
            count: column(true, &|sum| sum.count as f64),
            color_value: column(!texts.color_value.is_empty(), &|sum| sum.color_value().unwrap_or(f64::NAN)),
            ..Extras::default()
        };
        let row = |(id, Cell { sum, row, .. }): (u32, &Cell)| Row {
            id,
            position: self.side.map_or(row.position, |side| {
                let corner = (row.position / side).floor() * side;
                (sum.center() / self.stretch).clamp(corner, corner + side * (1.0 - STEP_SHARE / 2.0))
            }),
            value: if texts.aggregate == Aggregate::Sum {
                tidied(sum.weight()).copysign(row.value)
            } else {
                sum.value()
            },
            combination: row.combination,
        };
        let steps = &Vec::from_iter(all().take_while(|_| has_steps).map(|cell| cell.step));
        let text_ids = Vec::from_iter(all().map(|cell| cell.row.id));
        let table =
            RowTable { rows: (0..).zip(all()).map(row).collect(), numbers, steps, texts, text_ids: Some(&text_ids) };
        PackedRows::new(table, self.side.map(|side| side * STEP_SHARE))
    }
}

/// The narrowest doubling of `side` that may have no more cells than `limit`. Counting them in the tree is far quicker
/// than summing them and trying again.
fn least_side(index: &Index, side: f64, limit: usize) -> f64 {
    let fits = |side: &f64| {
        let mut count = 0;
        index.sets.iter().for_each(|set| set.tree.nodes(Rect::EVERYTHING, *side, |_| count += 1));
        count <= limit
    };
    if index.sets.iter().map(|set| set.tree.len()).sum::<usize>() <= limit {
        return side;
    }
    let extent = index.sets.iter().map(|set| set.tree.bounds().size().max_element()).fold(side, f64::max);
    let halves = std::iter::successors(Some(power_of_two_below(extent)), |wider| Some(wider / 2.0));
    halves.take_while(|half| *half >= side).take_while(fits).last().unwrap_or(side)
}

/// The sum of 0.1 and 0.2 is 0.3, which takes far fewer bytes than its neighbour.
fn tidied(sum: f64) -> f64 {
    let short = (sum * 1e6).round() / 1e6;
    if sum.fract() != 0.0 && (short - sum).abs() <= 4.0 * f64::EPSILON * sum { short } else { sum }
}
