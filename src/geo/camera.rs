//! Which part of the world a rectangle of pixels shows.

use crate::rect::Rect;
use glam::DVec2;

/// The y of the world runs upward, and that of a picture downward.
const FLIP_Y: DVec2 = DVec2::new(1.0, -1.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub center: DVec2,
    /// Pixels for each world unit.
    pub zoom: f64,
}

impl Camera {
    pub fn new(center: DVec2, zoom: f64) -> Self {
        Self { center, zoom: Self::steadied(zoom) }
    }

    /// Rounds to 28 bits, so that two boxes of one size give one zoom whatever their rounding errors.
    pub fn steadied(number: f64) -> f64 {
        const DROPPED: u64 = (1 << 24) - 1;
        f64::from_bits((number.to_bits() + DROPPED / 2) & !DROPPED)
    }

    /// The closest view that shows all of `world` in `size_px`.
    pub fn fitting(world: Rect, size_px: DVec2) -> Self {
        Self::new(world.center(), (size_px / world.size()).min_element())
    }

    pub fn px_from_world(self, frame: Rect, world: DVec2) -> DVec2 {
        frame.center() + (world - self.center) * self.zoom * FLIP_Y
    }

    pub fn world_from_px(self, frame: Rect, px: DVec2) -> DVec2 {
        self.center + (px - frame.center()) / self.zoom * FLIP_Y
    }

    /// The part of the world under a rectangle of pixels.
    pub fn world_under(self, frame: Rect, area_px: Rect) -> Rect {
        Rect::bounding([area_px.min, area_px.max].map(|px| self.world_from_px(frame, px)))
    }

    /// The view after the map is dragged by `by_px`.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn panned(self, by_px: DVec2) -> Self {
        Self { center: self.center - by_px / self.zoom * FLIP_Y, ..self }
    }
}
