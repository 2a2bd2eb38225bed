//! The regions that rows were gathered into, found by where their symbols stand.

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct RegionName {
    pub code: String,
    pub name: String,
}

#[derive(Serialize, Deserialize)]
pub struct RegionNames(RTree<GeomWithData<[f64; 2], RegionName>>);

impl RegionNames {
    /// Each with its place in the world.
    pub fn new(regions: impl Iterator<Item = (DVec2, RegionName)>) -> Self {
        Self(RTree::bulk_load(regions.map(|(world, name)| GeomWithData::new(world.to_array(), name)).collect()))
    }

    /// The nearest, since many rows are projected by a quicker way that rounds differently.
    pub fn at(&self, world: DVec2) -> Option<&RegionName> {
        self.0.nearest_neighbor(world.to_array()).map(|found| &found.data)
    }
}
