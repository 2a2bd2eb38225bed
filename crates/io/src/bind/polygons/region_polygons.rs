//! Regions with their polygons, and the one that holds a position.

use crate::places::{Area, Set};
use glam::{DVec2, dvec2};
use roundel_core::geo::{Crs, PolygonIndex};
use roundel_core::rect::Rect;

#[derive(Debug)]
pub struct PolygonRegion {
    pub code: String,
    pub name: String,
    pub area: Area,
    /// Where its symbol stands, in degrees. No two regions have the same.
    pub anchor: DVec2,
    /// Of its largest part in degrees, if it is a file's.
    pub bounds: Rect,
}

pub struct RegionPolygons {
    pub set: Set,
    /// As `by_region` gives it.
    pub title: String,
    pub regions: Vec<PolygonRegion>,
    pub(super) index: PolygonIndex,
    /// That of the polygons, unless they are in plain degrees.
    pub crs: Option<Crs>,
    /// What the user should hear of them.
    pub notes: Vec<String>,
}

impl RegionPolygons {
    /// The index of the region that holds each position. Those are in the polygons' own system.
    pub fn find_all(&self, positions: &[DVec2]) -> Vec<Option<u32>> {
        let mut found = self.index.find_all(positions);
        // Either the rows or the polygons may count their longitudes on past 180.
        if self.crs.as_ref().is_none_or(Crs::is_degrees) {
            for (found, position) in found.iter_mut().zip(positions).filter(|(found, _)| found.is_none()) {
                *found = self.index.find(*position - dvec2(360f64.copysign(position.x), 0.0));
            }
        }
        found
    }
}

impl std::fmt::Debug for RegionPolygons {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RegionPolygons").field("title", &self.title).finish_non_exhaustive()
    }
}

/// Moves anchors that coincide by a hair, since the rows of a region are known by theirs.
pub fn with_own_anchors(mut regions: Vec<PolygonRegion>) -> Vec<PolygonRegion> {
    let mut taken = rustc_hash::FxHashMap::default();
    for region in &mut regions {
        let earlier: &mut u32 = taken.entry((region.anchor * 1e8).round().to_array().map(|it| it as i64)).or_default();
        region.anchor.x += 1e-8 * f64::from(*earlier);
        *earlier += 1;
    }
    regions
}
