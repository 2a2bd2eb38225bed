//! All that a page knows of its map.

use super::columns::Floats;
use super::ground::PackedGround;
use super::paths::{PackedOutlines, PackedRegions};
use super::rows::PackedRows;
use super::tiles::Tiles;
use crate::framing::Draft;
use crate::index::Arrangement;
use crate::rect::Rect;
use crate::select::{Timeline, Window};
use crate::stats::Sample;
use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub struct Package<'a> {
    /// Its layers' samples are among the packed layers.
    pub draft: Draft<'a>,
    pub empty_insets: Vec<Rect>,
    pub layers: Vec<PackedLayer>,
    pub outlines: Vec<PackedOutlines>,
    pub ground: Option<PackedGround>,
    pub tiles: Option<Tiles>,
    /// The one that it opens on.
    pub window: Option<Window>,
    pub fps: f64,
}

#[derive(Serialize, Deserialize)]
pub struct PackedLayer {
    pub arrangement: Arc<Arrangement>,
    pub timeline: Option<Arc<Timeline>>,
    pub sample: PackedSample,
    /// `None` if none is on the map.
    pub rows: Option<PackedRows>,
    /// Whether each of those stands for several.
    pub is_summed: bool,
    /// In the flat world, that of the cells which they are the sums of.
    pub cell_side: Option<DVec2>,
    pub regions: Option<PackedRegions>,
}

/// x, y and weight.
#[derive(Serialize, Deserialize)]
pub struct PackedSample([Floats; 3]);

impl PackedSample {
    pub fn new(sample: &Sample) -> Self {
        let rows =
            Vec::from_iter(sample.weighted().into_iter().map(|(position, weight)| [position.x, position.y, weight]));
        Self([0, 1, 2].map(|column| Floats::new(&Vec::from_iter(rows.iter().map(|row| row[column])))))
    }

    pub fn unpacked(&self) -> Sample {
        let [x, y, weights] = self.0.each_ref().map(Floats::unpacked);
        Sample::of_weighted(x.into_iter().zip(y).map(|(x, y)| dvec2(x, y)).zip(weights))
    }
}

impl Package<'_> {
    pub fn bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).expect("every list in it has a length")
    }

    /// `None` if the bytes are damaged.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let mut package: Self = postcard::from_bytes(bytes).ok()?;
        for (draft, packed) in package.draft.layers.iter_mut().zip(&package.layers) {
            draft.stats.to_mut().sample = packed.sample.unpacked();
        }
        Some(package)
    }
}
