//! What a picture holds besides its symbols: areas, lines, raster tiles, text and single marks.

use super::mark::Mark;
use super::raster::Raster;
use super::type_setting::{Line, Typeface};
use crate::color::Color;
use crate::geo::Path;
use crate::rect::Rect;
use glam::{DVec2, IVec2, dvec2};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Things that a designer would move together.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: &'static str,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// Rings, filled by the non-zero rule.
    Area {
        rings: Vec<Path>,
        color: Color,
    },
    Lines {
        paths: Vec<Path>,
        color: Color,
        width: f64,
        /// Whether its ends are round, so that lines which meet at an angle leave no notch.
        is_round: bool,
    },
    Raster(Box<Raster>),
    Mark(Mark),
    Text(Text),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub text: String,
    /// On the baseline.
    pub at: DVec2,
    /// Which share of the width lies left of `at`.
    pub align: f64,
    pub size: f64,
    pub typeface: Typeface,
    pub is_bold: bool,
    pub color: Color,
    pub halo: Option<Color>,
    pub switch: Option<Switch>,
}

/// What a line of the legend stands for, and a reader of a web page can switch off.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Switch {
    /// Its number.
    pub layer: usize,
    /// Without it, the whole layer. The first that has no colour of its own stands for all those.
    pub category: Option<usize>,
}

impl Text {
    /// Text is placed to this share of a pixel, so that rounding errors do not change how it is painted.
    pub const SUBPIXELS: f64 = 1024.0;

    pub fn new(text: &str, size: f64, color: Color) -> Self {
        let text = crate::text::printable(&text.replace(['\n', '\r', '\t'], " "));
        Self {
            text,
            at: DVec2::ZERO,
            align: 0.0,
            size,
            typeface: Typeface::default(),
            is_bold: false,
            color,
            halo: None,
            switch: None,
        }
    }

    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    /// With the middle of its capitals at that height.
    pub fn placed(self, DVec2 { x, y: middle }: DVec2, align: f64) -> Self {
        Self { at: dvec2(x, middle + 0.364 * self.size), align, ..self }
    }

    pub fn line(&self) -> Arc<Line> {
        self.typeface.line(&self.text, self.is_bold)
    }

    pub fn width(&self) -> f64 {
        self.line().width * self.size
    }

    pub fn bounds(&self) -> Rect {
        let width = self.width();
        Rect::sized(self.at - dvec2(self.align * width, 0.9 * self.size), dvec2(width, 1.15 * self.size))
    }

    /// The output pixel that it is anchored in, and the same text within that pixel. Its place is rounded to one
    /// of so many steps for each pixel.
    pub fn split_at_pixel(&self, ratio: f64, steps: f64) -> (IVec2, Self) {
        let place = (self.at * ratio * steps).round() / steps;
        (place.floor().as_ivec2(), Self { at: (place - place.floor()) / ratio, ..self.clone() })
    }

    pub fn halo_width(&self) -> f64 {
        0.25 * self.size
    }

    /// Cut, with an ellipsis, to fit the width.
    pub fn fitted(mut self, width: f64) -> Self {
        self.text = crate::text::shortened(&self.text, 400);
        while self.width() > width && self.text.chars().count() > 2 {
            let count = self.text.chars().count();
            self.text = crate::text::shortened(
                &self.text,
                ((count as f64 * width / self.width()) as usize).clamp(2, count - 1),
            );
        }
        self
    }

    /// Broken at spaces into lines that fit the width.
    pub fn wrapped(&self, width: f64) -> Vec<Self> {
        let mut lines: Vec<Self> = Vec::new();
        let with = |text: String| Self { text, ..self.clone() };
        // Chinese and Japanese break after any character.
        for word in self.text.split_inclusive(|c| c == ' ' || ('\u{3001}'..='\u{9FFF}').contains(&c)) {
            match lines.last_mut().filter(|line| with(format!("{}{}", line.text, word.trim_end())).width() <= width) {
                Some(line) => line.text.push_str(word),
                None => lines.push(with(word.to_owned())),
            }
        }
        lines.into_iter().map(|line| with(line.text.trim_end().to_owned()).fitted(width)).collect()
    }
}

impl Item {
    /// How far ink may lie outside the bounds: halos, antialiasing, and letters that overhang their box.
    pub const OVERHANG_PX: f64 = 4.0;

    pub fn rectangle(rect: Rect, color: Color) -> Self {
        Self::Area { rings: vec![Path::new(rect.corners().to_vec())], color }
    }

    pub fn line(points: Vec<DVec2>, color: Color, width: f64) -> Self {
        Self::Lines { paths: vec![Path::new(points)], color, width, is_round: false }
    }

    pub fn bounds(&self) -> Rect {
        let all = |paths: &[Path]| paths.iter().fold(Rect::EMPTY, |all, path| all.union(path.bounds));
        match self {
            Self::Area { rings, .. } => all(rings),
            Self::Lines { paths, width, .. } => all(paths).grown(width / 2.0),
            Self::Raster(raster) => raster.clip,
            Self::Mark(mark) => mark.bounds(),
            Self::Text(text) => text.bounds(),
        }
    }

    /// A line whose every step runs across or down, as rectangles. Each corner belongs to the step that ends there.
    pub fn bars(&self) -> Option<(Vec<Rect>, Color)> {
        let Self::Lines { paths, color, width, is_round: false } = self else { return None };
        let [Path { points, .. }] = &paths[..] else { return None };
        let bar = |(index, step): (usize, &[DVec2])| {
            let along = (step[1] - step[0]).normalize_or_zero() * *width / 2.0;
            let start = if index > 0 { step[0] + along } else { step[0] };
            let end = if index + 2 < points.len() { step[1] + along } else { step[1] };
            step[0].cmpeq(step[1]).any().then(|| Rect::bounding([start - along.perp(), end + along.perp()]))
        };
        Some((points.windows(2).enumerate().map(bar).collect::<Option<_>>()?, *color))
    }

    /// Moves every position; sizes stay.
    pub fn reposition(&mut self, to: impl Fn(DVec2) -> DVec2) {
        match self {
            Self::Area { rings: paths, .. } | Self::Lines { paths, .. } => {
                paths
                    .iter_mut()
                    .for_each(|path| *path = Path::new(path.points.iter().map(|point| to(*point)).collect()));
            }
            Self::Raster(raster) => {
                [raster.viewport, raster.clip] =
                    [raster.viewport, raster.clip].map(|rect| Rect { min: to(rect.min), max: to(rect.max) })
            }
            Self::Mark(mark) => mark.center = to(mark.center.as_dvec2()).as_vec2(),
            Self::Text(text) => text.at = to(text.at),
        }
    }
}

pub fn bounds_of(items: &[Item]) -> Rect {
    items.iter().fold(Rect::EMPTY, |all, item| all.union(item.bounds()))
}
