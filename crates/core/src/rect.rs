//! Axis-aligned rectangles, in whatever unit the name of the variable says.

use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rect {
    pub min: DVec2,
    pub max: DVec2,
}

impl Default for Rect {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Rect {
    pub const EMPTY: Self = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };
    pub const EVERYTHING: Self = Self { min: DVec2::NEG_INFINITY, max: DVec2::INFINITY };

    #[inline]
    pub fn new(x0: f64, y0: f64, x1: f64, y1: f64) -> Self {
        Self { min: dvec2(x0, y0), max: dvec2(x1, y1) }
    }

    pub fn sized(corner: DVec2, size: DVec2) -> Self {
        Self { min: corner, max: corner + size }
    }

    #[inline]
    pub fn around(center: DVec2, reach: f64) -> Self {
        Self { min: center, max: center }.grown(reach)
    }

    pub fn bounding(points: impl IntoIterator<Item = DVec2>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    #[inline]
    pub fn including(self, point: DVec2) -> Self {
        self.union(Self { min: point, max: point })
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        // Plain comparisons vectorise; `f64::min` must also handle NaN, and does not.
        let (lesser, greater) = (|a, b| if b < a { b } else { a }, |a, b| if b > a { b } else { a });
        Self {
            min: dvec2(lesser(self.min.x, other.min.x), lesser(self.min.y, other.min.y)),
            max: dvec2(greater(self.max.x, other.max.x), greater(self.max.y, other.max.y)),
        }
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { min: self.min * factor, max: self.max * factor }
    }

    pub fn moved(self, by: DVec2) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub fn is_empty(self) -> bool {
        !(self.min.x <= self.max.x && self.min.y <= self.max.y)
    }

    pub fn width(self) -> f64 {
        self.max.x - self.min.x
    }

    pub fn height(self) -> f64 {
        self.max.y - self.min.y
    }

    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub fn center(self) -> DVec2 {
        (self.min + self.max) / 2.0
    }

    /// How far from zero its coordinates go.
    pub fn farthest(self) -> f64 {
        self.min.abs().max(self.max.abs()).max_element()
    }

    /// As an R-tree takes it.
    #[inline]
    pub fn envelope(self) -> rstar::AABB<[f64; 2]> {
        rstar::AABB::from_corners(self.min.into(), self.max.into())
    }

    pub fn corners(self) -> [DVec2; 4] {
        [self.min, dvec2(self.max.x, self.min.y), self.max, dvec2(self.min.x, self.max.y)]
    }

    #[inline]
    pub fn contains(self, point: DVec2) -> bool {
        (self.min.x <= point.x) & (point.x <= self.max.x) & (self.min.y <= point.y) & (point.y <= self.max.y)
    }

    #[inline]
    pub fn covers(self, other: Self) -> bool {
        other.is_empty() || self.contains(other.min) && self.contains(other.max)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    /// The distance between the nearest points of the two; zero if they meet.
    #[inline]
    pub fn gap_to(self, other: Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec2::ZERO).length()
    }

    #[inline]
    pub fn distance_to(self, point: DVec2) -> f64 {
        self.gap_to(Self { min: point, max: point })
    }

    /// A path without the points that add nothing inside: those within a run beyond one edge.
    pub fn essential(self, points: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
        let edges_beyond = |point: DVec2| point.cmplt(self.min).bitmask() | point.cmpgt(self.max).bitmask() << 2;
        let mut kept: Vec<DVec2> = Vec::new();
        for point in points {
            match &mut kept[..] {
                [.., before, end] if edges_beyond(*before) & edges_beyond(*end) & edges_beyond(point) != 0 => {
                    *end = point
                }
                _ => kept.push(point),
            }
        }
        kept
    }

    /// An even grid of points over the rectangle, its edges included.
    pub fn samples(self, steps: u32) -> impl Iterator<Item = DVec2> {
        let along = move |axis: usize, step: u32| {
            let share = f64::from(step) / f64::from(steps);
            self.min[axis] * (1.0 - share) + self.max[axis] * share
        };
        (0..=steps).flat_map(move |i| (0..=steps).map(move |j| dvec2(along(0, i), along(1, j))))
    }
}
