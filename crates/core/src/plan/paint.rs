//! The colour and the shape of a layer's symbols.

use crate::choices::Shape;
use crate::color::Color;
use crate::scale::{Categories, Coloring};
use crate::scene::{Mark, MarkStyle};
use glam::DVec2;
use serde::{Deserialize, Serialize};

/// How far the colour of a row that fails the highlight is moved towards the ground.
const PALE_SHARE: f32 = 0.72;

/// A symbol's indices into the colour and the shape categories.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct CategoryIndices {
    pub color: usize,
    pub shape: usize,
    /// Whether it fails the highlight.
    pub is_pale: bool,
}

#[derive(Clone, Serialize, Deserialize)]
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
    /// For each combination, whether its rows fail the highlight. Empty without one.
    pub pale: Vec<bool>,
    /// What their colours are moved towards.
    pub paleness: Color,
}

impl Paint {
    pub fn has_highlight(&self) -> bool {
        !self.pale.is_empty()
    }

    /// Whether only its sign decides a symbol's colour.
    pub fn is_plain(&self) -> bool {
        self.coloring == Coloring::Plain && !self.has_highlight()
    }

    pub fn paled(&self, color: Color) -> Color {
        color.mixed(self.paleness, PALE_SHARE)
    }

    pub fn has_color_categories(&self) -> bool {
        matches!(self.coloring, Coloring::Categories(_))
    }

    #[inline]
    pub fn categories(&self, combination: u32) -> CategoryIndices {
        let index = |categories: &Categories| {
            categories.of_combination.get(combination as usize).copied().unwrap_or(usize::MAX)
        };
        let is_pale = self.pale.get(combination as usize).is_some_and(|is_pale| *is_pale);
        CategoryIndices { color: index(&self.colors), shape: index(&self.shapes), is_pale }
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
        let with = |fill| match categories.is_pale {
            true => {
                let (stroke, tint) = (self.marks.stroke.map(|stroke| self.paled(stroke)), self.paled(self.marks.tint));
                MarkStyle { stroke, tint, ..self.marks }.mark(center_px, radius_px, self.paled(fill), shape)
            }
            false => self.marks.mark(center_px, radius_px, fill, shape),
        };
        match &self.coloring {
            Coloring::Plain => with(if is_negative { self.negative_fill } else { self.fill }),
            coloring => {
                let mark = with(coloring.color(categories.color, color_value).unwrap_or(self.other));
                if is_negative { mark.hollow() } else { mark }
            }
        }
    }
}
