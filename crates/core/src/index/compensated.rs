//! Totals that carry their rounding error in a second number, so that the order of adding does not show.

use std::ops::{Add, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct Compensated {
    pub high: f64,
    pub low: f64,
}

impl Compensated {
    #[inline(always)]
    pub fn of(term: f64) -> Self {
        Self { high: term, low: 0.0 }
    }

    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        two_sum(&mut self.high, &mut self.low, term);
    }

    #[inline(always)]
    pub fn join(&mut self, other: Self) {
        self.add(other.high);
        self.low += other.low;
    }

    #[inline(always)]
    pub fn get(self) -> f64 {
        self.high + self.low
    }
}

/// Knuth's way to add a term, and to keep what the rounding lost.
#[inline(always)]
pub fn two_sum<T: Copy + Add<Output = T> + Sub<Output = T>>(high: &mut T, low: &mut T, term: T) {
    let total = *high + term;
    let taken = total - *high;
    *low = *low + ((*high - (total - taken)) + (term - taken));
    *high = total;
}
