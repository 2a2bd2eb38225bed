//! What follows the camera but not the symbols: grid, axes, scale bar and credit.

use super::axes::{Axes, Axis};
use super::basemap_layer::BasemapLayer;
use super::item::Group;
use super::layout::Layout;
use super::theme::ThemeColors;
use crate::geo::{Camera, Projector};

/// On a Mercator map of a larger area the scale varies too much for a bar.
const SCALE_BAR_BELOW_METRES_PER_PX: f64 = 600.0;
/// In a narrower picture a bar would run into the legend.
const SCALE_BAR_FROM_WIDTH_PX: f64 = 500.0;

pub struct Guides {
    pub layout: Layout,
    pub theme: ThemeColors,
    pub projector: Projector,
    /// Of x and y, on a chart.
    pub axes: Option<[Axis; 2]>,
    pub data_credit: Option<&'static str>,
}

impl Guides {
    pub fn is_chart(&self) -> bool {
        self.axes.is_some()
    }

    fn axes(&self, camera: Camera) -> Option<Axes<'_>> {
        let Self { layout, theme, projector, .. } = self;
        Some(Axes { axes: self.axes.as_ref()?, layout, camera, projector, theme })
    }

    pub fn grids(&self, camera: Camera) -> Vec<Group> {
        self.axes(camera).map(|axes| axes.grids()).unwrap_or_default()
    }

    pub fn captions(&self, camera: Camera, basemap: Option<&BasemapLayer>) -> Vec<Group> {
        let Self { layout, theme, .. } = self;
        let mut groups: Vec<Group> = self.axes(camera).iter().flat_map(Axes::captions).collect();
        groups.extend(self.scale_bar(camera));
        let basemap_credit =
            basemap.filter(|basemap| basemap.shows_at(camera)).and_then(|basemap| basemap.source.credit());
        let credits: Vec<&str> = self.data_credit.into_iter().chain(basemap_credit).collect();
        if !credits.is_empty() {
            groups.push(layout.credit(&credits.join(" · "), theme));
        }
        groups
    }

    fn scale_bar(&self, camera: Camera) -> Option<Group> {
        if !matches!(self.projector, Projector::Mercator { .. }) || self.layout.size.x < SCALE_BAR_FROM_WIDTH_PX {
            return None;
        }
        let latitude = self.projector.data_from_world(camera.center)?.y;
        let metres_per_px = self.projector.metres_per_unit() * latitude.to_radians().cos() / camera.zoom;
        (metres_per_px < SCALE_BAR_BELOW_METRES_PER_PX).then(|| self.layout.scale_bar(metres_per_px, &self.theme))
    }
}
