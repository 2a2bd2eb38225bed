//! The geometry of the shapes, each with the area of the circle of its radius.

use crate::choices::Shape;
use glam::{DVec2, dvec2};
use std::f64::consts::{PI, TAU};

#[doc(hidden)]
impl Shape {
    /// The number of sides, and the turn of the first corner clockwise from the top. A circle has no sides.
    pub fn polygon(self) -> (u32, f64) {
        match self {
            Self::Circle => (0, 0.0),
            Self::Square => (4, 0.125),
            Self::Diamond => (4, 0.0),
            Self::Triangle => (3, 0.0),
            Self::Hexagon => (6, 0.0),
        }
    }

    /// The distance from the centre to a corner, in radii.
    pub fn reach(self) -> f64 {
        let sides = f64::from(self.polygon().0);
        if sides == 0.0 { 1.0 } else { (TAU / (sides * (TAU / sides).sin())).sqrt() }
    }

    /// The distance from the centre to a side, in radii.
    pub fn apothem(self) -> f64 {
        if self == Self::Circle { 1.0 } else { self.reach() * (PI / f64::from(self.polygon().0)).cos() }
    }

    /// The corners, in px with y downward.
    pub fn corners(self, center: DVec2, radius: f64) -> Vec<DVec2> {
        let (sides, first) = self.polygon();
        let angles = (0..sides).map(|corner| TAU * (first + f64::from(corner) / f64::from(sides)));
        angles.map(|angle| center + radius * self.reach() * dvec2(angle.sin(), -angle.cos())).collect()
    }
}
