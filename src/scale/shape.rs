//! The geometry of the shapes, each with the area of the circle of its radius.

use crate::rect::Point;
use crate::settings::Shape;
use std::f64::consts::{PI, TAU};

impl Shape {
    /// The number of sides, and the turn of the first corner clockwise from the top. A circle has no sides.
    pub(crate) fn polygon(self) -> (u32, f64) {
        match self {
            Self::Circle => (0, 0.0),
            Self::Square => (4, 0.125),
            Self::Diamond => (4, 0.0),
            Self::Triangle => (3, 0.0),
            Self::Hexagon => (6, 0.0),
        }
    }

    /// The distance from the centre to a corner, in radii.
    pub(crate) fn reach(self) -> f64 {
        let sides = f64::from(self.polygon().0);
        if sides == 0.0 { 1.0 } else { (TAU / (sides * (TAU / sides).sin())).sqrt() }
    }

    /// The distance from the centre to a side, in radii.
    pub(crate) fn apothem(self) -> f64 {
        if self == Self::Circle { 1.0 } else { self.reach() * (PI / f64::from(self.polygon().0)).cos() }
    }

    /// The corners, in px with y downward.
    pub(crate) fn corners(self, [x, y]: Point, radius: f64) -> Vec<Point> {
        let (sides, first) = self.polygon();
        let angles = (0..sides).map(|corner| TAU * (first + f64::from(corner) / f64::from(sides)));
        angles.map(|angle| [x + radius * self.reach() * angle.sin(), y - radius * self.reach() * angle.cos()]).collect()
    }
}
