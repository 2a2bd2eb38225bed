//! The bins of a histogram. They have a round width, so that rounded numbers fill them evenly.

use super::ticks::{Domain, round_below};

/// There are from this many to two and a half times as many, unless whole numbers need fewer.
const LEAST_COUNT: f64 = 22.0;

#[derive(Clone, Copy, Debug)]
pub struct Bins {
    /// In powers of ten on a log axis.
    start: f64,
    width: f64,
    is_log: bool,
    pub count: usize,
}

impl Bins {
    pub fn of(domain: Domain) -> Self {
        let Domain { is_log, is_whole, .. } = domain;
        let [least, greatest] = [domain.least, domain.greatest].map(|end| if is_log { end.log10() } else { end });
        let finest = (1e-12 * least.abs()).max(if is_whole && !is_log { 1.0 } else { 1e-200 });
        let width = if greatest > least {
            round_below(((greatest - least) / LEAST_COUNT).max(finest))
        } else {
            finest.max(1.0)
        };
        // A whole number stands in the middle of its own bin.
        let is_centred = is_whole && !is_log && width == 1.0 || greatest == least;
        let start = if is_centred { least - width / 2.0 } else { (least / width).floor() * width };
        Self { start, width, is_log, count: ((greatest - start) / width + 1e-9) as usize + 1 }
    }

    /// `None` for NaN.
    #[inline]
    pub fn index(&self, number: f64) -> Option<usize> {
        // A number on an edge must not fall short of it by a rounding.
        let place = ((if self.is_log { number.log10() } else { number }) - self.start) / self.width + 1e-9;
        (!place.is_nan()).then_some((place as usize).min(self.count - 1))
    }

    /// The number that lies so many bins from the start of the first.
    pub fn edge(&self, bins: f64) -> f64 {
        let edge = self.start + bins * self.width;
        if self.is_log { 10f64.powf(edge) } else { edge }
    }
}
