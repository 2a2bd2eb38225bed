//! What a group of rows adds up to, or its mean, or its highest or lowest row.

use super::compensated::Compensated;
use crate::choices::Aggregate;
use crate::rows::{Extras, Row};
use glam::{DVec2, dvec2};

/// The weight of a row whose value is zero but whose `per` counts: enough to give it a position.
const WEIGHTLESS: f64 = 1e-200;

/// All that a plain sum changes lies in its first cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Sum {
    pub count: u64,
    /// The greatest magnitude of any one row.
    pub peak: f64,
    /// A row weighs its magnitude where values add, and else its number of originals.
    weight: Compensated,
    /// Of x and y, each times its row's weight.
    moments: [Compensated; 2],
    shown: Shown,
}

// Two cache lines.
const _: () = assert!(size_of::<Sum>() == 128);

/// A sum as a branch keeps it. Most are of values alone, and take half the room.
#[derive(Debug)]
pub struct StoredSum {
    pub peak: f64,
    count: u64,
    weight: Compensated,
    moments: [Compensated; 2],
    shown: Option<Box<Shown>>,
}

impl StoredSum {
    #[inline(always)]
    pub fn get(&self) -> Sum {
        let Self { count, peak, weight, moments, .. } = *self;
        Sum { count, peak, weight, moments, shown: self.shown.as_deref().copied().unwrap_or_default() }
    }
}

/// What the symbol shows, by its aggregate. All sums of one table are of one kind, unless they are empty.
#[derive(Clone, Copy, Debug)]
enum Shown {
    /// The weight, or the weight divided by `per`.
    Total {
        per: Compensated,
        color: WeightedMean,
    },
    /// `values` is the sum of the signed values, each times its weight.
    Mean {
        values: Compensated,
        color: WeightedMean,
    },
    Extreme(ExtremeRow),
}

impl Default for Shown {
    #[inline]
    fn default() -> Self {
        Self::Total { per: Compensated::default(), color: WeightedMean::default() }
    }
}

/// Of the rows that have a colour value.
#[derive(Clone, Copy, Debug, Default)]
struct WeightedMean {
    moment: Compensated,
    weight: Compensated,
}

impl WeightedMean {
    #[inline]
    fn add(&mut self, number: f64, weight: f64) {
        self.moment.add(weight * number);
        self.weight.add(weight);
    }

    #[inline(always)]
    fn join(&mut self, other: &Self) {
        self.moment.join(other.moment);
        self.weight.join(other.weight);
    }
}

/// The row that a max or a min stands at.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ExtremeRow {
    value: f64,
    position: DVec2,
    color_value: Option<f64>,
    is_min: bool,
}

impl ExtremeRow {
    /// Position and colour settle ties, so that the order of the rows does not.
    fn rank(&self) -> (f64, [f64; 2], Option<f64>) {
        (if self.is_min { -self.value } else { self.value }, self.position.to_array(), self.color_value)
    }
}

impl Sum {
    /// Of values that add, and of no other column.
    pub(super) fn plain(count: u64, peak: f64, weight: Compensated, moments: [Compensated; 2]) -> Self {
        Self { count, peak, weight, moments, shown: Shown::default() }
    }

    pub fn stored(&self) -> StoredSum {
        let Self { count, peak, weight, moments, shown } = *self;
        let is_plain = matches!(shown, Shown::Total { per, color } if per.get() == 0.0 && color.weight.get() == 0.0);
        StoredSum { count, peak, weight, moments, shown: (!is_plain).then(|| Box::new(shown)) }
    }

