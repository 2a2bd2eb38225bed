//! Two ways to find the symbols near one: a grid within a tile, and an R-tree across tiles.

use crate::rect::Rect;
use glam::DVec2;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use std::ops::ControlFlow;

/// A symbol with half the gap around it, in world units.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub center: DVec2,
    pub reach: f64,
    pub rank: u32,
}

impl Disc {
    #[inline]
    pub fn squared_distance(&self, other: &Self) -> f64 {
        self.center.distance_squared(other.center)
    }

    #[inline]
    pub fn touches(&self, other: &Self) -> bool {
        self.squared_distance(other) < (self.reach + other.reach).powi(2)
    }

    #[inline]
    pub fn bounds(&self) -> Rect {
        Rect::around(self.center, self.reach)
    }
}

pub trait DiscIndex {
    fn new(discs: &[Disc], ids: &[u32]) -> Self;
    /// Offers every disc that may touch this one to `stops`, until it returns `true`.
    fn any_near(&self, disc: &Disc, stops: &mut impl FnMut(u32) -> bool) -> bool;
}

/// For discs that are many, small and close together. Each is listed in every bin that it covers.
pub struct GridIndex {
    origin: DVec2,
    bins_per_unit: f64,
    size: [usize; 2],
    starts: Vec<u32>,
    ids: Vec<u32>,
}

impl GridIndex {
    #[inline]
    fn bins(&self, disc: &Disc) -> [[usize; 2]; 2] {
        let bin = |v: f64, axis: usize| {
            (((v - self.origin[axis]) * self.bins_per_unit) as i32).clamp(0, self.size[axis] as i32 - 1) as usize
        };
        let span = |axis: usize| [bin(disc.center[axis] - disc.reach, axis), bin(disc.center[axis] + disc.reach, axis)];
        [span(0), span(1)]
    }
}

impl DiscIndex for GridIndex {
    fn new(discs: &[Disc], ids: &[u32]) -> Self {
        let own = || ids.iter().map(|id| &discs[*id as usize]);
        let bounds =
            if ids.is_empty() { Rect::around(DVec2::ZERO, 1.0) } else { Rect::bounding(own().map(|disc| disc.center)) };
        let (count, extent) = (ids.len().max(1) as f64, bounds.width().max(bounds.height()));
        let mean_reach = own().map(|disc| disc.reach.min(extent)).sum::<f64>() / count;
        let bins_per_unit = 1.0 / (3.0 * mean_reach).max(0.7 * extent / count.sqrt()).max(f64::MIN_POSITIVE);
        let size = bounds.size().to_array().map(|side| (side * bins_per_unit) as usize + 1);
        let mut grid =
            Self { origin: bounds.min, bins_per_unit, size, starts: vec![0; size[0] * size[1] + 1], ids: Vec::new() };
        let spans: Vec<_> = own().map(|disc| grid.bins(disc)).collect();
        let rows =
            |[x, y]: [[usize; 2]; 2]| (y[0]..y[1] + 1).map(move |row| row * size[0] + x[0]..row * size[0] + x[1] + 1);
        spans
            .iter()
            .for_each(|span| rows(*span).for_each(|bins| grid.starts[bins].iter_mut().for_each(|count| *count += 1)));
        let mut total = 0;
        for start in &mut grid.starts {
            total += *start;
            *start = total;
        }
        grid.ids = vec![0; total as usize];
        for (span, id) in spans.into_iter().zip(ids) {
            for bins in rows(span) {
                for start in &mut grid.starts[bins] {
                    *start -= 1;
                    grid.ids[*start as usize] = *id;
                }
            }
        }
        grid
    }

    #[inline]
    fn any_near(&self, disc: &Disc, stops: &mut impl FnMut(u32) -> bool) -> bool {
        if self.ids.is_empty() {
            return false;
        }
        let [x, y] = self.bins(disc);
        (y[0]..y[1] + 1).map(|row| row * self.size[0]).any(|row| {
            self.ids[self.starts[row + x[0]] as usize..self.starts[row + x[1] + 1] as usize].iter().any(|id| stops(*id))
        })
    }
}

/// For discs of any size, anywhere. Neighbours in the list are neighbours in space, so each run of them gets a
/// grid, made on any core, and the tree holds only the runs.
pub struct RTreeIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, Box<GridIndex>>>);

impl DiscIndex for RTreeIndex {
    fn new(discs: &[Disc], ids: &[u32]) -> Self {
        const RUN: usize = 128;
        let entry = |run: &[u32]| {
            let bounds = run.iter().fold(Rect::EMPTY, |bounds, id| bounds.union(discs[*id as usize].bounds()));
            GeomWithData::new(
                Rectangle::from_corners(bounds.min.into(), bounds.max.into()),
                Box::new(GridIndex::new(discs, run)),
            )
        };
        let mut ids = ids.to_vec();
        ids.sort_unstable();
        Self(RTree::bulk_load(ids.par_chunks(RUN).with_min_len(16).map(entry).collect()))
    }

    fn any_near(&self, disc: &Disc, stops: &mut impl FnMut(u32) -> bool) -> bool {
        let envelope = AABB::from_corners(disc.bounds().min.into(), disc.bounds().max.into());
        let visit = |entry: &GeomWithData<_, Box<GridIndex>>| match entry.data.any_near(disc, stops) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        self.0.locate_in_envelope_intersecting_int(envelope, visit).is_break()
    }
}
