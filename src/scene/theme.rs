//! The default colours of each theme.

use super::mark::{Mark, MarkStyle};
use crate::color::Color;
use crate::scale::Backdrop;
use crate::settings::{Overlap, Settings, Shape, Theme};
use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThemeColors {
    pub background: Color,
    /// The background made opaque, for halos and the legend's backing.
    pub paper: Color,
    pub land: Color,
    pub border: Color,
    pub grid: Color,
    pub text: Color,
    pub faint_text: Color,
    pub place_text: Color,
    pub fill: Color,
    pub negative_fill: Color,
    /// For lesser categories and missing numbers.
    pub other: Color,
    /// For the rows of a matrix that lie outside its brushes.
    pub context: Color,
    pub marks: MarkStyle,
    /// Of raster tiles, if it is given.
    pub raster_opacity: Option<f32>,
}

impl ThemeColors {
    pub fn new(settings: &Settings) -> Self {
        let [paper, text, fill, negative_fill, other] = match settings.theme {
            Theme::Light => [0xffffff, 0x1d2126, 0xc8452f, 0x2470a8, 0x9c9fa3],
            Theme::Dark => [0x0e1218, 0xeef0f3, 0xf6b445, 0x5ab4ee, 0x767c85],
        }
        .map(Color::hex);
        let background = settings.background.unwrap_or(paper);
        let paper = background.over(paper);
        let is_dark = paper.is_dark();
        // Text must stay legible on a background that does not suit the theme.
        let text = if is_dark == (settings.theme == Theme::Dark) {
            text
        } else {
            Color::hex(if is_dark { 0xeef0f3 } else { 0x1d2126 })
        };
        let is_blended = settings.overlap == Overlap::Blend;
        let opacity = match settings.merge_within {
            _ if is_blended => 0.6,
            // Symbols of different groups overlap.
            Some(_) => 0.8,
            None => 1.0,
        };
        let marks = MarkStyle {
            opacity: settings.opacity.unwrap_or(opacity) as f32,
            stroke: settings.stroke,
            tint: if is_blended { paper } else { text },
            tint_share: if is_blended { 0.9 } else { 0.3 },
            stroke_width: settings.stroke_width,
        };
        let shade = |share: f32| paper.mixed(text, share);
        Self {
            background,
            paper,
            land: if is_dark { shade(0.1) } else { paper.mixed(Color::hex(0x4a4334), 0.105) },
            border: if is_dark { shade(0.22) } else { paper },
            grid: shade(0.11),
            text,
            faint_text: shade(0.66),
            place_text: shade(0.62),
            fill: settings.fill.unwrap_or(fill),
            negative_fill: settings.negative_fill.unwrap_or(negative_fill),
            other,
            context: shade(0.2),
            marks,
            raster_opacity: settings.raster_opacity.map(|opacity| opacity as f32),
        }
    }

    /// The mark of a town. It is a square, so that it cannot be taken for a symbol.
    pub fn dot(&self, center: DVec2, radius: f64) -> Mark {
        let plain = MarkStyle { opacity: 1.0, stroke_width: Some(0.0), ..self.marks };
        plain.mark(center, radius, self.place_text, Shape::Square)
    }

    pub fn backdrop(&self) -> Backdrop {
        Backdrop { paper: self.paper, land: self.land, contrast: self.text }
    }
}
