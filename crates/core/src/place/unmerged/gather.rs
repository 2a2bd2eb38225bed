//! Makes a symbol of each row of a point set, or of all the rows that stand at one region.

use crate::choices::Aggregate;
use crate::index::{Fields, PointSet, Span, Store, Sum};
use crate::merge::{Merged, Spot};
use crate::rows::Row;
use glam::DVec2;
use rustc_hash::FxHashMap;

/// Rows of both signs, which cancel.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    positive: Sum,
    negative: Sum,
}

impl Balance {
    pub fn add_row(&mut self, row: &Row, store: &Store) {
        let is_negative = store.extras.aggregate == Aggregate::Sum && row.value.is_sign_negative();
        store.add(if is_negative { &mut self.negative } else { &mut self.positive }, std::slice::from_ref(row));
    }

    pub fn add(&mut self, other: &Self) {
        self.positive.add(&other.positive);
        self.negative.add(&other.negative);
    }

    /// With whether it is negative.
    pub fn net(&self) -> (Sum, bool) {
        self.positive.less(&self.negative)
    }
}

/// Those rows of a set that have one position.
pub struct Gathering {
    pub home: DVec2,
    pub balance: Balance,
    pub spans: Vec<Span>,
}

pub fn by_position(set: &PointSet) -> Vec<Gathering> {
    let (mut found, mut known): (Vec<Gathering>, FxHashMap<[u64; 2], usize>) = Default::default();
    set.tree.reader(Fields::ALL).read(&set.tree.root().span, |mut batch| {
        while let Some(home) = batch.rows.first().map(|row| row.position) {
            let run = batch.take(batch.rows.iter().take_while(|row| row.position == home).count());
            let index = *known.entry((home + 0.0).to_array().map(f64::to_bits)).or_insert(found.len());
            if index == found.len() {
                found.push(Gathering { home, balance: Balance::default(), spans: Vec::new() });
            }
            let (Gathering { balance, spans, .. }, span) = (&mut found[index], run.span());
            run.rows.iter().for_each(|row| balance.add_row(row, &set.tree.store));
            match spans.last_mut().filter(|last| last.end == span.start) {
                Some(last) => last.end = span.end,
                None => spans.push(span),
            }
        }
    });
    found
}

/// Whether a sum has a symbol. A total of zero has none.
pub fn is_drawn(sum: &Sum, store: &Store) -> bool {
    sum.count > 0 && (sum.magnitude() > 0.0 || store.extras.aggregate != Aggregate::Sum)
}

/// One for each position, at its home.
pub fn of_regions(set: &PointSet) -> Merged {
    let mut merged = Merged::default();
    for Gathering { home, balance, spans } in by_position(set) {
        let (sum, is_negative) = balance.net();
        if is_drawn(&sum, &set.tree.store) {
            merged.push(sum, Spot { home, center: home, is_negative }, spans);
        }
    }
    merged
}

/// One for each row, at its home. With those rows.
pub fn of_rows(set: &PointSet) -> (Merged, Vec<Row>) {
    let (mut merged, mut rows) = (Merged::default(), Vec::new());
    set.tree.reader(Fields::ALL).read(&set.tree.root().span, |mut batch| {
        while let Some(row) = batch.rows.first().copied() {
            let (sum, span) = (set.tree.store.sum_of(&row), batch.take(1).span());
            if is_drawn(&sum, &set.tree.store) {
                merged.push(
                    sum,
                    Spot { home: row.position, center: row.position, is_negative: set.is_negative },
                    [span],
                );
                rows.push(row);
            }
        }
    });
    (merged, rows)
}
