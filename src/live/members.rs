//! The rows behind a symbol.

use crate::map::Map;
use roundel_core::choices::Aggregate;
use roundel_core::compose::Bubble;
use roundel_core::index::{Fields, Span};
use roundel_core::rect::Rect;
use roundel_core::rows::Row;
use roundel_core::text::{grouped, rounded};
use std::sync::Arc;

/// A symbol may hold millions, and nobody pages that far.
const MAX_LISTED_ROWS: usize = 10_000;

/// The rows of one symbol.
pub struct Members {
    pub map: Arc<Map>,
    pub bubble: Bubble,
    /// The first of them: largest first, or from its max or min.
    pub rows: Vec<Row>,
    pub count: usize,
    /// Where they are in their tree, unless it is a blended row.
    spans: Vec<Span>,
}

impl Members {
    pub fn of(map: Arc<Map>, bubble: Bubble) -> Self {
        let (tree, aggregate) = (&map.top().index.sets[bubble.set].tree, map.top().plan.aggregate);
        let key = |row: &Row| match aggregate {
            Aggregate::Max => -row.value,
            Aggregate::Min => row.value,
            _ => -row.value.abs(),
        };
        let order = |a: &Row, b: &Row| key(a).total_cmp(&key(b)).then(a.id.cmp(&b.id));
        let (mut rows, mut count, mut last_listed) = (Vec::new(), 0, None);
        let mut offer = |row: &Row| {
            count += 1;
            if last_listed.is_none_or(|last| order(row, &last).is_lt()) {
                rows.push(*row);
            }
            if rows.len() == 2 * MAX_LISTED_ROWS {
                last_listed = Some(*rows.select_nth_unstable_by(MAX_LISTED_ROWS - 1, order).1);
                rows.truncate(MAX_LISTED_ROWS);
            }
        };
        let spans = map.top().merged.get(bubble.set).map(|merged| merged.spans_of(bubble.source)).unwrap_or_default();
        let mut reader = tree.reader(Fields { value: true, id: true, ..Fields::NONE });
        spans.iter().for_each(|span| reader.read(span, |batch| batch.rows.iter().for_each(&mut offer)));
        if map.top().plan.is_blended() {
            tree.rows_within(Rect::around(bubble.center, 0.0), |row| {
                if row.id as usize == bubble.source {
                    offer(row);
                }
            });
        }
        rows.sort_unstable_by(order);
        rows.truncate(MAX_LISTED_ROWS);
        Self { map, bubble, rows, count, spans }
    }

    /// Of all its rows.
    pub fn ids(&self) -> Vec<u32> {
        if self.count == self.rows.len() {
            return self.rows.iter().map(|row| row.id).collect();
        }
        self.map.top().index.sets[self.bubble.set].tree.ids(&self.spans)
    }

    /// A row's label, or where it is in the input; and its value or rate.
    pub fn describe(&self, row: &Row) -> (String, String) {
        let (files, store) = (self.map.data().rows.files(), &self.map.top().index.sets[self.bubble.set].tree.store);
        let label = Some(store.extras.labels.get(row.id as usize)).filter(|label| !label.is_empty());
        let name = label.map_or_else(|| files.places(&[store.place(row.id)]), str::to_owned);
        let value = (store.extras.magnitude(row) * self.map.top().rules.times).copysign(row.value) + 0.0;
        (name, self.map.top().plan.legend.numbers.respelled(value, &grouped(rounded(value, 12))))
    }
}
