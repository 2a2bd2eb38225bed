//! A layer's rows: exactly, or with their positions rounded and along a Morton curve.

use super::columns::{Dictionary, Floats, Integers};
use crate::choices::Aggregate;
use crate::index::{Arrangement, Index, Store, power_of_two_below};
use crate::rect::Rect;
use crate::rows::{Extras, Row, Texts};
use crate::select::{BrushColumns, Timeline};
use glam::{DVec2, UVec2, dvec2, uvec2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Rows with what their ids lead to. Positions are in the flat world.
pub struct RowTable<'a> {
    pub rows: Vec<Row>,
    /// The numbers, by a row's id.
    pub numbers: &'a Extras,
    pub steps: &'a [u16],
    /// The texts, and for each id the one under which they are found, unless that is the same.
    pub texts: &'a Extras,
    pub text_ids: Option<&'a [u32]>,
}

impl<'a> RowTable<'a> {
    /// In reading order. `None` if it has no rows.
    pub fn of(index: &'a Index) -> Option<Self> {
        let (extras, stretch) = (&index.sets.first()?.tree.store.extras, index.projector().stretch());
        let mut rows = Vec::new();
        for set in &index.sets {
            let flat = |row: &Row| Row { position: row.position / dvec2(1.0, stretch), ..*row };
            set.tree.rows_within(Rect::EVERYTHING, |row| rows.push(flat(row)));
        }
        rows.par_sort_unstable_by_key(|row| row.id);
        Some(Self { rows, numbers: extras, steps: &index.brushes.steps, texts: extras, text_ids: None })
    }
}

#[derive(Serialize, Deserialize)]
pub struct PackedRows {
    positions: Positions,
    values: Floats,
    combinations: Integers,
    steps: Integers,
    /// `per`, `count` and the colour's number.
    numbers: [Floats; 3],
    labels: Dictionary,
    cells: Vec<Dictionary>,
    aggregate: Aggregate,
}

#[derive(Serialize, Deserialize)]
enum Positions {
    Exact([Floats; 2]),
    /// Each is the difference of its Morton key from the one before.
    Rounded {
        origin: DVec2,
        step: DVec2,
        differences: Integers,
    },
}

impl PackedRows {
    /// With a `step`, a power of two each way, a row moves to the middle of its square of that lattice. It so stays in
    /// its cell of every coarser one.
    pub fn new(table: RowTable, step: Option<DVec2>) -> Self {
        let RowTable { mut rows, numbers, steps, texts, text_ids } = table;
        let positions = match step {
            Some(step) => rounded(&mut rows, step),
            None => Positions::Exact([0, 1].map(|axis| floats(&rows, |row| Some(row.position[axis])))),
        };
        let dictionary = |texts: &Texts| {
            let id = |row: &Row| text_ids.map_or(row.id, |ids| ids[row.id as usize]) as usize;
            Dictionary::new(rows.iter().take_while(|_| texts.len() > 0).map(|row| texts.get(id(row))))
        };
        Self {
            positions,
            values: floats(&rows, |row| Some(row.value)),
            combinations: Integers::of(rows.iter().map(|row| row.combination)),
            steps: Integers::of(rows.iter().filter_map(|row| steps.get(row.id as usize).copied())),
            numbers: [&numbers.per, &numbers.count, &numbers.color_value]
                .map(|column| floats(&rows, |row| column.get(row.id as usize).copied())),
            labels: dictionary(&texts.labels),
            cells: texts.cells.iter().map(dictionary).collect(),
            aggregate: texts.aggregate,
        }
    }

    /// For each row, by its id in the index.
    pub fn combinations(&self) -> Vec<u64> {
        self.combinations.unpacked()
    }

    pub fn index(&self, arrangement: Arrangement, timeline: Option<Arc<Timeline>>) -> Index {
        let mut rows =
            Vec::from_iter((0..).zip(self.values.unpacked()).map(|(id, value)| Row { id, value, ..Row::default() }));
        rows.iter_mut().zip(self.combinations()).for_each(|(row, combination)| row.combination = combination as u32);
        let stretch = dvec2(1.0, arrangement.projector.stretch());
        match &self.positions {
            Positions::Exact([x, y]) => {
                let positions = x.unpacked().into_iter().zip(y.unpacked());
                rows.iter_mut().zip(positions).for_each(|(row, (x, y))| row.position = dvec2(x, y) * stretch);
            }
            Positions::Rounded { origin, step, differences } => {
                let mut key = 0;
                for (row, difference) in rows.iter_mut().zip(differences.unpacked()) {
                    key += difference;
                    row.position = (*origin + (square_of(key).as_dvec2() + 0.5) * *step) * stretch;
                }
            }
        }
        let [per, count, color_value] = self.numbers.each_ref().map(Floats::unpacked);
        let (labels, cells) = (self.labels.unpacked(), self.cells.iter().map(Dictionary::unpacked).collect());
        let extras = Extras { per, count, color_value, labels, cells, aggregate: self.aggregate };
        let sets = arrangement.sets_of_list(&rows, Store { extras, ..Store::default() });
        let steps = self.steps.unpacked().into_iter().map(|step| step as u16).collect();
        Index::new(Arc::new(arrangement), sets, BrushColumns { timeline, steps, columns: Vec::new() })
    }
}

fn floats(rows: &[Row], number: impl Fn(&Row) -> Option<f64>) -> Floats {
    Floats::new(&Vec::from_iter(rows.iter().map_while(number)))
}

/// Puts the rows in the order of their keys.
fn rounded(rows: &mut [Row], step: DVec2) -> Positions {
    let bounds = Rect::bounding(rows.iter().map(|row| row.position));
    let step = step.max(bounds.size().map(|side| power_of_two_below(side / f64::from(1u32 << 30))));
    let origin = (bounds.min / step).floor() * step;
    let key = |row: &Row| key_of(((row.position - origin) / step).as_uvec2());
    rows.par_sort_by_cached_key(key);
    let mut last = 0;
    let differences = rows.iter().map(key).map(|key| key - std::mem::replace(&mut last, key));
    Positions::Rounded { origin, step, differences: Integers::of(differences) }
}

/// The bits that hold a number while it is spread over every second one, step by step.
const SPREAD: [u64; 6] = [
    0x0000_0000_FFFF_FFFF,
    0x0000_FFFF_0000_FFFF,
    0x00FF_00FF_00FF_00FF,
    0x0F0F_0F0F_0F0F_0F0F,
    0x3333_3333_3333_3333,
    0x5555_5555_5555_5555,
];

fn key_of(square: UVec2) -> u64 {
    let spread =
        |number: u32| (1..6).fold(u64::from(number), |bits, step| (bits | bits << (32 >> step)) & SPREAD[step]);
    spread(square.x) | spread(square.y) << 1
}

fn square_of(key: u64) -> UVec2 {
    let gathered =
        |bits: u64| (0..5).rev().fold(bits & SPREAD[5], |bits, step| (bits | bits >> (16 >> step)) & SPREAD[step]);
    uvec2(gathered(key) as u32, gathered(key >> 1) as u32)
}
