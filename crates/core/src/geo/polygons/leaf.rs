//! The polygons that one square of the tree meets, packed into words that lie together in memory.

use super::edges::{DEGREE_M, line_meets, turn};
use crate::rect::Rect;
use glam::{DVec2, dvec2};

/// One polygon, as seen from one square. Edges are known by their first points, and heights by a point that has them.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub id: u32,
    /// All that meet the square, or are within reach of it.
    pub edges: &'a [u32],
    /// Whether the other edges put the square's top inside, and the heights at which that changes.
    pub is_inside: bool,
    pub flips: &'a [u32],
}

/// Their number, their ids, and then the rest of each.
pub fn packed(parts: &[Part]) -> Vec<u32> {
    let mut words = Vec::from_iter([parts.len() as u32].into_iter().chain(parts.iter().map(|part| part.id)));
    for Part { edges, is_inside, flips, .. } in parts {
        words.extend([edges.len() as u32, 2 * flips.len() as u32 + u32::from(*is_inside)]);
        words.extend_from_slice(edges);
        words.extend_from_slice(flips);
    }
    words
}

/// That of one part of the leaf that the words begin with.
#[inline]
pub fn id(words: &[u32], part: usize) -> u32 {
    words[1 + part]
}

/// Those of the leaf that the words begin with.
#[inline]
pub fn parts(words: &[u32]) -> impl Iterator<Item = Part<'_>> {
    let (ids, mut rest) = words[1..].split_at(words[0] as usize);
    ids.iter().map(move |id| {
        let is_inside = rest[1] % 2 == 1;
        let (edges, after) = rest[2..].split_at(rest[0] as usize);
        let (flips, after) = after.split_at(rest[1] as usize / 2);
        rest = after;
        Part { id: *id, edges, is_inside, flips }
    })
}

impl Part<'_> {
    /// Inside, or on an edge.
    #[inline]
    pub fn holds(&self, points: &[DVec2], point: DVec2) -> bool {
        let flipped = |is_inside: bool, flip: &u32| is_inside ^ (points[*flip as usize].y > point.y);
        let by_others = self.flips.iter().fold(self.is_inside, flipped);
        // Without a branch, and exactly only if rounding could have decided.
        let (mut is_inside, mut is_close) = (by_others, false);
        for [from, to] in self.ends(points) {
            let (along, off) = (to - from, point - from);
            let (left, right) = (along.x * off.y, along.y * off.x);
            is_inside ^= ((from.y > point.y) != (to.y > point.y)) & ((left > right) == (to.y > from.y));
            is_close |= (left - right).abs() <= 1e-15 * (left.abs() + right.abs());
        }
        if is_close { self.holds_exactly(points, point, by_others) } else { is_inside }
    }

    #[cold]
    fn holds_exactly(&self, points: &[DVec2], point: DVec2, mut is_inside: bool) -> bool {
        for [from, to] in self.ends(points) {
            let turn = turn(from, to, point);
            if turn == 0.0 && point.cmpge(from.min(to)).all() && point.cmple(from.max(to)).all() {
                return true;
            }
            is_inside ^= (from.y > point.y) != (to.y > point.y) && (turn > 0.0) == (to.y > from.y);
        }
        is_inside
    }

    pub fn has_edge_in(&self, points: &[DVec2], area: Rect) -> bool {
        self.ends(points)
            .any(|[from, to]| Rect::around(from, 0.0).including(to).meets(area) && line_meets(from, to, area))
    }

    /// To its nearest edge, in square metres. Positions are degrees.
    pub fn distance_squared(&self, points: &[DVec2], point: DVec2) -> f64 {
        let metres = dvec2(point.y.to_radians().cos(), 1.0) * DEGREE_M;
        let to_edge = |ends: [DVec2; 2]| {
            let [from, to] = ends.map(|end| (end - point) * metres);
            let share = -from.dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
            from.lerp(to, share.clamp(0.0, 1.0)).length_squared()
        };
        self.ends(points).map(to_edge).fold(f64::INFINITY, f64::min)
    }

    #[inline]
    fn ends<'a>(&'a self, points: &'a [DVec2]) -> impl Iterator<Item = [DVec2; 2]> {
        self.edges.iter().map(|edge| [points[*edge as usize], points[*edge as usize + 1]])
    }
}
