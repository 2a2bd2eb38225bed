//! One view of a map, before its symbols are placed.

use super::data::MapData;
use roundel_core::geo::Camera;
use roundel_core::place::{PlaceRequest, PlacedLayer, Selector, StaleTest};
use roundel_core::select::Selection;
use std::sync::Arc;

/// How far beyond its viewports a map reaches if it is to be panned.
pub const MARGIN_PX: f64 = 384.0;

#[derive(Clone)]
pub struct ViewRequest {
    pub data: Arc<MapData>,
    pub selection: Selection,
    /// Whether it stands for every step of time, and is drawn as the first.
    pub has_frames: bool,
    pub camera: Camera,
    /// Without it, it is fitted to the viewport.
    pub max_value: Option<f64>,
    /// That of each of the other layers. Empty if they are fitted.
    pub other_scales: Vec<f64>,
    /// How far beyond the viewport symbols are wanted.
    pub margin_px: f64,
}

impl ViewRequest {
    /// The view that the spec asks for.
    pub fn first(data: Arc<MapData>) -> Self {
        Self {
            selection: data.selection.clone(),
            has_frames: data.timeline().is_some() && data.spec.time.window.is_none(),
            camera: data.plan.view.first,
            max_value: data.layer().placing.given_max_value,
            other_scales: Vec::new(),
            margin_px: 0.0,
            data,
        }
    }

    /// With the `max_value` of every layer, or else as it is.
    pub fn at_scales(mut self, scales: &[f64]) -> Self {
        if scales.len() == self.data.others.len() + 1 {
            self.other_scales = scales.to_vec();
            self.max_value = Some(self.other_scales.remove(self.data.layer_index));
        }
        self
    }

    /// The same view of the other layer with that index.
    pub fn of_other(&self, index: usize) -> Self {
        let first = Self::first(self.data.others[index].clone());
        let window = self.selection.window.filter(|_| first.data.timeline().is_some());
        let max_value = self.other_scales.get(index).copied().or(first.max_value);
        let selection = Selection { window, ..first.selection.clone() };
        Self {
            selection,
            camera: self.camera,
            max_value,
            margin_px: self.margin_px,
            has_frames: self.has_frames && window.is_some(),
            ..first
        }
    }

    /// They have no symbols if the work went stale meanwhile.
    pub fn place(&self, selector: &mut Selector, is_stale: &StaleTest) -> Vec<PlacedLayer> {
        let Self { ref data, camera, max_value, margin_px, .. } = *self;
        let (plan, index, viewport) = (data.layer(), data.index(), data.plan.page.viewport());
        let request = PlaceRequest { plan, index, viewport, camera, max_value, margin_px, is_stale };
        selector.place(request, &self.selection, &data.fits, data.plan.page.theme.context)
    }

    /// Whether the two show the same rows in the same way, from whatever camera.
    #[cfg(feature = "viewer")]
    pub fn is_like(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.data, &other.data) && self.selection == other.selection
    }

    /// Whether `max_value` is fitted alike for the two.
    #[cfg(feature = "viewer")]
    pub fn shares_scale_with(&self, other: &Self) -> bool {
        let length = |request: &Self| request.selection.window.map(|[first, last]| last - first);
        Arc::ptr_eq(&self.data, &other.data) && (self.data.spec.time.is_cumulative || length(self) == length(other))
    }
}
