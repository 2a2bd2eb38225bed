//! Two ways to find the symbols near one: a grid within a tile, and an R-tree across tiles.

use crate::rect::Rect;
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::cell::OnceCell;
use std::ops::ControlFlow;

/// A grid's slack, in mean reaches.
const SLACK_REACHES: f64 = 1.05;

/// A symbol with half the gap around it, in world units.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub center: DVec2,
    /// NaN once it has joined another, so that it touches nothing.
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
    /// Offers every disc that may touch this one to `stops`, some at a time, until it returns `true`. One that has
    /// changed since the index was made may be missed.
    fn any_near(&self, discs: &[Disc], disc: &Disc, stops: &mut impl FnMut(&[u32]) -> bool) -> bool;
}

/// For the discs of one tile, which are many, small and close together, and all searched for. A search looks
/// `slack` farther, so a disc is listed only in the bins that it covers with that much less reach: usually one.
/// `cargo bench -- tiles` shows its gain over the R-tree.
pub struct GridIndex {
    origin: DVec2,
    bins_per_unit: f64,
    slack: f64,
    size: [usize; 2],
    starts: Vec<u32>,
    ids: Vec<u32>,
}

impl GridIndex {
    #[inline]
    fn bins(&self, center: DVec2, reach: f64) -> [[usize; 2]; 2] {
        let bin = |v: f64, axis: usize| {
            (((v - self.origin[axis]) * self.bins_per_unit) as i32).clamp(0, self.size[axis] as i32 - 1) as usize
        };
        let span = |axis: usize| [bin(center[axis] - reach, axis), bin(center[axis] + reach, axis)];
        [span(0), span(1)]
    }
}

impl DiscIndex for GridIndex {
    fn new(discs: &[Disc], ids: &[u32]) -> Self {
        let members = || ids.iter().map(|id| &discs[*id as usize]);
        let bounds = if ids.is_empty() {
            Rect::around(DVec2::ZERO, 1.0)
        } else {
            Rect::bounding(members().map(|disc| disc.center))
        };
        let (count, extent) = (ids.len().max(1) as f64, bounds.width().max(bounds.height()));
        let mean_reach = members().map(|disc| disc.reach.min(extent)).sum::<f64>() / count;
        let bins_per_unit = 1.0 / (2.5 * mean_reach).max(0.7 * extent / count.sqrt()).max(f64::MIN_POSITIVE);
        let size = bounds.size().to_array().map(|side| (side * bins_per_unit) as usize + 1);
        let mut grid = Self {
            origin: bounds.min,
            bins_per_unit,
            slack: SLACK_REACHES * mean_reach,
            size,
            starts: vec![0; size[0] * size[1] + 1],
            ids: Vec::new(),
        };
        let spans: Vec<_> =
            members().map(|disc| grid.bins(disc.center, (disc.reach - 0.999 * grid.slack).max(0.0))).collect();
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
    fn any_near(&self, _: &[Disc], disc: &Disc, stops: &mut impl FnMut(&[u32]) -> bool) -> bool {
        if self.ids.is_empty() {
            return false;
        }
        let [x, y] = self.bins(disc.center, disc.reach + self.slack);
        (y[0]..y[1] + 1)
            .map(|row| row * self.size[0])
            .any(|row| stops(&self.ids[self.starts[row + x[0]] as usize..self.starts[row + x[1] + 1] as usize]))
    }
}

type Entry<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

/// The discs in one branch.
const RUN: usize = 64;

/// With these a branch is loaded in a few allocations.
#[derive(Clone)]
struct WideNodes;

impl rstar::RTreeParams for WideNodes {
    const MIN_SIZE: usize = 4;
    const MAX_SIZE: usize = 16;
    const REINSERTION_COUNT: usize = 2;
    type DefaultInsertionStrategy = rstar::RStarInsertionStrategy;
}

/// For discs of any size, anywhere: an R-tree whose lower levels are loaded when a search first reaches them.
///
/// Most symbols lie far from any seam and are never searched for. Neighbours in the list are neighbours in space,
/// so the list is cut into runs, and those are the branches.
pub struct RTreeIndex {
    ids: Vec<u32>,
    runs: RTree<Entry<usize>>,
    branches: Vec<OnceCell<RTree<Entry<u32>, WideNodes>>>,
}

impl DiscIndex for RTreeIndex {
    fn new(discs: &[Disc], ids: &[u32]) -> Self {
        let mut ids = ids.to_vec();
        ids.sort_unstable();
        let entry = |(index, run): (usize, &[u32])| {
            let bounds = run.iter().fold(Rect::EMPTY, |bounds, id| bounds.union(discs[*id as usize].bounds()));
            Entry::new(Rectangle::from_aabb(bounds.envelope()), index)
        };
        let runs = RTree::bulk_load(ids.chunks(RUN).enumerate().map(entry).collect());
        Self { branches: vec![OnceCell::new(); runs.size()], runs, ids }
    }

    fn any_near(&self, discs: &[Disc], disc: &Disc, stops: &mut impl FnMut(&[u32]) -> bool) -> bool {
        let envelope = disc.bounds().envelope();
        let load = |run: usize| {
            let entry = |id: &u32| Entry::new(Rectangle::from_aabb(discs[*id as usize].bounds().envelope()), *id);
            let is_alive = |id: &&u32| !discs[**id as usize].reach.is_nan();
            RTree::bulk_load_with_params(self.ids[run * RUN..].iter().take(RUN).filter(is_alive).map(entry).collect())
        };
        let mut visit =
            |entry: &Entry<u32>| if stops(&[entry.data]) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let search = |run: &Entry<usize>| {
            let branch = self.branches[run.data].get_or_init(|| load(run.data));
            branch.locate_in_envelope_intersecting_int(envelope, &mut visit)
        };
        self.runs.locate_in_envelope_intersecting_int(envelope, search).is_break()
    }
}
