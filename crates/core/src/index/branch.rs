//! A part of a tree: some rows that follow each other, their bounds and their sum.

use super::sum::{StoredSum, Sum};
use crate::rect::Rect;
use prefetch_index::prefetch_index;
use std::ops::Range;

/// Smaller leaves make the merge little quicker, and their branches take as much memory as the rows.
pub const LEAF_ROWS: usize = 128;

/// Places in a tree's list of rows. Some may hold no row, or one that is not selected.
pub type Span = Range<u32>;

/// In this order, what a descent reads lies together.
#[derive(Debug)]
#[repr(C)]
pub struct Branch {
    pub bounds: Rect,
    pub span: Span,
    /// How many rows the span holds.
    pub len: u32,
    pub halves: Option<Box<[Branch; 2]>>,
    pub sum: StoredSum,
}

impl Branch {
    pub(super) fn leaf(bounds: Rect, span: Span, len: usize, sum: &Sum) -> Self {
        Self { bounds, span, len: len as u32, halves: None, sum: sum.stored() }
    }

    pub(super) fn joined(halves: [Self; 2]) -> Self {
        let ([low, high], mut sum) = (&halves, halves[0].sum.get());
        sum.add(&high.sum.get());
        Self {
            bounds: low.bounds.union(high.bounds),
            span: low.span.start..high.span.end,
            len: low.len + high.len,
            sum: sum.stored(),
            halves: Some(Box::new(halves)),
        }
    }

    /// For when other rows come before its own.
    pub(super) fn shift(&mut self, places: u32) {
        self.span = self.span.start + places..self.span.end + places;
        if let Some(halves) = &mut self.halves {
            halves.iter().for_each(Self::prefetch_halves);
            halves.iter_mut().for_each(|half| half.shift(places));
        }
    }

    /// Offers each branch in order, and the halves of those for which `enter` says so.
    pub fn descend<'a>(&'a self, enter: &mut impl FnMut(&'a Self) -> bool) {
        if enter(self)
            && let Some(halves) = &self.halves
        {
            halves[0].descend(enter);
            halves[1].descend(enter);
        }
    }

    /// Asks the memory for what a descent reads of them.
    #[inline]
    pub(super) fn prefetch_halves(&self) {
        let halves = self.halves.iter().flat_map(|halves| halves.iter());
        halves.for_each(|half| prefetch_index(std::slice::from_ref(&half.len), 0));
    }

    pub fn is_leaf(&self) -> bool {
        self.halves.is_none()
    }
}
