//! The picture around the symbols.

use crate::choices::Corner;
use crate::geo::Camera;
use crate::ground::TileRequest;
use crate::rect::Rect;
use crate::scene::{Axis, Layout, ThemeColors};
use glam::DVec2;
use serde::{Deserialize, Serialize};

#[derive(Clone)]
pub struct PagePlan {
    pub layout: Layout,
    pub ratio: f64,
    pub theme: ThemeColors,
    pub kind: PageKind,
    /// Without it, the legend stands where it hides the least.
    pub legend_corner: Option<Corner>,
    pub data_credit: Option<&'static str>,
    /// The user's own, for the base map.
    pub given_credit: Option<String>,
    /// Whether its size was given on paper.
    pub is_for_print: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum PageKind {
    Map,
    /// With x and y.
    Chart([Axis; 2]),
    Matrix,
}

/// The width and height of a picture in output pixels.
pub fn output_px(size: DVec2, ratio: f64) -> [u32; 2] {
    size.to_array().map(|side| (side * ratio).round().max(1.0) as u32)
}

impl PagePlan {
    pub fn output_px(&self) -> [u32; 2] {
        output_px(self.layout.size, self.ratio)
    }

    /// That of the first panel. All have its size and its camera.
    pub fn viewport(&self) -> Rect {
        self.layout.viewports[0]
    }

    /// For a panel and a margin around it.
    pub fn tile_request(&self, camera: Camera, margin_px: f64) -> TileRequest {
        TileRequest { camera, size_px: self.viewport().size() + 2.0 * margin_px, ratio: self.ratio }
    }
}
