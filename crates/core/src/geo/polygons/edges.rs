//! Where an edge lies from a point or an area.

use crate::rect::Rect;
use glam::{DVec2, dvec2};

pub const DEGREE_M: f64 = 111_195.0;

/// Positive if the point lies to the left of the line, and exactly zero on it.
#[inline]
pub fn turn(from: DVec2, to: DVec2, point: DVec2) -> f64 {
    let coord = |DVec2 { x, y }| robust::Coord { x, y };
    robust::orient2d(coord(from), coord(to), coord(point))
}

pub fn line_meets(from: DVec2, to: DVec2, area: Rect) -> bool {
    let turns = area.corners().map(|corner| turn(from, to, corner));
    !(turns.iter().all(|turn| *turn > 0.0) || turns.iter().all(|turn| *turn < 0.0))
}

/// An area in degrees, with all that lies within so many metres of it.
pub fn within_reach(area: Rect, reach_m: f64) -> Rect {
    let farthest_latitude = area.min.y.abs().max(area.max.y.abs()).min(89.0);
    let margin = dvec2(1.0 / farthest_latitude.to_radians().cos(), 1.0) * reach_m / DEGREE_M;
    Rect { min: area.min - margin, max: area.max + margin }
}
