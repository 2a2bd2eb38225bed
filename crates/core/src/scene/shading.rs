//! Regions that are filled, and shapes that are outlined.

use super::item::{Group, Item};
use crate::color::Color;
use crate::geo::{Camera, Path};
use crate::ground::{Outlines, paths_within};
use crate::rect::Rect;
use std::sync::Arc;

#[derive(Clone)]
pub struct Shading {
    pub name: &'static str,
    pub shapes: Arc<[Outlines]>,
    /// Of each shape. Empty if none is filled.
    pub fills: Vec<Color>,
    pub stroke: Color,
    pub stroke_width: f64,
}

impl PartialEq for Shading {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shapes, &other.shapes)
            && (&self.fills, self.stroke, self.stroke_width) == (&other.fills, other.stroke, other.stroke_width)
    }
}

impl Shading {
    /// What lies within `clip`, where `viewport` is centred on the camera.
    pub fn group(&self, camera: Camera, viewport: Rect, clip: Rect) -> Group {
        let within = |paths: &[Path], are_rings| paths_within(paths, are_rings, camera, viewport, clip);
        let area = |(shape, color): (&Outlines, &Color)| {
            let rings = within(&shape.rings, true);
            (!rings.is_empty()).then_some(Item::Area { rings, color: *color })
        };
        let mut items = Vec::from_iter(self.shapes.iter().zip(&self.fills).filter_map(area));
        if self.stroke_width > 0.0 {
            let paths = self.shapes.iter().flat_map(|shape| within(&shape.lines, false)).collect();
            items.push(Item::Lines { paths, color: self.stroke, width: self.stroke_width, is_round: false });
        }
        Group { name: self.name, items }
    }
}
