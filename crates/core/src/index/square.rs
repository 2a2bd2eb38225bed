//! The lattice: squares whose sides are powers of two, anchored at the world's origin and never at a view.

use crate::rect::Rect;
use crate::rounding::ROUNDER;
use glam::DVec2;
use wide::f64x2;

/// The greatest power of two that is at most the positive number.
pub fn power_of_two_below(number: f64) -> f64 {
    f64::from_bits(number.max(f64::MIN_POSITIVE).to_bits() & 0x7FF << 52)
}

const ALL_WHOLE: f64 = (1u64 << 52) as f64;

/// The column and row of the cell that holds the point, with `scale` cells to a unit.
///
/// `f64::floor` is a library call on baseline x86-64. Adding 2^52 leaves no room for a fraction, and so rounds;
/// vector masks keep the compiler from branching on which way.
#[inline(always)]
pub fn floored(point: DVec2, scale: f64) -> f64x2 {
    let (place, all_whole) = (f64x2::from(point.to_array()) * scale, f64x2::splat(ALL_WHOLE));
    let shift = all_whole.copysign(place) & place.abs().simd_lt(all_whole);
    let nearest = place + shift - shift;
    nearest - (f64x2::ONE & nearest.simd_gt(place))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Square {
    pub min: DVec2,
    pub side: f64,
}

impl Square {
    #[inline(always)]
    pub fn holding(point: DVec2, side: f64) -> Self {
        Self { min: (floored(point, 1.0 / side) * side).to_array().into(), side }
    }

    /// Whether one square of that side, which may be infinite, holds all of the bounds.
    #[inline(always)]
    pub fn holds_all(bounds: Rect, side: f64) -> bool {
        side.is_infinite()
            || bounds.width() < side && Self::holding(bounds.min, side) == Self::holding(bounds.max, side)
    }

    /// Four squares about the origin, each at least `least_side` wide, that hold the bounds between them.
    pub fn roots(bounds: Rect, least_side: f64) -> [Self; 4] {
        let farthest = bounds.farthest().max(least_side);
        let side = 2.0 * power_of_two_below(farthest);
        Self { min: DVec2::splat(-side), side: 2.0 * side }.quarters()
    }

    pub fn quarters(self) -> [Self; 4] {
        let side = self.side / 2.0;
        [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|step| Self { min: self.min + step * side, side })
    }

    pub fn center(self) -> DVec2 {
        self.min + self.side / 2.0
    }

    /// Without its far edges, so that each point is in one square only.
    #[inline]
    pub fn rect(self) -> Rect {
        Rect { min: self.min, max: self.min.map(|v| (v + self.side).next_down().max(v)) }
    }

    /// Gives the column and row, within this square, of the cell that holds a point.
    #[inline(always)]
    pub fn cell_finder(self, cell_side: f64) -> impl Fn(DVec2) -> [usize; 2] + Copy {
        let (scale, first) = (1.0 / cell_side, f64x2::from(self.min.to_array()) / cell_side);
        move |point| (floored(point, scale) - first + ROUNDER).to_array().map(|sum| usize::from(sum.to_bits() as u16))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn flooring_equals_the_standard_library_at_every_magnitude() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..20_000 {
            let number = (rng.f64() - 0.5) * 2f64.powi(rng.i32(-60..70));
            for near in [number, number.round(), number.round().next_down(), number.round() + 0.5] {
                assert_eq!(floored(dvec2(near, -near), 1.0).to_array(), [near.floor(), (-near).floor()]);
            }
        }
    }
}
