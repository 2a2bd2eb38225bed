//! What is to be placed, and what comes of it.

use crate::geo::Camera;
use crate::index::Index;
use crate::merge::{Merged, Rules};
use crate::plan::LayerPlan;
use crate::rect::Rect;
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

    pub fn rules(&self, max_value: Option<f64>) -> Rules {
        self.plan.placing.rules(self.camera.zoom, max_value)
    }
}

/// Some rows, their scale in one view and, unless they are blended, their symbols.
pub struct PlacedLayer {
    pub plan: Arc<LayerPlan>,
    pub index: Arc<Index>,
    pub camera: Camera,
    pub rules: Rules,
    /// For each point set.
    pub merged: Vec<Merged>,
    /// The part of the world whose cells any try at a scale has looked at.
    pub looked_at: Rect,
}
