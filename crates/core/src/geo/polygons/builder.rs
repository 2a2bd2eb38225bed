//! Cuts the plane into squares that each meet few edges.

use super::edges::{DEGREE_M, line_meets, turn, within_reach};
use super::leaf;
use crate::rect::Rect;
use glam::{DVec2, UVec2};
use rayon::prelude::*;
use std::ops::Range;

/// A square of this depth is not cut, however many edges share a corner in it.
const MAX_DEPTH: u32 = 22;
/// Places are counted in squares of this depth, so that even the least leaf has patches.
pub const LATTICE_DEPTH: u32 = MAX_DEPTH + 3;
/// Nor is one that meets few edges, once it is small enough that few points will fall in it.
const LEAF_EDGES: usize = 24;
pub const LEAST_LEAF_DEPTH: u32 = 9;
const STRETCH_EDGES: u32 = 16;
const PARALLEL_EDGES: usize = 4000;

/// Rings, by the even-odd rule. They close by themselves.
pub struct Polygon {
    pub rings: Vec<Vec<DVec2>>,
    /// What is told of a point within. Several may have the same.
    pub id: u32,
}

pub enum Node {
    Outside,
    Inside(u32),
    Leaf(Vec<u32>),
    Quarters(Box<[Node; 4]>),
}

/// The squares lie on a lattice of powers of two, so that a point is assigned to one without rounding.
#[derive(Clone, Copy)]
pub struct Lattice {
    /// No point beyond them is found.
    pub bounds: Rect,
    pub least_side: f64,
    /// The corner of the whole, counted in least sides.
    pub origin: DVec2,
}

impl Lattice {
    /// Both are counted in least sides.
    pub fn square(&self, corner: UVec2, side: u32) -> Rect {
        let [min, max] = [corner, corner + side].map(|corner| (self.origin + corner.as_dvec2()) * self.least_side);
        Rect { min, max }
    }

    /// The column and row of a point within the bounds.
    #[inline]
    pub fn place(&self, point: DVec2) -> UVec2 {
        let along = |axis: usize| {
            let steps = point[axis] * self.least_side.recip();
            let truncated = steps as i64;
            (truncated - i64::from(truncated as f64 > steps) - self.origin[axis] as i64) as u32
        };
        UVec2::new(along(0), along(1))
    }
}

/// Edges that follow each other. They are sorted into squares together for as long as they are small beside those.
struct Stretch {
    edges: Range<u32>,
    bounds: Rect,
}

/// As a [`leaf::Part`], with some of its edges still in stretches.
#[derive(Default)]
struct Part {
    id: u32,
    stretches: Vec<u32>,
    edges: Vec<u32>,
    is_inside: bool,
    flips: Vec<u32>,
}

pub struct Builder {
    /// The rings' points, each ring with its first again at its end.
    pub points: Vec<DVec2>,
    pub lattice: Lattice,
    stretches: Vec<Stretch>,
    whole: Vec<Part>,
    reach_m: f64,
}

impl Builder {
    pub fn new(polygons: Vec<Polygon>, reach_m: f64) -> Self {
        let count = polygons.iter().flat_map(|polygon| &polygon.rings).map(|ring| ring.len() + 1).sum();
        let (mut points, mut stretches, mut whole) = (Vec::with_capacity(count), Vec::new(), Vec::new());
        for Polygon { rings, id } in polygons {
            let first_stretch = stretches.len() as u32;
            for ring in rings.iter().filter(|ring| ring.len() > 2) {
                let first = points.len() as u32;
                points.extend(ring.iter().chain((ring.first() != ring.last()).then(|| &ring[0])));
                let last = points.len() as u32 - 1;
                for start in (first..last).step_by(STRETCH_EDGES as usize) {
                    let edges = start..last.min(start + STRETCH_EDGES);
                    let bounds = Rect::bounding(points[start as usize..=edges.end as usize].iter().copied());
                    stretches.push(Stretch { edges, bounds });
                }
            }
            whole.push(Part { id, stretches: (first_stretch..stretches.len() as u32).collect(), ..Part::default() });
        }
        let bounds = within_reach(Rect::bounding(points.iter().copied()), reach_m);
        let length = (1.01 * bounds.size().max_element()).max(1e-6 * bounds.farthest()).clamp(1e-30, 1e300);
        let least_side = 2f64.powi(length.log2().ceil() as i32 - LATTICE_DEPTH as i32);
        let lattice = Lattice { bounds, least_side, origin: (bounds.min / least_side).floor() };
        Self { points, lattice, stretches, whole, reach_m }
    }

    pub fn root(&self) -> Node {
        self.node(&self.whole, UVec2::ZERO, 0)
    }

