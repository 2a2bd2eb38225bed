//! Sums the rows of a leaf.

use super::branch::{Branch, Span};
use super::cells::PlainSum;
use super::store::Store;
use super::sum::Sum;
use crate::rect::Rect;
use crate::rows::Row;

pub struct LeafSum<'a> {
    store: &'a Store,
    /// It serves in place of `sum` if the store is plain.
    plain: PlainSum,
    sum: Sum,
    bounds: Rect,
    len: usize,
}

impl<'a> LeafSum<'a> {
    #[inline]
    pub fn new(store: &'a Store) -> Self {
        Self { store, plain: PlainSum::default(), sum: Sum::default(), bounds: Rect::EMPTY, len: 0 }
    }

    /// The rows are in the world.
    #[inline(always)]
    pub fn add(&mut self, rows: impl ExactSizeIterator<Item = Row>) {
        self.len += rows.len();
        // As copies, they stay in registers.
        let (mut plain, mut bounds) = (self.plain, self.bounds);
        let rows = rows.inspect(|row| bounds = bounds.including(row.position));
        match self.store.is_plain() {
            true => rows.for_each(|row| plain.add(&row)),
            false => rows.for_each(|row| self.store.add(&mut self.sum, &[row])),
        }
        (self.plain, self.bounds) = (plain, bounds);
    }

    #[inline]
    pub fn finish(self, span: Span) -> Branch {
        Branch::leaf(self.bounds, span, self.len, &if self.store.is_plain() { self.plain.widened() } else { self.sum })
    }
}
