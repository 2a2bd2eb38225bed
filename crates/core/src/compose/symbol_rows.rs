//! The rows behind a symbol.

use super::bubble::Bubble;
use crate::index::{Fields, Span};
use crate::place::PlacedLayer;
use crate::rect::Rect;
use crate::rows::Row;
use crate::text::{grouped, rounded};

/// A symbol may hold millions, and nobody pages that far.
const MAX_LISTED_ROWS: usize = 10_000;

pub struct SymbolRows {
    /// The first of them: largest first, or from its max or min.
    pub rows: Vec<Row>,
    pub count: usize,
    /// Where they are in their tree, unless it is a blended row.
    pub spans: Vec<Span>,
}

impl SymbolRows {
    pub fn of(layer: &PlacedLayer, bubble: &Bubble) -> Self {
        let (tree, aggregate) = (&layer.index.sets[bubble.set].tree, layer.plan.aggregate);
        let key = |row: &Row| -aggregate.rank(row.value);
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
        let spans = layer.merged.get(bubble.set).map(|merged| merged.spans_of(bubble.source)).unwrap_or_default();
        let mut reader = tree.reader(Fields { value: true, id: true, ..Fields::NONE });
        spans.iter().for_each(|span| reader.read(span, |batch| batch.rows.iter().for_each(&mut offer)));
        if layer.plan.is_blended() {
            tree.rows_within(Rect::around(bubble.center, 0.0), |row| {
                if row.id as usize == bubble.source {
                    offer(row);
                }
            });
        }
        rows.sort_unstable_by(order);
        rows.truncate(MAX_LISTED_ROWS);
        Self { rows, count, spans }
    }
}

/// The label of one of a symbol's rows, unless that is blank; and its value or rate.
pub fn described<'a>(layer: &'a PlacedLayer, bubble: &Bubble, row: &Row) -> (Option<&'a str>, String) {
    let extras = &layer.index.sets[bubble.set].tree.store.extras;
    let value = (extras.magnitude(row) * layer.rules.times).copysign(row.value) + 0.0;
    let label = Some(extras.labels.get(row.id as usize)).filter(|label| !label.is_empty());
    (label, layer.plan.legend.numbers.respelled(value, &grouped(rounded(value, 12))))
}
