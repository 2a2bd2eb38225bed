//! A mark as outlines to fill and stroke, for what has no shader.

use super::mark::Mark;
use crate::choices::Shape;
use crate::color::Color;
use glam::{DVec2, dvec2};
use std::f64::consts::TAU;

pub enum Outline {
    Circle {
        center: DVec2,
        radius: f64,
    },
    Polygon(Vec<DVec2>),
    /// From one angle to another, clockwise from the top. A filled one is a slice.
    Arc {
        center: DVec2,
        radius: f64,
        angles: [f64; 2],
    },
}

pub struct Stroked {
    pub outline: Outline,
    pub fill: Option<Color>,
    pub stroke: Option<(Color, f64)>,
}

pub fn on_circle(center: DVec2, radius: f64, angle: f64) -> DVec2 {
    center + radius * dvec2(angle.sin(), -angle.cos())
}

/// One element where that looks right, else a fill and a ring that do not overlap. `can_fade` says that the
/// format can give an element's fill and stroke one opacity together.
pub fn parts(mark: &Mark, can_fade: bool) -> Vec<Stroked> {
    let (center, shape, width) = (mark.center.as_dvec2(), mark.shape(), f64::from(mark.ring_width));
    let inset = |by: f64| {
        let radius = (f64::from(mark.radius) - by / shape.apothem()).max(0.0);
        match shape {
            Shape::Circle if mark.wedge == Mark::WHOLE => Outline::Circle { center, radius },
            Shape::Circle => Outline::Arc { center, radius, angles: mark.wedge.map(|turn| TAU * f64::from(turn)) },
            _ => Outline::Polygon(shape.corners(center, radius)),
        }
    };
    let (fill, stroke) = (Some(mark.fill.color()), Some((mark.ring.color(), width)));
    let is_one =
        mark.wedge == Mark::WHOLE && (mark.ring.alpha == 1.0 || can_fade && mark.ring.alpha == mark.fill.alpha);
    if width == 0.0 {
        vec![Stroked { outline: inset(0.0), fill, stroke: None }]
    } else if is_one {
        vec![Stroked { outline: inset(width / 2.0), fill, stroke }]
    } else {
        let under = if mark.ring.alpha == 1.0 { width / 2.0 } else { width };
        vec![
            Stroked { outline: inset(under), fill, stroke: None },
            Stroked { outline: inset(width / 2.0), fill: None, stroke },
        ]
    }
}
