//! A line or a ring, with its bounds.

use crate::rect::Rect;
use glam::DVec2;

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub points: Vec<DVec2>,
    pub bounds: Rect,
}

impl Path {
    pub fn new(points: Vec<DVec2>) -> Self {
        Self { bounds: Rect::bounding(points.iter().copied()), points }
    }
}
