//! The lattice: squares whose sides are powers of two, anchored at the world's origin and never at a view.

use crate::rect::{Point, Rect};

/// The greatest power of two that is at most the positive number.
pub fn power_of_two_below(number: f64) -> f64 {
    f64::from_bits(number.max(f64::MIN_POSITIVE).to_bits() & 0x7FF << 52)
}

/// `f64::floor` is a library call on baseline x86-64.
#[inline]
pub fn floor(number: f64) -> f64 {
    let whole = if number.abs() < 4e18 { number as i64 as f64 } else { number };
    whole - f64::from(u8::from(whole > number))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Square {
    pub min: Point,
    pub side: f64,
}

impl Square {
    #[inline]
    pub fn holding(point: Point, side: f64) -> Self {
        Self { min: [floor(point[0] / side) * side, floor(point[1] / side) * side], side }
    }

    /// Four squares about the origin, each at least `least_side` wide, that hold the bounds between them.
    pub fn roots(bounds: Rect, least_side: f64) -> [Self; 4] {
        let farthest = bounds.corners().as_flattened().iter().fold(least_side, |far, v| far.max(v.abs()));
        let side = 2.0 * power_of_two_below(farthest);
        Self { min: [-side; 2], side: 2.0 * side }.quarters()
    }

    pub fn quarters(self) -> [Self; 4] {
        let side = self.side / 2.0;
        [[0.0, 0.0], [side, 0.0], [0.0, side], [side, side]]
            .map(|by| Self { min: [self.min[0] + by[0], self.min[1] + by[1]], side })
    }

    pub fn center(self) -> Point {
        [self.min[0] + self.side / 2.0, self.min[1] + self.side / 2.0]
    }

    /// Without its far edges, so that each point is in one square only.
    pub fn rect(self) -> Rect {
        Rect { min: self.min, max: self.min.map(|v| (v + self.side).next_down().max(v)) }
    }

    /// The index, row by row, of the cell of this square that holds the point.
    #[inline]
    pub fn cell_of(self, point: Point, cell_side: f64) -> usize {
        let scale = 1.0 / cell_side;
        let index = |i: usize| (floor(point[i] * scale) - self.min[i] * scale) as i64 as usize;
        index(1) * (self.side * scale) as i64 as usize + index(0)
    }
}
