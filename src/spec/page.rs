//! The picture around the map.

use crate::export::Backend;
use glam::DVec2;
use roundel_core::choices::{Corner, Legend, Theme};
use roundel_core::color::Color;

/// In output pixels.
pub const MAX_SIDE_PX: f64 = 32_768.0;

#[derive(Clone, Debug, PartialEq)]
pub struct PageSpec {
    /// Before the pixel ratio.
    pub size: DVec2,
    /// Whether the height follows the data. That of `size` is then a first guess.
    pub has_auto_height: bool,
    pub ratio: f64,
    pub is_bare: bool,
    pub theme: Theme,
    pub background: Option<Color>,
    pub title: Option<String>,
    pub caption: Option<String>,
    pub axis_titles: [Option<String>; 2],
    pub legend: Legend,
    pub legend_corner: Option<Corner>,
    pub backend: Backend,
}

impl PageSpec {
    #[cfg(feature = "cli")]
    pub fn output_px(&self) -> [u32; 2] {
        roundel_core::plan::output_px(self.size, self.ratio)
    }

    pub fn has_legend(&self) -> bool {
        !self.is_bare && self.legend != Legend::None
    }
}
