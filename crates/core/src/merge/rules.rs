//! When two symbols touch.

use crate::choices::Scaling;
use crate::index::{Sum, power_of_two_below};
use crate::rect::Rect;
use crate::scale::SizeScale;
use glam::DVec2;

/// Everything that decides whether two symbols touch.
#[derive(Clone, Debug, PartialEq, Default)]
pub struct Rules {
    pub scale: SizeScale,
    /// What a magnitude is multiplied by before it is scaled.
    pub times: f64,
    /// Whether values add, as rates, means and extremes do not.
    pub is_additive: bool,
    /// How far the farthest corner of any shape lies from its centre, in radii.
    pub shape_reach: f64,
    pub gap_px: f64,
    pub zoom: f64,
}

impl Rules {
    /// How far a symbol of that magnitude extends from its centre.
    #[inline]
    pub fn extent_px(&self, magnitude: f64) -> f64 {
        self.scale.radius(magnitude * self.times) * self.shape_reach
    }

    /// The side of a cell in the world: any two symbols within it touch, to within a pixel.
    pub fn cell_side(&self) -> f64 {
        power_of_two_below((2.0 * self.scale.min_radius + self.gap_px + 1.0) / std::f64::consts::SQRT_2 / self.zoom)
    }

    /// Whether merging keeps the ink, so that a dense area can snowball into one large symbol.
    pub(super) fn accumulates(&self) -> bool {
        self.is_additive && self.scale.scaling != Scaling::Graded
    }

    /// The most that any symbol made of these rows can extend.
    pub fn greatest_extent_px(&self, sum: &Sum) -> f64 {
        self.extent_px(if self.is_additive { sum.weight() } else { sum.peak })
    }

    /// Whether the symbol touches an area of the world.
    pub fn touches(&self, sum: &Sum, area: Rect) -> bool {
        self.touches_from(sum.center(), sum, area)
    }

    /// The same of one that is drawn elsewhere.
    pub fn touches_from(&self, center: DVec2, sum: &Sum, area: Rect) -> bool {
        let distance_px = area.distance_to(center) * self.zoom;
        distance_px < self.extent_px(sum.magnitude()) || distance_px == 0.0 && self.scale.draws_zero
    }
}
