//! Which part of the world a rectangle of pixels shows.

use crate::rect::{Point, Rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub center: Point,
    /// Pixels for each world unit.
    pub zoom: f64,
}

impl Camera {
    pub fn new(center: Point, zoom: f64) -> Self {
        Self { center, zoom: Self::steadied(zoom) }
    }

    /// Rounds to 28 bits, so that two boxes of one size give one zoom whatever their rounding errors.
    pub fn steadied(number: f64) -> f64 {
        const DROPPED: u64 = (1 << 24) - 1;
        f64::from_bits((number.to_bits() + DROPPED / 2) & !DROPPED)
    }

    /// The closest view that shows all of `world` in `size_px`.
    pub fn fitting(world: Rect, size_px: Point) -> Self {
        Self::new(world.center(), (size_px[0] / world.width()).min(size_px[1] / world.height()))
    }

    pub fn px_from_world(self, frame: Rect, world: Point) -> Point {
        let [x, y] = frame.center();
        [x + (world[0] - self.center[0]) * self.zoom, y - (world[1] - self.center[1]) * self.zoom]
    }

    pub fn world_from_px(self, frame: Rect, px: Point) -> Point {
        let [x, y] = frame.center();
        [self.center[0] + (px[0] - x) / self.zoom, self.center[1] - (px[1] - y) / self.zoom]
    }

    /// The part of the world under a rectangle of pixels.
    pub fn world_under(self, frame: Rect, area_px: Rect) -> Rect {
        Rect::bounding([area_px.min, area_px.max].map(|px| self.world_from_px(frame, px)))
    }

    /// The view after the map is dragged by `by_px`.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn panned(self, by_px: Point) -> Self {
        Self { center: [self.center[0] - by_px[0] / self.zoom, self.center[1] + by_px[1] / self.zoom], ..self }
    }
}
