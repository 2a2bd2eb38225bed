//! The smallest sum that serves most tables.

use crate::index::compensated::{Compensated, two_sum};
use crate::index::sum::Sum;
use crate::rows::Row;
use wide::f64x2;

/// A sum of values that are not zero, and of no other column. With a tag of its owner's, it fills one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct PlainSum {
    /// High and low.
    moments: [f64x2; 2],
    weight: Compensated,
    peak: f64,
    count: u32,
    pub tag: u32,
}

impl PlainSum {
    pub fn tagged(tag: u32) -> Self {
        Self { tag, ..Self::default() }
    }

    #[inline(always)]
    pub fn add(&mut self, row: &Row) {
        let (weight, [high, low]) = (row.value.abs(), &mut self.moments);
        two_sum(high, low, f64x2::from(row.position.to_array()) * weight);
        self.weight.add(weight);
        (self.peak, self.count) = (if weight > self.peak { weight } else { self.peak }, self.count + 1);
    }

    pub fn join(&mut self, other: &Self) {
        let [high, low] = &mut self.moments;
        two_sum(high, low, other.moments[0]);
        *low += other.moments[1];
        self.weight.join(other.weight);
        (self.peak, self.count) = (self.peak.max(other.peak), self.count + other.count);
    }

    pub fn widened(&self) -> Sum {
        let [high, low] = self.moments.map(f64x2::to_array);
        let moments = [0, 1].map(|axis| Compensated { high: high[axis], low: low[axis] });
        Sum::plain(self.count.into(), self.peak, self.weight, moments)
    }
}
