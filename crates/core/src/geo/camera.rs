//! Which part of the world a rectangle of pixels shows.

use crate::rect::Rect;
use glam::{DAffine2, DVec2};

/// The y of the world runs upward, and that of a picture downward.
const FLIP_Y: DVec2 = DVec2::new(1.0, -1.0);

/// Where a map is looked at from: a centre and a zoom. It suits any map in the same projection as the one that
/// it came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    #[doc(hidden)]
    pub center: DVec2,
    /// Pixels for each world unit.
    #[doc(hidden)]
    pub zoom: f64,
}

impl Camera {
    /// The view after the map is dragged right and down by that many pixels, before the pixel ratio.
    #[must_use]
    pub fn panned(self, by_px: impl Into<[f64; 2]>) -> Self {
        let center = self.center - DVec2::from(by_px.into()) / self.zoom * FLIP_Y;
        if center.is_finite() { Self { center, ..self } } else { self }
    }
}

#[doc(hidden)]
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

    pub fn px_from_world(self, viewport: Rect, world: DVec2) -> DVec2 {
        viewport.center() + (world - self.center) * self.zoom * FLIP_Y
    }

    pub fn world_from_px(self, viewport: Rect, px: DVec2) -> DVec2 {
        self.center + (px - viewport.center()) / self.zoom * FLIP_Y
    }

    /// The part of the world under a rectangle of pixels.
    pub fn world_under(self, viewport: Rect, area_px: Rect) -> Rect {
        Rect::bounding([area_px.min, area_px.max].map(|px| self.world_from_px(viewport, px)))
    }

    /// From the px of another camera's view of the same viewport to those of this one's.
    pub fn px_from_px_of(self, other: Self, viewport: Rect) -> DAffine2 {
        let scale = self.zoom / other.zoom;
        let shift = (other.center - self.center) * self.zoom * FLIP_Y;
        DAffine2::from_scale_angle_translation(DVec2::splat(scale), 0.0, viewport.center() * (1.0 - scale) + shift)
    }

    /// The view at another zoom that has the same place under `px`.
    pub fn zoomed_to(self, zoom: f64, viewport: Rect, px: DVec2) -> Self {
        let around_origin = Self::new(DVec2::ZERO, zoom);
        Self { center: self.world_from_px(viewport, px) - around_origin.world_from_px(viewport, px), ..around_origin }
    }
}
