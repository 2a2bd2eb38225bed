//! What a group of rows adds up to, or its mean, or its highest or lowest row.
//!
//! Each total carries its own rounding error in a second number, so the order of adding does not show.

use crate::choices::Aggregate;
use crate::rows::{Extras, Row};
use glam::{DVec2, dvec2};
use std::ops::{Add, Sub};
use wide::f64x2;

/// The weight of a row whose value is zero but whose `per` counts: enough to give it a position.
const WEIGHTLESS: f64 = 1e-200;

const WEIGHT: usize = 0;
const MOMENT_X: usize = 1;
const MOMENT_Y: usize = 2;
const PER: usize = 3;
/// A mean, max or min has no `per`, and keeps its signed value here. A max or min has its own row's position and
/// colour in place of moments.
const VALUE: usize = PER;
const COLOR_MOMENT: usize = 4;
const COLOR_WEIGHT: usize = 5;

#[derive(Clone, Copy, Debug, Default)]
struct Total {
    high: f64,
    low: f64,
}

impl Total {
    #[inline(always)]
    fn add(&mut self, term: f64) {
        two_sum(&mut self.high, &mut self.low, term);
    }

    #[inline(always)]
    fn join(&mut self, other: Self) {
        self.add(other.high);
        self.low += other.low;
    }
}

/// Knuth's way to add a term, and to keep what the rounding lost.
#[inline(always)]
fn two_sum<T: Copy + Add<Output = T> + Sub<Output = T>>(high: &mut T, low: &mut T, term: T) {
    let total = *high + term;
    let taken = total - *high;
    *low = *low + ((*high - (total - taken)) + (term - taken));
    *high = total;
}

/// A sum of values that are not zero, and of no other column. With a tag of its owner's, it fills one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct PlainSum {
    /// High and low.
    moments: [f64x2; 2],
    weight: Total,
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
        let mut sum = Sum { count: self.count.into(), peak: self.peak, ..Sum::default() };
        let [high, low] = self.moments.map(f64x2::to_array);
        sum.lanes[WEIGHT] = self.weight;
        [sum.lanes[MOMENT_X], sum.lanes[MOMENT_Y]] = [0, 1].map(|axis| Total { high: high[axis], low: low[axis] });
        sum
    }
}

/// All that a plain sum changes lies in its first cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Sum {
    pub count: u64,
    /// The greatest magnitude of any one row.
    pub peak: f64,
    lanes: [Total; 6],
    aggregate: Aggregate,
}

impl Sum {
    #[inline]
    fn add_to(&mut self, lane: usize, term: f64) {
        self.lanes[lane].add(term);
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        if other.aggregate.is_extreme() {
            if self.count == 0 || other.rank() > self.rank() {
                self.lanes[MOMENT_X..].copy_from_slice(&other.lanes[MOMENT_X..]);
            }
            self.lanes[WEIGHT].high += other.lanes[WEIGHT].high;
        } else {
            for lane in 0..6 {
                self.lanes[lane].join(other.lanes[lane]);
            }
        }
        if self.count == 0 {
            self.aggregate = other.aggregate;
        }
        self.count = self.count.saturating_add(other.count);
        self.note_peak(other.peak);
    }

    /// Of a max or min. Position and colour settle ties, so that the order of the rows does not.
    fn rank(&self) -> [f64; 5] {
        let value = if self.aggregate == Aggregate::Min { -self.lanes[VALUE].high } else { self.lanes[VALUE].high };
        [
            value,
            self.lanes[MOMENT_X].high,
            self.lanes[MOMENT_Y].high,
            self.lanes[COLOR_WEIGHT].high,
            self.lanes[COLOR_MOMENT].high,
        ]
    }

    /// Whether the row that this max or min stands at is within that part of its rows.
    pub fn stands_at(&self, part: &Self) -> bool {
        self.rank() == part.rank()
    }

    /// One row of a mean, max or min.
    fn of_row(row: &Row, extras: &Extras) -> Self {
        let (originals, aggregate) = (extras.originals(row), extras.aggregate);
        let factor = if aggregate.is_extreme() { 1.0 } else { originals };
        let mut high = [0.0; 6];
        high[WEIGHT] = originals;
        [high[MOMENT_X], high[MOMENT_Y]] = (factor * row.position).to_array();
        high[VALUE] = factor * row.value + 0.0;
        if let Some(color_value) = usable_color_value(row, extras) {
            (high[COLOR_MOMENT], high[COLOR_WEIGHT]) = (factor * color_value, factor);
        }
        Self {
            lanes: high.map(|high| Total { high, low: 0.0 }),
            count: originals as u64,
            peak: row.value.abs(),
            aggregate,
        }
    }

    /// The same weight in the same place, as a sum whose centre is a weighted mean.
    pub fn place(&self) -> Self {
        if !self.aggregate.is_extreme() {
            return *self;
        }
        let mut place = Self { count: self.count, ..Self::default() };
        place.add_place(&Row { position: self.center(), value: self.weight(), ..Row::default() });
        place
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
        if let Some(color_value) = usable_color_value(row, extras) {
            self.add_to(COLOR_MOMENT, weight * color_value);
            self.add_to(COLOR_WEIGHT, weight);
        }
        self.note_peak(extras.magnitude(row));
    }

    #[inline(always)]
    pub fn add_rows(&mut self, rows: &[Row], extras: &Extras) {
        if extras.aggregate != Aggregate::Sum {
            return rows.iter().for_each(|row| self.add(&Self::of_row(row, extras)));
        } else if extras.has_numbers() {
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
        self.lanes[lane].high + self.lanes[lane].low
    }

    /// The sum of the values' magnitudes; for a mean, max or min, the number of originals.
    pub fn weight(&self) -> f64 {
        Some(self.total(WEIGHT)).filter(|weight| *weight > 1e-150).unwrap_or(0.0)
    }

    pub fn per(&self) -> Option<f64> {
        Some(self.total(PER)).filter(|per| *per > 0.0 && self.aggregate == Aggregate::Sum)
    }

    /// Before `--times`. A sum or a rate has no sign, since that belongs to its point set.
    #[inline]
    pub fn value(&self) -> f64 {
        match self.aggregate {
            Aggregate::Sum => self.per().map_or(self.weight(), |per| self.weight() / per),
            Aggregate::Mean => self.total(VALUE) / self.total(WEIGHT),
            Aggregate::Max | Aggregate::Min => self.lanes[VALUE].high,
        }
    }

    /// What area shows.
    #[inline]
    pub fn magnitude(&self) -> f64 {
        self.value().abs()
    }

    #[inline]
    pub fn center(&self) -> DVec2 {
        let moments = dvec2(self.total(MOMENT_X), self.total(MOMENT_Y));
        if self.aggregate.is_extreme() { moments } else { moments / self.total(WEIGHT) }
    }

    pub fn color_value(&self) -> Option<f64> {
        Some(self.total(COLOR_MOMENT) / self.total(COLOR_WEIGHT)).filter(|color_value| color_value.is_finite())
    }
}

#[inline]
fn usable_color_value(row: &Row, extras: &Extras) -> Option<f64> {
    extras.color_value.get(row.id as usize).copied().filter(|color_value| color_value.abs() <= 1e100)
}
