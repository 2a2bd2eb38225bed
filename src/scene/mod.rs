//! A picture as plain data, laid out once for every output. Lengths are px before the pixel ratio.
//!
//! Symbols are in the px of the scene's own camera, which are small offsets from a place in the world. Base map,
//! grid and axes are worked out for whatever camera they are asked for.

mod axes;
mod basemap_layer;
mod guides;
mod item;
pub mod labels;
mod layout;
pub mod legend;
pub mod legend_place;
mod mark;
mod matrix;
pub mod place_names;
mod raster;
mod region;
mod size_legend;
mod street_style;
mod theme;
pub mod type_setting;

pub use axes::Axis;
pub use basemap_layer::BasemapLayer;
pub use guides::{Chart, Guides};
pub use item::{Group, Item, Text, bounds_of};
pub use layout::Layout;
pub use mark::{Mark, MarkStyle, SPECK_RADIUS_PX, Speck};
pub use matrix::MatrixAxis;
pub use raster::Raster;
pub use region::Region;
pub use size_legend::LegendFacts;
pub use theme::ThemeColors;

use crate::color::Color;
use crate::geo::Camera;
use crate::rect::Rect;
use glam::DVec2;

/// From the bottom up: background, base map or grid, symbols, labels, captions, headings and legend.
pub struct Scene {
    pub size: DVec2,
    pub ratio: f64,
    pub background: Color,
    pub camera: Camera,
    pub basemap: Option<BasemapLayer>,
    pub layers: Vec<Layer>,
    pub guides: Option<Guides>,
    pub headings: Vec<Group>,
    pub legend: Option<Group>,
}

/// The symbols of one panel.
#[derive(Default)]
pub struct Layer {
    pub frame: Rect,
    /// The frame and the margin around it that also has symbols.
    pub extent: Rect,
    /// In drawing order.
    pub marks: Vec<Mark>,
    /// On top of the marks, in no order.
    pub specks: Vec<Speck>,
    pub labels: Option<Group>,
    pub place_names: Option<Group>,
}

impl Layer {
    /// What is written in the panel, and moves with the map.
    pub fn lettering(&self) -> impl Iterator<Item = &Group> {
        self.place_names.iter().chain(&self.labels)
    }

    /// How many symbols its specks stand for.
    pub fn speck_count(&self) -> usize {
        self.specks.iter().map(|speck| speck.count as usize).sum()
    }
}

impl Scene {
    pub fn region(&self) -> Region {
        Region::sized((self.size * self.ratio).round().max(DVec2::ONE).as_uvec2())
    }

    pub fn has_grid(&self) -> bool {
        self.guides.as_ref().is_some_and(Guides::is_chart)
    }

    pub fn grids(&self, camera: Camera) -> Vec<Group> {
        self.guides.as_ref().map(|guides| guides.grids(camera)).unwrap_or_default()
    }

    /// Axes, scale bar and credit.
    pub fn captions(&self, camera: Camera) -> Vec<Group> {
        self.guides.as_ref().map(|guides| guides.captions(camera, self.basemap.as_ref())).unwrap_or_default()
    }

    /// All that lies under the symbols, for the scene's own camera.
    pub fn under(&self) -> Vec<Group> {
        let basemap = |layer: &Layer| self.basemap.as_ref()?.group(self.camera, layer.frame, layer.frame);
        self.layers.iter().filter_map(basemap).chain(self.grids(self.camera)).collect()
    }

    /// All that lies over the symbols, for the scene's own camera.
    pub fn over(&self) -> Vec<Group> {
        let mut groups: Vec<Group> = self.layers.iter().flat_map(Layer::lettering).cloned().collect();
        groups.extend(self.headings.iter().cloned());
        groups.extend(self.captions(self.camera));
        groups.extend(self.legend.clone());
        groups
    }
}
