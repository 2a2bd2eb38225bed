//! The polygons of a set of regions, in the world.

use crate::geo::{Path, Projector};
use crate::ground::{Outlines, projected};
use crate::rect::Rect;
use glam::DVec2;
use rayon::prelude::*;
use std::sync::Arc;

/// In degrees.
#[derive(Debug)]
pub struct RegionShape {
    pub name: String,
    /// Where the rows that name it stand. Empty if none does.
    pub anchors: Vec<DVec2>,
    /// Holes run against their outer rings.
    pub rings: Vec<Vec<DVec2>>,
}

pub struct RegionShapes {
    pub names: Vec<String>,
    pub outlines: Arc<[Outlines]>,
    /// Each with the index of its region.
    pub anchors: Vec<(DVec2, usize)>,
}

impl RegionShapes {
    pub fn new(shapes: &[RegionShape], projector: &Projector) -> Self {
        let outlines = |shape: &RegionShape| {
            let closed = |ring: &Vec<DVec2>| Vec::from_iter(ring.iter().chain(ring.first()).copied());
            Outlines {
                rings: shape.rings.iter().flat_map(|ring| projected(projector, ring, true)).collect(),
                lines: shape.rings.iter().flat_map(|ring| projected(projector, &closed(ring), false)).collect(),
            }
        };
        let mut anchors = Vec::new();
        for (region, shape) in shapes.iter().enumerate() {
            anchors.extend(shape.anchors.iter().filter_map(|at| Some((projector.world_from_data(*at)?, region))));
        }
        Self {
            names: shapes.iter().map(|shape| shape.name.clone()).collect(),
            outlines: shapes.par_iter().map(outlines).collect::<Vec<_>>().into(),
            anchors,
        }
    }

    /// For each region, whether a row names it.
    pub fn are_named(&self) -> Vec<bool> {
        let mut are_named = vec![false; self.names.len()];
        self.anchors.iter().for_each(|(_, region)| are_named[*region] = true);
        are_named
    }

    /// Whether one of a region's rings meets an area, and lies in none of the `hidden` ones.
    pub fn is_seen(&self, region: usize, area: Rect, hidden: &[Rect]) -> bool {
        let is_seen = |ring: &Path| ring.bounds.meets(area) && !hidden.iter().any(|inset| inset.covers(ring.bounds));
        self.outlines[region].rings.iter().any(is_seen)
    }

    /// The topmost region that holds a place.
    pub fn at(&self, world: DVec2) -> Option<usize> {
        let crossings = |ring: &Path| {
            let edges = ring.points.iter().zip(ring.points.iter().cycle().skip(1));
            let crosses = |(a, b): &(&DVec2, &DVec2)| {
                (a.y > world.y) != (b.y > world.y) && world.x < a.x + (world.y - a.y) / (b.y - a.y) * (b.x - a.x)
            };
            edges.filter(crosses).count()
        };
        self.outlines.iter().rposition(|shape| {
            shape.rings.iter().filter(|ring| ring.bounds.contains(world)).map(crossings).sum::<usize>() % 2 == 1
        })
    }
}
