//! The table that is open, with its look, its camera and its window of time.

use super::navigator::Navigator;
use super::request::MapRequest;
use crate::geo::{Camera, Projector, signed_area};
use crate::map::{Dataset, MapData};
use crate::plan::style::Style;
use crate::select::{Selection, Window};
use crate::settings::Settings;
use glam::DVec2;
use std::sync::Arc;

pub struct Open {
    /// Its window and brushes may be ahead of the style's.
    pub request: MapRequest,
    pub dataset: Dataset,
    pub data: Arc<MapData>,
    pub style: Arc<Style>,
    pub navigator: Navigator,
}

impl Open {
    /// What was last asked for.
    pub fn selection(&self) -> Selection {
        Selection::new(&self.request.settings, &self.data.summary.surveyed)
            .unwrap_or_else(|_| self.style.selection.clone())
    }

    /// The window moved by so many steps, if there is room for that.
    pub fn shifted_window(&self, steps: isize) -> Option<Window> {
        let ([first, last], count) = (self.selection().window?, self.data.timeline()?.len());
        let last = last.checked_add_signed(steps).filter(|last| *last < count)?;
        Some([if self.request.settings.cumulative { 0 } else { first.checked_add_signed(steps)? }, last])
    }

    /// A window as long as the present one, at the start.
    pub fn first_window(&self) -> Option<Window> {
        self.selection()
            .window
            .map(|[first, last]| [0, if self.request.settings.cumulative { 0 } else { last - first }])
    }

    /// The goal after a zoom about a point, or about the middle.
    pub fn zoomed(&self, factor: f64, about: Option<DVec2>) -> Camera {
        let layout = &self.style.layout;
        let px = about.filter(|px| layout.panel_at(*px).is_some()).unwrap_or(layout.frames[0].center());
        self.style.zoomed(&self.data.summary, self.navigator.camera, self.navigator.goal.zoom * factor, px)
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
pub fn carried_over(old: &Open, settings: &Settings, data: &MapData) -> Option<Camera> {
    let (before, goal) = (&old.request.settings, old.navigator.goal);
    if !settings.must_reproject(before) {
        return Some(goal).filter(|_| before.facet == settings.facet);
    }
    let is_close = goal.zoom > 2.0 * old.style.whole_view(&old.data.summary).zoom;
    let degrees = old
        .data
        .projector()
        .data_from_world(goal.center)
        .filter(|_| is_close && !before.is_plane() && !settings.is_plane())?;
    let zoom = goal.zoom * local_scale(old.data.projector(), degrees)? / local_scale(data.projector(), degrees)?;
    Some(Camera::new(data.projector().world_from_data(degrees)?, zoom))
}
