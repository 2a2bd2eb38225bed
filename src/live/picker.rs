//! Finds the topmost symbol under a point, among all the layers of a map.

use crate::map::Map;
use glam::DVec2;
use roundel_core::compose::{Bubble, SymbolIndex};
use roundel_core::geo::Camera;
use std::sync::Arc;

/// One for each layer, the lowest first.
pub struct Picker(Vec<(Arc<Map>, SymbolIndex)>);

impl Picker {
    /// With the bubbles of each layer and panel.
    pub fn new(map: &Arc<Map>, bubbles: Vec<Vec<Vec<Bubble>>>) -> Self {
        let mut members = map.others.clone();
        members.insert(map.data().layer_index, map.clone());
        let indexed = |(map, bubbles): (Arc<Map>, _)| (map.clone(), SymbolIndex::new(map.top(), bubbles));
        Self(members.into_iter().zip(bubbles).map(indexed).collect())
    }

    pub fn of_layer(&self, map: &Map) -> &SymbolIndex {
        &self.0[map.data().layer_index].1
    }

    /// Until it is, a search takes too long for the UI thread.
    pub fn is_built(&self) -> bool {
        self.0.iter().all(|(_, index)| index.is_built())
    }

    pub fn build(&self) {
        self.0.iter().for_each(|(_, index)| _ = index.build());
    }

    /// With the map of its layer.
    pub fn pick(&self, camera: Camera, px: DVec2) -> Option<(Arc<Map>, Bubble)> {
        let layers = Vec::from_iter(self.0.iter().map(|(map, index)| (map.top(), index)));
        let (layer, bubble) = SymbolIndex::pick_topmost(self.0[0].0.page(), &layers, camera, px)?;
        Some((self.0[layer].0.clone(), bubble))
    }
}
