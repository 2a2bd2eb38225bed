//! Background jobs that look into the table: a symbol's rows, and a column's range.

use crate::error::Result;
use crate::input::{ColumnRequest, ColumnTypes, Findings, InputTable, Kind, ReadAs, Row};
use crate::map::Map;
use crate::map::bubble::Bubble;
use crate::progress::Progress;
use crate::settings::{Aggregate, Settings};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

const MAX_CHOICES: usize = 200;

/// The rows of one symbol, largest first, or from its max or min.
pub struct Members {
    pub map: Arc<Map>,
    pub bubble: Bubble,
    pub rows: Vec<Row>,
}

impl Members {
    pub fn of(map: Arc<Map>, bubble: Bubble) -> Self {
        let (tree, mut rows) = (&map.data.points.sets[bubble.set].tree, Vec::new());
        match map.symbolization.merged.get(bubble.set) {
            Some(merged) => merged.members(tree, |symbol| symbol == bubble.source, |_, row| rows.push(*row)),
            None => tree.rows_within(crate::rect::Rect::around(bubble.center, 0.0), |row| {
                rows.extend((row.id as usize == bubble.source).then_some(*row))
            }),
        }
        let aggregate = map.style.settings.aggregate;
        let key = |row: &Row| match aggregate {
            Aggregate::Max => -row.value,
            Aggregate::Min => row.value,
            Aggregate::Sum | Aggregate::Mean => -row.value.abs(),
        };
        rows.par_sort_unstable_by(|a, b| key(a).total_cmp(&key(b)).then(a.id.cmp(&b.id)));
        Self { map, bubble, rows }
    }

    pub fn ids(&self) -> Vec<u32> {
        self.rows.iter().map(|row| row.id).collect()
    }

    /// A row's label, or where it is in the input; and its value or rate.
    pub fn describe(&self, row: &Row) -> (String, f64) {
        let (data, store) = (&self.map.data, &self.map.data.points.sets[self.bubble.set].tree.store);
        let label = Some(store.extras.labels.get(row.id as usize)).filter(|label| !label.is_empty());
        let name = label.map_or_else(|| data.files().places(&[store.place(row.id)]), str::to_owned);
        (name, (store.extras.magnitude(row) * self.map.symbolization.rules.times).copysign(row.value) + 0.0)
    }
}

/// What a filter control offers for a column: its range, or its first categories.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub column: String,
    pub range: Option<[f64; 2]>,
    pub has_fractions: bool,
    pub categories: BTreeSet<String>,
}

impl Profile {
    pub fn of(table: &InputTable, settings: &Settings, column: usize) -> Result<Self> {
        let (file_set, findings) = (&table.files, Findings::default());
        let mut types = ColumnTypes::new(file_set, settings, &findings)?;
        let read_as = if types.kind(column) == Kind::Number { types.number(column) } else { ReadAs::Text };
        let profile = Mutex::new(Self { column: file_set.columns[column].clone(), ..Self::default() });
        table.scan(&[ColumnRequest { column, read_as }], &|_, _| true, &Progress::default(), &|_, batch| {
            let (cells, mut profile) = (&batch.columns[0], profile.lock().expect("no holder panics"));
            for number in cells.numbers.iter().copied().filter(|number| number.is_finite()) {
                profile.range = Some(
                    profile.range.map_or([number; 2], |[least, greatest]| [least.min(number), greatest.max(number)]),
                );
                profile.has_fractions |= number.fract() != 0.0;
            }
            for text in (0..batch.lines.len()).map(|row| cells.texts.get(row)).filter(|text| !text.is_empty()) {
                if profile.categories.len() < MAX_CHOICES && !profile.categories.contains(text) {
                    profile.categories.insert(text.to_owned());
                }
            }
            Ok(())
        })?;
        Ok(profile.into_inner().expect("no holder panics"))
    }
}
