//! Axis-aligned rectangles, in whatever unit the name of the variable says.

pub type Point = [f64; 2];

#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Default for Rect {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Rect {
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 2], max: [f64::NEG_INFINITY; 2] };
    pub const EVERYTHING: Self = Self { min: [f64::NEG_INFINITY; 2], max: [f64::INFINITY; 2] };

    #[inline]
    pub fn new(x0: f64, y0: f64, x1: f64, y1: f64) -> Self {
        Self { min: [x0, y0], max: [x1, y1] }
    }

    pub fn sized(corner: Point, size: Point) -> Self {
        Self { min: corner, max: [corner[0] + size[0], corner[1] + size[1]] }
    }

    #[inline]
    pub fn around(center: Point, reach: f64) -> Self {
        Self { min: center, max: center }.grown(reach)
    }

    pub fn bounding(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    #[inline]
    pub fn including(self, point: Point) -> Self {
        self.union(Self { min: point, max: point })
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        // Plain comparisons vectorise; `f64::min` must also handle NaN, and does not.
        let (lesser, greater) = (|a, b| if b < a { b } else { a }, |a, b| if b > a { b } else { a });
        Self {
            min: [lesser(self.min[0], other.min[0]), lesser(self.min[1], other.min[1])],
            max: [greater(self.max[0], other.max[0]), greater(self.max[1], other.max[1])],
        }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: [0, 1].map(|i| self.min[i].max(other.min[i])), max: [0, 1].map(|i| self.max[i].min(other.max[i])) }
    }

    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self::new(self.min[0] - margin, self.min[1] - margin, self.max[0] + margin, self.max[1] + margin)
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { min: self.min.map(|v| v * factor), max: self.max.map(|v| v * factor) }
    }

    pub fn moved(self, by: Point) -> Self {
        Self { min: [0, 1].map(|i| self.min[i] + by[i]), max: [0, 1].map(|i| self.max[i] + by[i]) }
    }

    pub fn is_empty(self) -> bool {
        !(self.min[0] <= self.max[0] && self.min[1] <= self.max[1])
    }

    pub fn width(self) -> f64 {
        self.max[0] - self.min[0]
    }

    pub fn height(self) -> f64 {
        self.max[1] - self.min[1]
    }

    pub fn size(self) -> Point {
        [self.width(), self.height()]
    }

    pub fn center(self) -> Point {
        [0, 1].map(|i| (self.min[i] + self.max[i]) / 2.0)
    }

    pub fn corners(self) -> [Point; 4] {
        [self.min, [self.max[0], self.min[1]], self.max, [self.min[0], self.max[1]]]
    }

    #[inline]
    pub fn contains(self, point: Point) -> bool {
        (self.min[0] <= point[0]) & (point[0] <= self.max[0]) & (self.min[1] <= point[1]) & (point[1] <= self.max[1])
    }

    #[inline]
    pub fn covers(self, other: Self) -> bool {
        other.is_empty() || self.contains(other.min) && self.contains(other.max)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        (0..2).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }

    /// The distance between the nearest points of the two; zero if they meet.
    #[inline]
    pub fn gap_to(self, other: Self) -> f64 {
        let along = |i: usize| (self.min[i] - other.max[i]).max(other.min[i] - self.max[i]).max(0.0);
        distance([along(0), along(1)], [0.0; 2])
    }

    #[inline]
    pub fn distance_to(self, point: Point) -> f64 {
        self.gap_to(Self { min: point, max: point })
    }

    /// A path without the points that add nothing inside: runs beyond one edge, and steps shorter than `least_step`.
    pub fn essential(self, points: impl Iterator<Item = Point>, least_step: f64) -> Vec<Point> {
        let beyond = |[x, y]: Point| {
            u32::from_le_bytes([x < self.min[0], x > self.max[0], y < self.min[1], y > self.max[1]].map(u8::from))
        };
        let (mut kept, mut last): (Vec<Point>, _) = (Vec::new(), None);
        for point in points {
            last = Some(point);
            match &mut kept[..] {
                [.., before, end] if beyond(*before) & beyond(*end) & beyond(point) != 0 => *end = point,
                [.., end] if (point[0] - end[0]).abs() + (point[1] - end[1]).abs() < least_step => {}
                _ => kept.push(point),
            }
        }
        kept.extend(last.filter(|last| Some(last) != kept.last()));
        kept
    }

    /// An even grid of points over the rectangle, its edges included.
    pub fn samples(self, steps: u32) -> impl Iterator<Item = Point> {
        let along = move |axis: usize, step: u32| {
            let share = f64::from(step) / f64::from(steps);
            self.min[axis] * (1.0 - share) + self.max[axis] * share
        };
        (0..=steps).flat_map(move |i| (0..=steps).map(move |j| [along(0, i), along(1, j)]))
    }
}
