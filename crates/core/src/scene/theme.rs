//! The default colours of each theme.

use super::mark::{Mark, MarkStyle};
use crate::choices::{Shape, Theme};
use crate::color::Color;
use crate::scale::Backdrop;
use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThemeColors {
    pub background: Color,
    /// The background made opaque, for halos and the legend's backing.
    pub paper: Color,
    pub land: Color,
    /// Without it, the background shows.
    pub water: Option<Color>,
    pub border: Color,
    /// Of a region that has no row.
    pub no_data: Color,
    pub grid: Color,
    pub text: Color,
    pub faint_text: Color,
    pub place_text: Color,
    /// Of the symbols of a layer that gives none.
    pub fill: Color,
    pub negative_fill: Color,
    /// For lesser categories and missing numbers.
    pub other: Color,
    /// For the rows of a matrix that lie outside its brushes.
    pub context: Color,
}

impl ThemeColors {
    pub fn new(theme: Theme, background: Option<Color>) -> Self {
        let [paper, text, fill, negative_fill, other] = match theme {
            Theme::Light => [0xffffff, 0x1d2126, 0xc8452f, 0x2470a8, 0x9c9fa3],
            Theme::Dark => [0x0e1218, 0xeef0f3, 0xf6b445, 0x5ab4ee, 0x767c85],
        }
        .map(Color::hex);
        let background = background.unwrap_or(paper);
        let paper = background.over(paper);
        let is_dark = paper.is_dark();
        // Text must stay legible on a background that does not suit the theme.
        let text = if is_dark == (theme == Theme::Dark) {
            text
        } else {
            Color::hex(if is_dark { 0xeef0f3 } else { 0x1d2126 })
        };
        let shade = |share: f32| paper.mixed(text, share);
        Self {
            background,
            paper,
            land: if is_dark { shade(0.1) } else { paper.mixed(Color::hex(0x4a4334), 0.105) },
            border: if is_dark { shade(0.22) } else { paper },
            water: None,
            no_data: shade(if is_dark { 0.26 } else { 0.21 }),
            grid: shade(0.11),
            text,
            faint_text: shade(0.66),
            place_text: shade(0.62),
            fill,
            negative_fill,
            other,
            context: shade(0.2),
        }
    }

    /// The mark of a town. It is a square, so that it cannot be taken for a symbol.
    pub fn dot(&self, center: DVec2, radius: f64) -> Mark {
        let plain = MarkStyle { opacity: 1.0, stroke: None, tint: self.text, tint_share: 0.0, stroke_width: Some(0.0) };
        plain.mark(center, radius, self.place_text, Shape::Square)
    }

    pub fn backdrop(&self) -> Backdrop {
        Backdrop { paper: self.paper, land: self.land, contrast: self.text }
    }
}
