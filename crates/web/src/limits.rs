//! How far a reader may pan and zoom.

use crate::stage::Stage;
use roundel_core::geo::{Camera, Projector};
use roundel_core::plan::Plan;
use roundel_core::rect::Rect;

/// In multiples of the zoom of the whole map.
const FARTHEST_OUT: f64 = 0.5;
const CLOSEST_ON_REGIONS: f64 = 64.0;
const CLOSEST_ON_CHART: f64 = 65_536.0;
/// Any closer, rounded positions would show their grid.
const LEAST_METRES_PER_PX: f64 = 0.3;

pub struct Limits {
    pub zooms: [f64; 2],
    /// Where the centre may be.
    pub area: Rect,
}

impl Limits {
    /// They take in the `present` camera, as far as the rows allow.
    pub fn new(plan: &Plan, stage: &Stage, present: Camera) -> Self {
        let (view, viewport) = (&plan.view, plan.page.viewport());
        let closest = match view.projector {
            Projector::Plane { .. } => CLOSEST_ON_CHART * view.whole.zoom,
            _ if plan.layers.iter().all(|layer| layer.is_of_regions) => CLOSEST_ON_REGIONS * view.whole.zoom,
            _ => view.projector.metres_per_unit() / LEAST_METRES_PER_PX,
        };
        let closest = view.zoom_within_reach(closest, present.center).max(view.first.zoom).max(present.zoom);
        let farthest = (FARTHEST_OUT * view.whole.zoom.min(view.first.zoom)).min(present.zoom);
        let [whole, first] = [view.whole, view.first].map(|camera| camera.world_under(viewport, viewport));
        Self {
            zooms: [farthest, closest.min(closest_on_cells(plan, stage)).max(farthest)],
            area: whole.union(first).including(present.center),
        }
    }

    pub fn held(&self, camera: Camera) -> Camera {
        Camera::new(camera.center.clamp(self.area.min, self.area.max), camera.zoom.clamp(self.zooms[0], self.zooms[1]))
    }
}

/// The greatest zoom at which no merge would cut a cell that stands for its rows. It is no less than the first.
pub fn closest_on_cells(plan: &Plan, stage: &Stage) -> f64 {
    const STEP: f64 = 1.02;
    let mut closest = f64::INFINITY;
    for (layer, state) in plan.layers.iter().zip(&stage.layers) {
        let Some(side) = state.packed.cell_side else { continue };
        let side = side.x.max(side.y * plan.view.projector.stretch() / 2.0);
        let zooms = std::iter::successors(Some(plan.view.first.zoom), |zoom| Some(zoom * STEP));
        let hidden = zooms.take_while(|zoom| layer.placing.rules(*zoom, None).cell_side() >= side);
        closest = closest.min(hidden.last().unwrap_or(plan.view.first.zoom));
    }
    closest
}
