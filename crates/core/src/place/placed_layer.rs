//! What comes of placing a layer.

use super::unmerged::Fit;
use crate::error::Error;
use crate::geo::Camera;
use crate::index::{Index, PointSet};
use crate::merge::{Merged, Rules};
use crate::plan::LayerPlan;
use crate::rect::Rect;
use std::sync::Arc;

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
    /// What all frames are like, where each row or region has one symbol.
    pub fit: Option<Arc<Fit>>,
}

impl PlacedLayer {
    /// Those of one panel, with their indices. A layer that has no facet is in every panel.
    pub fn sets_in(&self, facet: usize) -> impl Iterator<Item = (usize, &PointSet)> {
        self.index.sets.iter().enumerate().filter(move |(_, set)| set.facet == facet || !self.plan.columns.has_panels)
    }

    /// Why it has no symbols, if they could not be moved apart.
    pub fn refusal(&self) -> Option<&Error> {
        self.fit.as_ref()?.refusal.as_ref()
    }
}
