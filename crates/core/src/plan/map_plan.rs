//! A whole map, ready to be placed and composed.

use super::annotation::AnnotationPlan;
use super::layer::LayerPlan;
use super::outline::OutlinePlan;
use super::page::PagePlan;
use super::view::ViewPlan;
use crate::geo::Camera;
use glam::DVec2;
use std::sync::Arc;

#[derive(Clone)]
pub struct Plan {
    pub page: PagePlan,
    pub view: ViewPlan,
    /// Those that have rows, the lowest first.
    pub layers: Vec<Arc<LayerPlan>>,
    pub outlines: Vec<OutlinePlan>,
    pub annotations: Vec<AnnotationPlan>,
}

impl Plan {
    /// The camera at a zoom, or as near to it as a user may go, with the place that `shown` has under `px` kept there.
    pub fn zoomed(&self, shown: Camera, zoom: f64, px: DVec2) -> Camera {
        let viewport = self.page.layout.panel_at(px).map_or(self.page.viewport(), |(_, viewport)| viewport);
        let reachable = self.view.zoom_within_reach(zoom, shown.world_from_px(viewport, px));
        // A view that was given from beyond that reach stays, and does not jump into it.
        shown.zoomed_to(reachable.clamp(zoom.min(shown.zoom), zoom.max(shown.zoom)), viewport, px)
    }
}
