//! The table that is open, with its look, its camera and its window of time.

use super::likeness::has_same_world;
use super::navigator::Navigator;
use super::request::MapRequest;
use crate::map::{Dataset, MapData, ViewRequest};
use glam::DVec2;
use roundel_core::geo::{Camera, Projector, signed_area};
use roundel_core::select::{Selection, Window};
use std::sync::Arc;

pub struct Open {
    pub request: MapRequest,
    pub dataset: Dataset,
    pub data: Arc<MapData>,
    /// The window and the brushes that were last asked for.
    pub asked: Selection,
    /// It follows `asked` once the view before is on show, so that a drag never keeps all views from finishing.
    pub selection: Selection,
    pub navigator: Navigator,
}

impl Open {
    /// Of the camera's goal.
    pub fn view(&self) -> ViewRequest {
        ViewRequest {
            selection: self.selection.clone(),
            has_frames: false,
            camera: self.navigator.goal,
            ..ViewRequest::first(self.data.clone())
        }
    }

    /// The window moved by so many steps, if there is room for that.
    pub fn shifted_window(&self, steps: isize) -> Option<Window> {
        let ([first, last], count) = (self.asked.window?, self.data.timeline()?.len());
        let last = last.checked_add_signed(steps).filter(|last| *last < count)?;
        Some([if self.request.settings.cumulative { 0 } else { first.checked_add_signed(steps)? }, last])
    }

    /// A window as long as the present one, at the start.
    pub fn first_window(&self) -> Option<Window> {
        self.asked.window.map(|[first, last]| [0, if self.request.settings.cumulative { 0 } else { last - first }])
    }

    /// The goal after a zoom about a point, or about the middle.
    pub fn zoomed(&self, factor: f64, about: Option<DVec2>) -> Camera {
        let layout = &self.data.plan.page.layout;
        let px = about.filter(|px| layout.panel_at(*px).is_some()).unwrap_or(layout.viewports[0].center());
        self.data.plan.zoomed(self.navigator.camera, self.navigator.goal.zoom * factor, px)
    }
}

/// World units for each degree near a place, as the root of the area that a small square takes.
fn local_scale(projector: &Projector, DVec2 { x: lon, y: lat }: DVec2) -> Option<f64> {
    const STEP_DEG: f64 = 1e-4;
    let [at, east, north] =
        [[lon, lat], [lon + STEP_DEG, lat], [lon, lat + STEP_DEG]].map(|point| projector.world_from_data(point.into()));
    Some((2.0 * signed_area(&[at?, east?, north?]).abs()).sqrt() / STEP_DEG).filter(|scale| *scale > 0.0)
}

/// The old view in the new data's world, where that makes sense.
pub fn carried_over(old: &Open, data: &MapData) -> Option<Camera> {
    let (before, now, goal) = (&old.data.spec, &data.spec, old.navigator.goal);
    if has_same_world(before, now) {
        return Some(goal).filter(|_| before.lead_layer().columns.facet == now.lead_layer().columns.facet);
    }
    let is_close = goal.zoom > 2.0 * old.data.plan.view.whole.zoom;
    let degrees = old
        .data
        .projector()
        .data_from_world(goal.center)
        .filter(|_| is_close && !before.view.is_plane() && !now.view.is_plane())?;
    let zoom = goal.zoom * local_scale(old.data.projector(), degrees)? / local_scale(data.projector(), degrees)?;
    Some(Camera::new(data.projector().world_from_data(degrees)?, zoom))
}