    /// `corner` counts least sides from the origin. `outer` are the parts of the square around this one.
    fn node(&self, outer: &[Part], corner: UVec2, depth: u32) -> Node {
        let (side, mut parts) = (1 << (LATTICE_DEPTH - depth), Vec::new());
        let square = self.lattice.square(corner, side);
        let surroundings = within_reach(square, self.reach_m);
        for part in outer.iter().map(|part| self.narrowed(part, square, surroundings)) {
            if self.edge_count(&part) > 0 {
                parts.push(part);
            } else if part.is_inside && parts.is_empty() {
                return Node::Inside(part.id);
            } else if part.is_inside {
                // It covers the square, and hides all later ones.
                parts.push(part);
                break;
            }
        }
        let count = |parts: &[Part]| parts.iter().map(|part| self.edge_count(part)).sum::<usize>();
        let edges = count(&parts);
        // No cut parts edges that run together, or that lie within one reach.
        let is_futile = || {
            let runs_through = |part: &Part| {
                part.stretches.is_empty() && part.edges.iter().all(|edge| !square.contains(self.points[*edge as usize]))
            };
            self.reach_m > 0.0 && square.height() * DEGREE_M < 4.0 * self.reach_m
                || depth > LEAST_LEAF_DEPTH && 2 * edges > count(outer) && parts.iter().all(runs_through)
        };
        if parts.is_empty() {
            return Node::Outside;
        } else if depth >= LEAST_LEAF_DEPTH && (edges <= LEAF_EDGES || depth == MAX_DEPTH || is_futile()) {
            return self.leaf(parts);
        }
        let quarter = |at: u32| self.node(&parts, corner + UVec2::new(at % 2, at / 2) * (side / 2), depth + 1);
        Node::Quarters(match edges > PARALLEL_EDGES {
            true => (0..4).into_par_iter().map(quarter).collect::<Vec<_>>().try_into().ok().expect("there are four"),
            false => Box::new([0, 1, 2, 3].map(quarter)),
        })
    }

    fn edge_count(&self, part: &Part) -> usize {
        part.edges.len() + part.stretches.iter().map(|at| self.stretches[*at as usize].edges.len()).sum::<usize>()
    }

    fn leaf(&self, mut parts: Vec<Part>) -> Node {
        for Part { stretches, edges, .. } in &mut parts {
            edges.extend(stretches.iter().flat_map(|at| self.stretches[*at as usize].edges.clone()));
        }
        let view = |it| {
            let Part { id, edges, is_inside, flips, .. }: &Part = it;
            leaf::Part { id: *id, edges, is_inside: *is_inside, flips }
        };
        Node::Leaf(leaf::packed(&Vec::from_iter(parts.iter().map(view))))
    }

    /// An edge that misses a square lies to the right of all its points that are level with it, or of none. It then
    /// counts for those between its ends, so the count changes at their heights. Those within a chain of such edges
    /// cancel.
    fn narrowed(&self, outer: &Part, square: Rect, surroundings: Rect) -> Part {
        let mut part = Part { id: outer.id, is_inside: outer.is_inside, ..Part::default() };
        outer.flips.iter().for_each(|point| self.flip(&mut part, *point, square));
        for (index, Stretch { edges, bounds }) in outer.stretches.iter().map(|at| (*at, &self.stretches[*at as usize]))
        {
            if !bounds.meets(surroundings) {
                let ends = [edges.start, edges.end].into_iter().filter(|_| bounds.min.x > square.max.x);
                ends.for_each(|end| self.flip(&mut part, end, square));
            } else if bounds.size().max_element() < square.width() {
                part.stretches.push(index);
            } else {
                edges.clone().for_each(|edge| self.add_edge(&mut part, edge, square, surroundings));
            }
        }
        outer.edges.iter().for_each(|edge| self.add_edge(&mut part, *edge, square, surroundings));
        if part.flips.len() > 1 {
            let height = |point: &u32| self.points[*point as usize].y;
            part.flips.sort_unstable_by(|a, b| height(a).total_cmp(&height(b)));
            let odd = part.flips.chunk_by(|a, b| height(a) == height(b)).filter(|same| same.len() % 2 == 1);
            part.flips = odd.map(|same| same[0]).collect();
        }
        part
    }

    #[inline]
    fn add_edge(&self, part: &mut Part, edge: u32, square: Rect, surroundings: Rect) {
        let (from, to) = (self.points[edge as usize], self.points[edge as usize + 1]);
        let bounds = Rect::around(from, 0.0).including(to);
        let is_to_the_right = match bounds.meets(surroundings) {
            false => bounds.min.x > square.max.x,
            true if surroundings.contains(from) || line_meets(from, to, surroundings) => return part.edges.push(edge),
            true => (turn(from, to, square.min) > 0.0) == (to.y > from.y),
        };
        if is_to_the_right {
            self.flip(part, edge, square);
            self.flip(part, edge + 1, square);
        }
    }

    /// Changes inside to outside, and back, for all of the square that lies below a point.
    #[inline]
    fn flip(&self, part: &mut Part, point: u32, square: Rect) {
        let height = self.points[point as usize].y;
        if height > square.max.y {
            part.is_inside ^= true;
        } else if height > square.min.y && part.flips.pop_if(|last| *last == point).is_none() {
            part.flips.push(point);
        }
    }
}