    /// One row of a mean, max or min.
    fn of_row(row: &Row, extras: &Extras) -> Self {
        let (originals, color_value) = (extras.originals(row), usable_color_value(row, extras));
        // Adding zero takes the sign from a negative zero.
        let (value, position) = (row.value + 0.0, row.position + 0.0);
        let shown = if extras.aggregate.is_extreme() {
            Shown::Extreme(ExtremeRow { value, position, color_value, is_min: extras.aggregate == Aggregate::Min })
        } else {
            let mut color = WeightedMean::default();
            color_value.into_iter().for_each(|number| color.add(number, originals));
            Shown::Mean { values: Compensated::of(originals * value), color }
        };
        let moments = (originals * position).to_array().map(Compensated::of);
        Self { count: originals as u64, peak: value.abs(), weight: Compensated::of(originals), moments, shown }
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        match (&mut self.shown, &other.shown) {
            (Shown::Total { per, color }, Shown::Total { per: more, color: other_color }) => {
                per.join(*more);
                color.join(other_color);
            }
            (Shown::Mean { values, color }, Shown::Mean { values: more, color: other_color }) => {
                values.join(*more);
                color.join(other_color);
            }
            (Shown::Extreme(row), Shown::Extreme(rival)) if rival.rank() > row.rank() => *row = *rival,
            _ if self.count == 0 => self.shown = other.shown,
            _ => {}
        }
        self.weight.join(other.weight);
        self.moments[0].join(other.moments[0]);
        self.moments[1].join(other.moments[1]);
        self.count = self.count.saturating_add(other.count);
        self.note_peak(other.peak);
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

    /// One row of a total or a rate.
    #[inline]
    fn add_row(&mut self, row: &Row, extras: &Extras) {
        let (id, weight) = (row.id as usize, self.add_place(row));
        self.count = self.count.saturating_add(extras.count.get(id).map_or(1, |count| *count as u64));
        self.note_peak(extras.magnitude(row));
        let Shown::Total { per, color } = &mut self.shown else { return };
        if let Some(divisor) = extras.per.get(id) {
            per.add(*divisor);
        }
        if let Some(color_value) = usable_color_value(row, extras) {
            color.add(color_value, weight);
        }
    }

    /// Gives the row's weight.
    #[inline(always)]
    fn add_place(&mut self, row: &Row) -> f64 {
        let weight = if row.value == 0.0 { WEIGHTLESS } else { row.value.abs() };
        self.weight.add(weight);
        self.moments[0].add(weight * row.position.x);
        self.moments[1].add(weight * row.position.y);
        weight
    }

    #[inline(always)]
    fn note_peak(&mut self, magnitude: f64) {
        self.peak = if magnitude > self.peak { magnitude } else { self.peak };
    }

    /// Whether the row that this max or min stands at is within that part of its rows.
    pub fn stands_at(&self, part: &Self) -> bool {
        matches!((&self.shown, &part.shown), (Shown::Extreme(row), Shown::Extreme(of_part)) if row == of_part)
    }

    /// The total or rate of these rows less that of some negative ones, and whether that is negative.
    pub fn less(&self, negative: &Self) -> (Self, bool) {
        let (mut all, difference) = (*self, self.weight() - negative.weight());
        all.add(negative);
        if self.count > 0 && negative.count > 0 {
            // What is left of 0.1 + 0.2 - 0.3 is no value.
            let weight = if difference.abs() > 1e-14 * all.weight() { difference.abs() } else { WEIGHTLESS };
            all.moments = (all.center() * weight).to_array().map(Compensated::of);
            all.weight = Compensated::of(weight);
        }
        (all, difference < 0.0)
    }

    /// The same weight in the same place, as a sum whose centre is a weighted mean.
    pub fn place(&self) -> Self {
        let Shown::Extreme(ExtremeRow { position, .. }) = self.shown else { return *self };
        let mut place = Self { count: self.count, ..Self::default() };
        place.add_place(&Row { position, value: self.weight(), ..Row::default() });
        place
    }

    /// The sum of the values' magnitudes; for a mean, max or min, the number of originals.
    #[inline]
    pub fn weight(&self) -> f64 {
        Some(self.weight.get()).filter(|weight| *weight > 1e-150).unwrap_or(0.0)
    }

    #[inline]
    pub fn per(&self) -> Option<f64> {
        let Shown::Total { per, .. } = self.shown else { return None };
        Some(per.get()).filter(|per| *per > 0.0)
    }

    /// Before `times`. A total or a rate has no sign, since that belongs to its point set.
    #[inline]
    pub fn value(&self) -> f64 {
        match &self.shown {
            Shown::Total { .. } => self.per().map_or(self.weight(), |per| self.weight() / per),
            Shown::Mean { values, .. } => values.get() / self.weight.get(),
            Shown::Extreme(row) => row.value,
        }
    }

    /// What area shows.
    #[inline]
    pub fn magnitude(&self) -> f64 {
        self.value().abs()
    }

    #[inline]
    pub fn center(&self) -> DVec2 {
        match &self.shown {
            Shown::Extreme(row) => row.position,
            _ => dvec2(self.moments[0].get(), self.moments[1].get()) / self.weight.get(),
        }
    }

    pub fn color_value(&self) -> Option<f64> {
        match &self.shown {
            Shown::Total { color, .. } | Shown::Mean { color, .. } => {
                Some(color.moment.get() / color.weight.get()).filter(|mean| mean.is_finite())
            }
            Shown::Extreme(row) => row.color_value.map(|number| number + 0.0),
        }
    }
}

#[inline]
fn usable_color_value(row: &Row, extras: &Extras) -> Option<f64> {
    extras.color_value.get(row.id as usize).copied().filter(|color_value| color_value.abs() <= 1e100)
}
