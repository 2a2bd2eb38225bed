//! What a group of rows adds up to.
//!
//! Each total carries its own rounding error in a second number, so the order of adding does not show.

use crate::input::{Extras, Row};
use glam::{DVec2, dvec2};

/// The weight of a row whose value is zero but whose `per` counts: enough to give it a position.
const WEIGHTLESS: f64 = 1e-200;

const WEIGHT: usize = 0;
const MOMENT_X: usize = 1;
const MOMENT_Y: usize = 2;
const PER: usize = 3;
const COLOR_MOMENT: usize = 4;
const COLOR_WEIGHT: usize = 5;

#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    high: [f64; 6],
    low: [f64; 6],
    pub count: u64,
    /// The greatest magnitude of any one row.
    pub peak: f64,
}

impl Sum {
    /// Knuth's two-sum.
    #[inline]
    fn add_to(&mut self, lane: usize, term: f64) {
        let total = self.high[lane] + term;
        let taken = total - self.high[lane];
        self.low[lane] += (self.high[lane] - (total - taken)) + (term - taken);
        self.high[lane] = total;
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        for lane in 0..6 {
            self.add_to(lane, other.high[lane]);
            self.low[lane] += other.low[lane];
        }
        self.count = self.count.saturating_add(other.count);
        self.note_peak(other.peak);
    }

    #[inline(always)]
    fn add_place(&mut self, row: &Row) -> f64 {
        let weight = if row.value == 0.0 { WEIGHTLESS } else { row.value.abs() };
        self.add_to(WEIGHT, weight);
        self.add_to(MOMENT_X, weight * row.position.x);
        self.add_to(MOMENT_Y, weight * row.position.y);
        weight
    }

    #[inline]
    fn add_row(&mut self, row: &Row, extras: &Extras) {
        let (id, weight) = (row.id as usize, self.add_place(row));
        self.count = self.count.saturating_add(extras.count.get(id).map_or(1, |count| *count as u64));
        if let Some(per) = extras.per.get(id) {
            self.add_to(PER, *per);
        }
        if let Some(color_value) = extras.color_value.get(id).filter(|color_value| color_value.abs() <= 1e100) {
            self.add_to(COLOR_MOMENT, weight * color_value);
            self.add_to(COLOR_WEIGHT, weight);
        }
        self.note_peak(extras.magnitude(row));
    }

    #[inline(always)]
    pub fn add_rows(&mut self, rows: &[Row], extras: &Extras) {
        if extras.has_numbers() {
            return rows.iter().for_each(|row| self.add_row(row, extras));
        }
        for row in rows {
            self.add_place(row);
            self.note_peak(row.value.abs());
        }
        self.count = self.count.saturating_add(rows.len() as u64);
    }

    #[inline(always)]
    fn note_peak(&mut self, magnitude: f64) {
        self.peak = if magnitude > self.peak { magnitude } else { self.peak };
    }

    fn total(&self, lane: usize) -> f64 {
        self.high[lane] + self.low[lane]
    }

    /// The sum of the values' magnitudes.
    pub fn weight(&self) -> f64 {
        Some(self.total(WEIGHT)).filter(|weight| *weight > 1e-150).unwrap_or(0.0)
    }

    pub fn per(&self) -> Option<f64> {
        Some(self.total(PER)).filter(|per| *per > 0.0)
    }

    /// What area shows: the weight, or the rate before `--times`.
    pub fn magnitude(&self) -> f64 {
        self.per().map_or(self.weight(), |per| self.weight() / per)
    }

    pub fn center(&self) -> DVec2 {
        dvec2(self.total(MOMENT_X), self.total(MOMENT_Y)) / self.total(WEIGHT)
    }

    pub fn color_value(&self) -> Option<f64> {
        Some(self.total(COLOR_MOMENT) / self.total(COLOR_WEIGHT)).filter(|color_value| color_value.is_finite())
    }
}
