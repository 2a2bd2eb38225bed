//! A symbol, as far as its layout cares.

use crate::rect::Rect;
use glam::DVec2;

/// All is in px.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub home: DVec2,
    /// With half the gap.
    pub radius: f64,
    /// Where its centre may lie.
    pub room: Rect,
}

impl Disc {
    #[inline]
    pub fn confined(&self, center: DVec2) -> DVec2 {
        center.max(self.room.min).min(self.room.max)
    }

    /// Back from the walls as from mirrors, so that a crowd does not pile up along them.
    pub fn reflected(&self, center: DVec2) -> DVec2 {
        self.confined(2.0 * self.confined(center) - center)
    }
}

/// Discs that reach into each other by less than this only touch. It is far above any rounding error.
pub const TOUCHING_PX: f64 = 5e-7;

/// Turns that never repeat, and spread evenly from the start.
pub const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

pub fn mean_radius(discs: &[Disc]) -> f64 {
    discs.iter().map(|disc| disc.radius).sum::<f64>() / discs.len() as f64
}
