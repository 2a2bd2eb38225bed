//! A whole picture.

use super::basemap::SceneBasemap;
use super::guides::Guides;
use super::item::Group;
use super::panel::Panel;
use super::region::Region;
use crate::color::Color;
use crate::geo::Camera;
use glam::DVec2;

/// From the bottom up: background, base map or grid, symbols, labels, captions, headings and legend.
pub struct Scene {
    pub size: DVec2,
    pub ratio: f64,
    pub background: Color,
    pub camera: Camera,
    pub basemap: Option<SceneBasemap>,
    pub panels: Vec<Panel>,
    pub guides: Option<Guides>,
    pub headings: Vec<Group>,
    pub legend: Option<Group>,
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
        let basemap = |panel: &Panel| Some(self.basemap.as_ref()?.groups(self.camera, panel.viewport, panel.viewport));
        self.panels.iter().filter_map(basemap).flatten().chain(self.grids(self.camera)).collect()
    }

    /// All that lies over the symbols, for the scene's own camera.
    pub fn over(&self) -> Vec<Group> {
        let mut groups: Vec<Group> = self.panels.iter().flat_map(Panel::lettering).cloned().collect();
        groups.extend(self.headings.iter().cloned());
        groups.extend(self.captions(self.camera));
        groups.extend(self.legend.clone());
        groups
    }
}
