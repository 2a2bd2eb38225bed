//! The tiles under one view.

use super::class::Class;
use super::place_name::PlaceName;
use crate::geo::{Camera, Path};
use crate::rect::Rect;
use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TileRequest {
    pub camera: Camera,
    /// Of the area that is centred on the camera.
    pub size_px: DVec2,
    pub ratio: f64,
}

impl TileRequest {
    pub fn area(&self) -> Rect {
        let viewport = Rect::sized(DVec2::ZERO, self.size_px);
        self.camera.world_under(viewport, viewport)
    }
}

/// What was at hand for a view. It does not change when more tiles arrive.
pub struct TileView {
    pub request: TileRequest,
    /// The level of the pyramid that the view's scale suits, with its fraction.
    pub zoom: f64,
    /// Whether nothing is missing or stood in for.
    pub is_complete: bool,
    /// Whether the source has nothing there.
    pub is_blank: bool,
    pub is_raster: bool,
    pub credit: Option<String>,
    /// How many tiles its source had loaded by then.
    pub arrivals: u64,
    pub contents: Box<dyn TileContents>,
}

/// What some tiles show. *Unit* positions run from 0 to 1 across their pyramid, with y downward.
pub trait TileContents: Send + Sync {
    /// In px, where `viewport` is centred on the camera.
    fn shapes(&self, class: Class, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path>;
    fn names(&self) -> Vec<PlaceName>;
    /// The unit position of a place in the world, if that is on the map.
    fn unit(&self, world: DVec2) -> Option<DVec2>;
    /// The premultiplied colour of raster tiles at a unit position.
    fn color_at(&self, unit: DVec2) -> [u8; 4];
}
