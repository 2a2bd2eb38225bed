//! Regions that are filled, and shapes that are outlined.

use super::item::{Group, Item};
use crate::color::Color;
use crate::geo::{Camera, Path};
use crate::ground::{Outlines, paths_within};
use crate::rect::Rect;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

#[derive(Clone)]
pub struct Shading {
    pub name: &'static str,
    pub shapes: Arc<[Outlines]>,
    /// Of each shape. Empty if none is filled.
    pub fills: Fills,
    pub stroke: Color,
    pub stroke_width: f64,
}

/// Every redraw compares them with those of its tiles, which a hash makes as quick for thousands as for one.
#[derive(Clone)]
pub struct Fills {
    colors: Arc<[Color]>,
    hash: u64,
}

impl FromIterator<Color> for Fills {
    fn from_iter<T: IntoIterator<Item = Color>>(colors: T) -> Self {
        let (colors, mut hasher) = (Arc::<[Color]>::from_iter(colors), DefaultHasher::new());
        colors.iter().for_each(|color| (color.rgb, color.alpha.to_bits()).hash(&mut hasher));
        Self { colors, hash: hasher.finish() }
    }
}

impl PartialEq for Shading {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shapes, &other.shapes)
            && (self.fills.hash, self.stroke, self.stroke_width) == (other.fills.hash, other.stroke, other.stroke_width)
    }
}

impl Shading {
    /// The name of those that show a value.
    pub const AREAS: &str = "areas";

    /// In the world, of each ring that shows a value.
    pub fn shaded(&self, no_data: Color) -> impl Iterator<Item = Rect> {
        let shapes = self
            .shapes
            .iter()
            .zip(&*self.fills.colors)
            .filter(move |(_, fill)| self.name == Self::AREAS && fill.rgb != no_data.rgb);
        shapes.flat_map(|(shape, _)| shape.rings.iter().map(|ring| ring.bounds))
    }

    /// What lies within `clip`, where `viewport` is centred on the camera.
    pub fn group(&self, camera: Camera, viewport: Rect, clip: Rect) -> Group {
        let within = |paths: &[Path], are_rings| paths_within(paths, are_rings, camera, viewport, clip);
        let area = |(shape, color): (&Outlines, &Color)| {
            let rings = within(&shape.rings, true);
            (!rings.is_empty()).then_some(Item::Area { rings, color: *color })
        };
        let mut items = Vec::from_iter(self.shapes.iter().zip(&*self.fills.colors).filter_map(area));
        if self.stroke_width > 0.0 {
            let paths = self.shapes.iter().flat_map(|shape| within(&shape.lines, false)).collect();
            items.push(Item::Lines { paths, color: self.stroke, width: self.stroke_width, is_round: false });
        }
        Group { name: self.name, items }
    }
}
