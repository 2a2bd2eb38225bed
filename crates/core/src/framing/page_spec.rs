//! The picture around the map.

use crate::choices::{Corner, Theme};
use crate::color::Color;
use crate::format::Locale;
use crate::scene::type_setting::Typeface;
use crate::scene::{Layout, ThemeColors};
use glam::DVec2;
use serde::{Deserialize, Serialize};

/// In output pixels.
pub const MAX_SIDE_PX: f64 = 32_768.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PageSpec {
    /// Before the pixel ratio.
    pub size: DVec2,
    /// Whether the height follows the data. That of `size` is then a first guess.
    pub has_auto_height: bool,
    pub ratio: f64,
    pub is_bare: bool,
    pub theme: Theme,
    pub background: Option<Color>,
    pub land: Option<Color>,
    pub water: Option<Color>,
    pub border: Option<Color>,
    pub typeface: Typeface,
    pub font_size: Option<f64>,
    pub locale: &'static Locale,
    pub title: Option<String>,
    pub subtitle: Option<String>,
    pub credit: Option<String>,
    pub caption: Option<String>,
    pub axis_titles: [Option<String>; 2],
    pub has_legend: bool,
    pub legend_corner: Option<Corner>,
    /// Whether its size was given on paper.
    pub is_for_print: bool,
    /// That of an earlier view of the same map, which it keeps.
    #[serde(skip)]
    pub layout: Option<Layout>,
}

impl PageSpec {
    pub fn theme_colors(&self) -> ThemeColors {
        let usual = ThemeColors::new(self.theme, self.background);
        let (land, border) = (self.land.unwrap_or(usual.land), self.border.unwrap_or(usual.border));
        ThemeColors { land, water: self.water, border, ..usual }
    }

    pub fn output_px(&self) -> [u32; 2] {
        crate::plan::output_px(self.size, self.ratio)
    }
}
