//! The colour and the shape of a layer's symbols.

use crate::choices::Shape;
use crate::color::Color;
use crate::scale::{Categories, Coloring};
use crate::scene::{Mark, MarkStyle};
use glam::DVec2;

/// A symbol's indices into the colour and the shape categories.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct CategoryIndices {
    pub color: usize,
    pub shape: usize,
}

#[derive(Clone)]
pub struct Paint {
    pub coloring: Coloring,
    pub colors: Categories,
    pub shapes: Categories,
    /// Without it, each category has a shape.
    pub shape: Option<Shape>,
    pub fill: Color,
    pub negative_fill: Color,
    /// For lesser categories and missing numbers.
    pub other: Color,
    pub marks: MarkStyle,
    pub has_pies: bool,
}

impl Paint {
    pub fn has_color_categories(&self) -> bool {
        matches!(self.coloring, Coloring::Categories(_))
    }

    #[inline]
    pub fn categories(&self, combination: u32) -> CategoryIndices {
        let index = |categories: &Categories| {
            categories.of_combination.get(combination as usize).copied().unwrap_or(usize::MAX)
        };
        CategoryIndices { color: index(&self.colors), shape: index(&self.shapes) }
    }

    #[inline]
    pub fn mark(
        &self,
        center_px: DVec2,
        radius_px: f64,
        categories: CategoryIndices,
        color_value: Option<f64>,
        is_negative: bool,
    ) -> Mark {
        // The last shape also serves for all lesser categories.
        let shape = self.shape.unwrap_or(Shape::ALL[categories.shape.min(Shape::ALL.len() - 1)]);
        let with = |fill| self.marks.mark(center_px, radius_px, fill, shape);
        match &self.coloring {
            Coloring::Plain => with(if is_negative { self.negative_fill } else { self.fill }),
            coloring => {
                let mark = with(coloring.color(categories.color, color_value).unwrap_or(self.other));
                if is_negative { mark.hollow() } else { mark }
            }
        }
    }
}
