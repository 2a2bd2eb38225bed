//! A geometry of any kind, and the one point that stands for it.

use super::clip::between;
use crate::rect::Rect;
use glam::{DVec2, dvec2};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Geometry {
    pub points: Vec<DVec2>,
    pub lines: Vec<Vec<DVec2>>,
    /// Each is an outer ring and then its holes.
    pub polygons: Vec<Vec<Vec<DVec2>>>,
}

impl Geometry {
    pub fn append(&mut self, mut other: Self) {
        self.points.append(&mut other.points);
        self.lines.append(&mut other.lines);
        self.polygons.append(&mut other.polygons);
    }

    /// Of its largest outer ring.
    pub fn largest_area(&self) -> f64 {
        self.polygons.iter().filter_map(|rings| rings.first()).map(|outer| area(outer)).fold(0.0, f64::max)
    }

    /// A point inside the largest polygon, else halfway along the longest line, else the most central point.
    pub fn anchor(&self) -> Option<DVec2> {
        let polygons = self.polygons.iter().filter(|rings| rings.first().is_some_and(|outer| !outer.is_empty()));
        let net_area =
            |rings: &&Vec<Vec<DVec2>>| area(&rings[0]) - rings[1..].iter().map(|hole| area(hole)).sum::<f64>();
        if let Some(rings) = greatest(polygons, net_area) {
            return inside(rings).or(Some(rings[0][0]));
        }
        if let Some(line) = greatest(self.lines.iter().filter(|line| !line.is_empty()), |line| length(line)) {
            return Some(halfway(line));
        }
        let mean = self.points.iter().sum::<DVec2>() / self.points.len() as f64;
        greatest(self.points.iter().copied(), |point| -point.distance(mean))
    }
}

/// Gives each hole to the least outer ring around it. A hole that lies in none is taken for an outer ring.
pub fn polygons_of_rings(outer: Vec<Vec<DVec2>>, holes: Vec<Vec<DVec2>>) -> Vec<Vec<Vec<DVec2>>> {
    let sizes = Vec::from_iter(outer.iter().map(|ring| (area(ring), Rect::bounding(ring.iter().copied()))));
    let mut polygons: Vec<Vec<Vec<DVec2>>> = outer.into_iter().map(|ring| vec![ring]).collect();
    for hole in holes {
        let bounds = Rect::bounding(hole.iter().copied());
        let mut around = Vec::from_iter((0..sizes.len()).filter(|index| sizes[*index].1.covers(bounds)));
        if around.len() > 1 {
            let point = inside(std::slice::from_ref(&hole));
            around.retain(|index| point.is_some_and(|point| encloses(&polygons[*index][0], point)));
        }
        match greatest(around.into_iter(), |index| -sizes[*index].0) {
            Some(index) => polygons[index].push(hole),
            None => polygons.push(vec![hole]),
        }
    }
    polygons
}

fn encloses(ring: &[DVec2], point: DVec2) -> bool {
    crossings(ring, point.y).filter(|x| *x > point.x).count() % 2 == 1
}

/// The x of each place where a ring crosses a horizontal line.
fn crossings(ring: &[DVec2], y: f64) -> impl Iterator<Item = f64> {
    let across = edges(ring).filter(move |(a, b)| (a.y > y) != (b.y > y));
    across.map(move |(a, b)| between(a, b, (y - a.y) / (b.y - a.y)).x)
}

fn greatest<T>(items: impl Iterator<Item = T>, measure: impl Fn(&T) -> f64) -> Option<T> {
    items.map(|item| (measure(&item), item)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

fn edges(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Positive if the ring runs clockwise.
pub fn signed_area(ring: &[DVec2]) -> f64 {
    edges(ring).map(|(a, b)| (b.x - a.x) * (a.y + b.y - 2.0 * ring[0][1])).sum::<f64>() / 2.0
}

pub(super) fn area(ring: &[DVec2]) -> f64 {
    signed_area(ring).abs()
}

fn length(line: &[DVec2]) -> f64 {
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

fn halfway(line: &[DVec2]) -> DVec2 {
    let mut left = length(line) / 2.0;
    for pair in line.windows(2) {
        let step = pair[0].distance(pair[1]);
        if left < step {
            return between(pair[0], pair[1], left / step);
        }
        left -= step;
    }
    line[0]
}

/// Of the middles of a few horizontal cuts through the polygon, the one farthest from every edge.
fn inside(rings: &[Vec<DVec2>]) -> Option<DVec2> {
    let bounds = Rect::bounding(rings[0].iter().copied());
    let all_edges = || rings.iter().flat_map(|ring| edges(ring));
    let middles = [0.1, 0.9, 0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5].into_iter().filter_map(|share| {
        let y = bounds.min.y + bounds.height() * share;
        let mut xs: Vec<f64> = rings.iter().flat_map(|ring| crossings(ring, y)).collect();
        xs.sort_by(f64::total_cmp);
        greatest(xs.chunks_exact(2), |span| span[1] - span[0]).map(|span| dvec2((span[0] + span[1]) / 2.0, y))
    });
    greatest(middles, |middle| all_edges().map(|edge| distance_to_edge(*middle, edge)).fold(f64::INFINITY, f64::min))
}

fn distance_to_edge(point: DVec2, (a, b): (DVec2, DVec2)) -> f64 {
    let along = (point - a).dot(b - a);
    point.distance(if a == b { a } else { between(a, b, (along / a.distance(b).powi(2)).clamp(0.0, 1.0)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(from: f64, to: f64) -> Vec<DVec2> {
        Rect::new(from, from, to, to).corners().to_vec()
    }

    #[test]
    fn the_anchor_lies_in_the_largest_part_and_not_in_its_hole() {
        let polygons = vec![vec![square(20.0, 21.0)], vec![square(0.0, 10.0), square(1.0, 9.0)]];
        let anchor = Geometry { polygons, ..Geometry::default() }.anchor().unwrap();
        assert!(Rect::new(0.0, 0.0, 10.0, 10.0).contains(anchor) && !Rect::new(1.0, 1.0, 9.0, 9.0).contains(anchor));
    }

    #[test]
    fn a_line_is_anchored_halfway_along() {
        let lines = vec![vec![DVec2::ZERO, DVec2::X, dvec2(1.0, 5.0)]];
        assert_eq!(Geometry { lines, ..Geometry::default() }.anchor(), Some(dvec2(1.0, 2.0)));
    }
}
