//! Lines and rings, with their points rounded to a grid.

use super::columns::Integers;
use crate::areas::RegionShapes;
use crate::geo::{Camera, Path};
use crate::ground::Outlines;
use crate::rect::Rect;
use glam::{DVec2, IVec2};
use serde::{Deserialize, Serialize};

/// A grid is made coarser if the paths would else be more steps wide.
const MAX_STEPS: f64 = 1e9;
/// Steps for each px, at the zoom that paths are packed for.
const STEPS_PER_PX: f64 = 3.0;

#[derive(Default, Serialize, Deserialize)]
pub struct PackedPaths {
    origin: DVec2,
    step: f64,
    lengths: Integers,
    /// From each point to the next. Short ones take a byte each way.
    moves: Vec<(i32, i32)>,
}

impl PackedPaths {
    /// Of paths in the world, which are to look the same up to that zoom. Each keeps its place in the list.
    pub fn new<'a>(paths: impl Iterator<Item = &'a Path> + Clone, zoom: f64) -> Self {
        let bounds = paths.clone().fold(Rect::EMPTY, |all, path| all.union(path.bounds));
        let step = (1.0 / (STEPS_PER_PX * zoom)).max(bounds.size().max_element() / MAX_STEPS);
        let (origin, mut moves, mut last) = (bounds.min, Vec::new(), IVec2::ZERO);
        let lengths = Integers::of(paths.map(|path| {
            let start = moves.len();
            for point in path.points.iter().map(|point| ((*point - origin) / step).round().as_ivec2()) {
                if point != last || moves.len() == start {
                    moves.push((point - last).into());
                }
                last = point;
            }
            (moves.len() - start) as u64
        }));
        Self { origin, step, lengths, moves }
    }

    /// Of paths in the px of a view.
    pub fn of_px(paths: &[Path], camera: Camera, viewport: Rect) -> Self {
        let in_world =
            |path: &Path| Path::new(path.points.iter().map(|px| camera.world_from_px(viewport, *px)).collect());
        Self::new(Vec::from_iter(paths.iter().map(in_world)).iter(), camera.zoom)
    }

    /// About what it takes once it is deflated.
    pub fn bytes(&self) -> usize {
        let bits = |(x, y): &(i32, i32)| (8 + (x.unsigned_abs() | 1).ilog2() + (y.unsigned_abs() | 1).ilog2()) as usize;
        self.moves.iter().map(bits).sum::<usize>() / 8
    }

    pub fn unpacked(&self) -> Vec<Path> {
        let (mut moves, mut last) = (self.moves.iter(), IVec2::ZERO);
        let mut point = |by: &(i32, i32)| {
            last += IVec2::from(*by);
            self.origin + last.as_dvec2() * self.step
        };
        let path = |length: u64| Path::new(moves.by_ref().take(length as usize).map(&mut point).collect());
        self.lengths.unpacked().into_iter().map(path).collect()
    }
}

/// Those of several shapes.
#[derive(Serialize, Deserialize)]
pub struct PackedOutlines {
    paths: PackedPaths,
    /// How many rings each has, and how many lines, unless its lines are its rings.
    counts: Vec<(usize, Option<usize>)>,
}

impl PackedOutlines {
    /// Only paths that meet the area are kept.
    pub fn new(shapes: &[Outlines], area: Rect, zoom: f64) -> Self {
        let (mut paths, mut counts) = (Vec::new(), Vec::new());
        for Outlines { rings, lines } in shapes {
            let [rings, lines] =
                [rings, lines].map(|all| Vec::from_iter(all.iter().filter(|it| it.bounds.meets(area))));
            let closes = |(ring, line): (&&Path, &&Path)| {
                ring.bounds == line.bounds && line.points.first() == line.points.last()
            };
            let are_rings = rings.len() == lines.len() && rings.iter().zip(&lines).all(closes);
            counts.push((rings.len(), (!are_rings).then_some(lines.len())));
            paths.extend(rings.into_iter().chain(lines.into_iter().filter(|_| !are_rings)));
        }
        Self { paths: PackedPaths::new(paths.into_iter(), zoom), counts }
    }

    pub fn bytes(&self) -> usize {
        self.paths.bytes()
    }

    pub fn unpacked(&self) -> Vec<Outlines> {
        let mut paths = self.paths.unpacked().into_iter();
        let closed = |ring: &Path| Path::new(ring.points.iter().chain(ring.points.first()).copied().collect());
        let shape = |&(rings, lines): &(usize, Option<usize>)| {
            let rings = Vec::from_iter(paths.by_ref().take(rings));
            let lines =
                lines.map_or_else(|| rings.iter().map(closed).collect(), |count| paths.by_ref().take(count).collect());
            Outlines { rings, lines }
        };
        self.counts.iter().map(shape).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub struct PackedRegions {
    pub names: Vec<String>,
    pub outlines: PackedOutlines,
    pub anchors: Vec<(DVec2, usize)>,
}

impl PackedRegions {
    pub fn unpacked(&self) -> RegionShapes {
        RegionShapes {
            names: self.names.clone(),
            outlines: self.outlines.unpacked().into(),
            anchors: self.anchors.clone(),
        }
    }
}
