//! The rows behind a symbol.

use crate::map::Map;
use roundel_core::compose::{Bubble, SymbolRows, described};
use roundel_core::index::Span;
use roundel_core::rows::Row;
use std::sync::Arc;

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
        let SymbolRows { rows, count, spans } = SymbolRows::of(map.top(), &bubble);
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
        let (label, value) = described(self.map.top(), &self.bubble, row);
        (label.map_or_else(|| files.places(&[store.place(row.id)]), str::to_owned), value)
    }
}
