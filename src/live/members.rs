//! The rows behind a symbol.

use crate::map::Map;
use rayon::prelude::*;
use roundel_core::choices::Aggregate;
use roundel_core::compose::Bubble;
use roundel_core::rect::Rect;
use roundel_core::rows::Row;
use roundel_core::text::{grouped, rounded};
use std::sync::Arc;

/// The rows of one symbol, largest first, or from its max or min.
pub struct Members {
    pub map: Arc<Map>,
    pub bubble: Bubble,
    pub rows: Vec<Row>,
}

impl Members {
    pub fn of(map: Arc<Map>, bubble: Bubble) -> Self {
        let (tree, mut rows) = (&map.top().index.sets[bubble.set].tree, Vec::new());
        match map.top().merged.get(bubble.set) {
            Some(merged) => merged.members(tree, |symbol| symbol == bubble.source, |_, row| rows.push(*row)),
            None => tree.rows_within(Rect::around(bubble.center, 0.0), |row| {
                rows.extend((row.id as usize == bubble.source).then_some(*row))
            }),
        }
        let aggregate = map.top().plan.aggregate;
        let key = |row: &Row| match aggregate {
            Aggregate::Max => -row.value,
            Aggregate::Min => row.value,
            _ => -row.value.abs(),
        };
        rows.par_sort_unstable_by(|a, b| key(a).total_cmp(&key(b)).then(a.id.cmp(&b.id)));
        Self { map, bubble, rows }
    }

    pub fn ids(&self) -> Vec<u32> {
        self.rows.iter().map(|row| row.id).collect()
    }

    /// A row's label, or where it is in the input; and its value or rate.
    pub fn describe(&self, row: &Row) -> (String, String) {
        let (files, store) = (self.map.data().rows.files(), &self.map.top().index.sets[self.bubble.set].tree.store);
        let label = Some(store.extras.labels.get(row.id as usize)).filter(|label| !label.is_empty());
        let name = label.map_or_else(|| files.places(&[store.place(row.id)]), str::to_owned);
        let value = (store.extras.magnitude(row) * self.map.top().rules.times).copysign(row.value) + 0.0;
        (name, grouped(rounded(value, 12)))
    }
}
