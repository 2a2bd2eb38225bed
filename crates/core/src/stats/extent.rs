//! The ranges of numbers and of positions.

use crate::rect::Rect;
use glam::DVec2;
use serde::{Deserialize, Serialize};
use wide::f64x2;

/// The least and greatest of some numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub least: f64,
    pub greatest: f64,
}

impl Default for Range {
    fn default() -> Self {
        Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY }
    }
}

impl Range {
    #[inline]
    pub fn include(&mut self, number: f64) {
        self.add(Self { least: number, greatest: number });
    }

    #[inline]
    pub fn add(&mut self, other: Self) {
        self.least = if other.least < self.least { other.least } else { self.least };
        self.greatest = if other.greatest > self.greatest { other.greatest } else { self.greatest };
    }
}

/// The same longitude, from 0 to 360.
#[inline]
pub fn eastward(lon: f64) -> f64 {
    // A mask, where the compiler would branch on the sign.
    lon + (f64x2::splat(lon).simd_lt(f64x2::ZERO) & f64x2::splat(360.0)).to_array()[0]
}

/// Where some rows lie, in data units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    /// Longitudes run from -180 to 180.
    pub bounds: Rect,
    /// The same longitudes, from 0 to 360.
    eastward: Range,
}

impl Extent {
    #[inline]
    pub fn include(&mut self, position: DVec2) {
        self.bounds = self.bounds.including(position);
        self.eastward.include(eastward(position.x));
    }

    pub fn add(&mut self, other: Self) {
        self.bounds = self.bounds.union(other.bounds);
        self.eastward.add(other.eastward);
    }

    /// The bounds on a map. East runs past 180 where that makes them much narrower.
    pub fn on_globe(self) -> Rect {
        let Range { least, greatest } = self.eastward;
        if greatest - least < 0.7 * self.bounds.width() {
            return Rect::new(least, self.bounds.min.y, greatest, self.bounds.max.y);
        }
        self.bounds
    }
}
