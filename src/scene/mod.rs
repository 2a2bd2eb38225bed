//! A picture as plain data, laid out once for every output. Lengths are px before the pixel ratio.

pub mod axes;
mod ground;
pub mod labels;
mod layout;
pub mod legend;
mod mark;
mod size_legend;
mod theme;
pub mod type_setting;

pub use ground::BasemapSource;
pub use layout::Layout;
pub use mark::{Mark, MarkStyle, SPECK_RADIUS_PX, Speck};
pub use size_legend::Seen;
pub use theme::ThemeColors;

use crate::color::Color;
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Scene {
    pub size: DVec2,
    pub ratio: f64,
    pub background: Color,
    pub under: Vec<Group>,
    pub layers: Vec<Layer>,
    pub over: Vec<Group>,
}

/// The symbols of one panel.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub clip: Rect,
    /// In drawing order.
    pub marks: Arc<Vec<Mark>>,
    /// On top of the marks, in no order.
    pub specks: Arc<Vec<Speck>>,
}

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
    },
    Mark(Mark),
    Text(Text),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub points: Vec<DVec2>,
    pub bounds: Rect,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub text: String,
    /// On the baseline.
    pub at: DVec2,
    /// Which share of the width lies left of `at`.
    pub align: f64,
    pub size: f64,
    pub is_bold: bool,
    pub color: Color,
    pub halo: Option<Color>,
}

/// A rectangle of output pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub origin: [i32; 2],
    pub size: [u32; 2],
}

impl Region {
    /// The output pixels whose centres lie in the rectangle.
    pub fn of(rect: Rect, ratio: f64) -> Self {
        let [min, max] =
            [rect.min, rect.max].map(|corner| corner.to_array().map(|v| (v * ratio).round().clamp(-1e9, 1e9) as i32));
        Self { origin: min, size: [0, 1].map(|i| (max[i] - min[i]).max(0) as u32) }
    }

    /// In output pixels.
    pub fn rect(self) -> Rect {
        Rect::sized(self.origin.map(f64::from).into(), self.size.map(f64::from).into())
    }

    pub fn within(self, other: Self) -> Option<Self> {
        Some(Self::of(self.rect().intersection(other.rect()), 1.0)).filter(|shared| shared.pixels() > 0)
    }

    pub fn pixels(self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// Pieces of at most that size, row by row.
    pub fn tiles(self, size: [u32; 2]) -> impl Iterator<Item = Self> {
        let starts = move |axis: usize| {
            (0..self.size[axis]).step_by(size[axis] as usize).map(move |at| self.origin[axis] + at as i32)
        };
        starts(1).flat_map(move |y| starts(0).filter_map(move |x| Self { origin: [x, y], size }.within(self)))
    }

    /// The region's parts in a texture of that size which wraps round, each with the place of its corner there.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn wrapped(self, size: [u32; 2]) -> impl Iterator<Item = (Self, [u32; 2])> {
        let corner = move |part: Self| [0, 1].map(|i| part.origin[i].rem_euclid(size[i] as i32) as u32);
        let origin = [0, 1].map(|i| self.origin[i] - corner(self)[i] as i32);
        let laps = Self { origin, size: size.map(|side| 2 * side) }.tiles(size);
        laps.filter_map(move |lap| self.within(lap)).map(move |part| (part, corner(part)))
    }
}

impl Scene {
    pub fn region(&self) -> Region {
        Region { origin: [0; 2], size: self.size.to_array().map(|side| (side * self.ratio).round().max(1.0) as u32) }
    }
}

impl Path {
    pub fn new(points: Vec<DVec2>) -> Self {
        Self { bounds: Rect::bounding(points.iter().copied()), points }
    }
}

impl Text {
    pub fn new(text: &str, size: f64, color: Color) -> Self {
        let text = crate::text::printable(&text.replace(['\n', '\r', '\t'], " "));
        Self { text, at: DVec2::ZERO, align: 0.0, size, is_bold: false, color, halo: None }
    }

    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    /// With the middle of its capitals at that height.
    pub fn placed(self, DVec2 { x, y: middle }: DVec2, align: f64) -> Self {
        Self { at: dvec2(x, middle + 0.364 * self.size), align, ..self }
    }

    pub fn width(&self) -> f64 {
        type_setting::line(&self.text, self.is_bold).width * self.size
    }

    pub fn bounds(&self) -> Rect {
        let width = self.width();
        Rect::sized(self.at - dvec2(self.align * width, 0.9 * self.size), dvec2(width, 1.15 * self.size))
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
    pub fn rectangle(rect: Rect, color: Color) -> Self {
        Self::Area { rings: vec![Path::new(rect.corners().to_vec())], color }
    }

    pub fn line(points: Vec<DVec2>, color: Color, width: f64) -> Self {
        Self::Lines { paths: vec![Path::new(points)], color, width }
    }

    pub fn bounds(&self) -> Rect {
        let all = |paths: &[Path]| paths.iter().fold(Rect::EMPTY, |all, path| all.union(path.bounds));
        match self {
            Self::Area { rings, .. } => all(rings),
            Self::Lines { paths, width, .. } => all(paths).grown(width / 2.0),
            Self::Mark(mark) => mark.bounds(),
            Self::Text(text) => text.bounds(),
        }
    }

    /// Moves every position; sizes stay.
    pub fn reposition(&mut self, to: impl Fn(DVec2) -> DVec2) {
        match self {
            Self::Area { rings: paths, .. } | Self::Lines { paths, .. } => {
                paths
                    .iter_mut()
                    .for_each(|path| *path = Path::new(path.points.iter().map(|point| to(*point)).collect()));
            }
            Self::Mark(mark) => mark.center = to(mark.center.as_dvec2()).as_vec2(),
            Self::Text(text) => text.at = to(text.at),
        }
    }
}

pub fn bounds_of(items: &[Item]) -> Rect {
    items.iter().fold(Rect::EMPTY, |all, item| all.union(item.bounds()))
}
