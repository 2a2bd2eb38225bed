//! A value's magnitude to a radius in px. Map and legend both ask here, so they cannot differ.

use crate::choices::Scaling;

/// The exponent that Flannery (1971) found to make up for readers' underestimating large circles.
const FLANNERY: f64 = 0.57;

#[derive(Clone, Debug, PartialEq, Default)]
pub struct SizeScale {
    pub scaling: Scaling,
    pub max_radius: f64,
    pub max_value: f64,
    pub min_radius: f64,
    /// The smallest row value, where a range starts.
    pub min_value: f64,
    /// Where graded classes meet. A value on a break is in the class above it.
    pub breaks: Vec<f64>,
    /// A mean, max or min of zero is a finding, and gets the least radius.
    pub draws_zero: bool,
}

impl SizeScale {
    #[inline]
    pub fn radius(&self, value: f64) -> f64 {
        if value <= 0.0 && !self.draws_zero {
            return 0.0;
        }
        let radius = match self.scaling {
            Scaling::Area => self.max_radius * (value / self.max_value).sqrt(),
            Scaling::Flannery => self.max_radius * (value / self.max_value).powf(FLANNERY),
            Scaling::Range if self.max_value <= self.min_value => self.max_radius * (value / self.max_value).sqrt(),
            Scaling::Range => {
                let share = ((value - self.min_value) / (self.max_value - self.min_value)).max(0.0);
                (self.min_radius.powi(2) + share * (self.max_radius.powi(2) - self.min_radius.powi(2))).sqrt()
            }
            Scaling::Graded => self.class_radius(self.breaks.partition_point(|limit| *limit <= value)),
        };
        if radius > self.min_radius { radius.min(1e100) } else { self.min_radius }
    }

    /// Each class is the same multiple of the one before, which is what the eye tells apart.
    pub fn class_radius(&self, class: usize) -> f64 {
        let steps = self.breaks.len() as f64;
        let smallest = (self.max_radius / 1.6f64.powf(steps)).max(self.max_radius / 8.0).max(self.min_radius);
        self.max_radius * (smallest / self.max_radius).powf((steps - class as f64) / steps.max(1.0))
    }

    /// The value below which symbols are enlarged to the least radius, where that can happen.
    pub fn floor_value(&self) -> Option<f64> {
        self.value_at(self.min_radius)
    }

    /// The value that has a radius, where area follows the value alone.
    pub fn value_at(&self, radius: f64) -> Option<f64> {
        let exponent =
            [(Scaling::Area, 0.5), (Scaling::Flannery, FLANNERY)].into_iter().find(|(s, _)| *s == self.scaling)?.1;
        Some(self.max_value * (radius / self.max_radius).powf(1.0 / exponent))
    }
}
