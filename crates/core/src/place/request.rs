//! What is to be placed.

use crate::geo::Camera;
use crate::index::Index;
use crate::merge::Rules;
use crate::plan::LayerPlan;
use crate::rect::Rect;
use crate::select::Window;
use std::sync::Arc;

/// One view of one layer.
#[derive(Clone, Copy)]
pub struct PlaceRequest<'a> {
    pub plan: &'a Arc<LayerPlan>,
    pub index: &'a Arc<Index>,
    pub viewport: Rect,
    pub camera: Camera,
    /// Without it, it is fitted to the viewport.
    pub max_value: Option<f64>,
    /// How far beyond the viewport symbols are wanted.
    pub margin_px: f64,
    /// Says whether the work is no longer wanted.
    pub is_stale: &'a StaleTest<'a>,
}

pub type StaleTest<'a> = dyn Fn() -> bool + Sync + 'a;

impl PlaceRequest<'_> {
    /// The world under the viewport and a margin.
    pub fn area(&self, margin_px: f64) -> Rect {
        self.camera.world_under(self.viewport, self.viewport.grown(margin_px))
    }

    /// All that are as long as this one, in order. `None` without a time.
    pub fn windows_like(&self, window: Option<Window>) -> Option<Vec<Window>> {
        let (timeline, [first, last]) = self.index.timeline().zip(window)?;
        Some(match self.plan.placing.is_cumulative {
            true => (0..timeline.len()).map(|last| [0, last]).collect(),
            false => (last - first..timeline.len()).map(|end| [end - (last - first), end]).collect(),
        })
    }

    pub fn rules(&self, max_value: Option<f64>) -> Rules {
        self.plan.placing.rules(self.camera.zoom, max_value)
    }
}
