//! Groups as a list of steps for a 2D canvas. web/painter.js follows it.

use glam::{DVec2, dvec2};
use roundel_core::color::Color;
use roundel_core::geo::Path;
use roundel_core::rect::Rect;
use roundel_core::scene::mark_parts::{Outline, Stroked, parts};
use roundel_core::scene::{Group, Item, Mark, Raster, Text};
use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};
use std::f64::consts::{FRAC_PI_2, TAU};

/// Each is followed by its numbers. A colour is four of them.
#[derive(Clone, Copy)]
enum Step {
    Begin,
    Move,
    Line,
    Quadratic,
    Cubic,
    /// Centre, radius and two angles.
    Arc,
    Close,
    /// Colour.
    Fill,
    /// Colour, width, and whether its ends are round.
    Stroke,
    /// Anchor, the share of it that lies before that, size, greatest width, whether it is bold, colour, halo, and the count and codes of its characters.
    Text,
    /// Its index, its place, and its clip.
    Picture,
}

#[derive(Default)]
pub struct Drawing {
    numbers: Vec<f32>,
    /// The index of the picture of raster tiles, and its part of the world.
    picture: Option<(usize, Rect)>,
}

impl Drawing {
    pub fn of<'a>(groups: impl IntoIterator<Item = &'a Group>, picture: Option<(usize, Rect)>) -> Vec<u8> {
        let mut drawing = Self { picture, ..Self::default() };
        groups.into_iter().flat_map(|group| &group.items).for_each(|item| drawing.item(item));
        bytemuck::cast_slice(&drawing.numbers).to_vec()
    }

    fn step(&mut self, step: Step, numbers: impl IntoIterator<Item = f64>) {
        self.numbers.push(f32::from(step as u8));
        self.numbers.extend(numbers.into_iter().map(|number| number as f32));
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Area { rings, color } => {
                self.paths(rings);
                self.step(Step::Fill, channels(*color));
            }
            Item::Lines { paths, color, width, is_round } => {
                self.paths(paths);
                self.stroke(*color, *width, *is_round);
            }
            Item::Raster(raster) => self.raster(raster),
            Item::Mark(mark) => self.mark(mark),
            Item::Text(text) => self.text(text),
        }
    }

    fn stroke(&mut self, color: Color, width: f64, is_round: bool) {
        if width > 0.0 {
            self.step(Step::Stroke, channels(color).into_iter().chain([width, is_round.into()]));
        }
    }

    fn paths(&mut self, paths: &[Path]) {
        self.step(Step::Begin, []);
        paths.iter().for_each(|path| self.points(&path.points));
    }

    fn points(&mut self, points: &[DVec2]) {
        for (index, point) in points.iter().enumerate() {
            self.step(if index == 0 { Step::Move } else { Step::Line }, point.to_array());
        }
    }

    fn raster(&mut self, raster: &Raster) {
        let Some((index, area)) = self.picture else { return };
        let place =
            Rect::bounding([area.min, area.max].map(|world| raster.camera.px_from_world(raster.viewport, world)));
        self.step(Step::Picture, [index as f64].into_iter().chain(sides(place)).chain(sides(raster.clip)));
    }

    fn mark(&mut self, mark: &Mark) {
        for Stroked { outline, fill, stroke } in parts(mark, false) {
            self.step(Step::Begin, []);
            match outline {
                Outline::Circle { center, radius } => self.step(Step::Arc, [center.x, center.y, radius, 0.0, TAU]),
                Outline::Polygon(corners) => {
                    self.points(&corners);
                    self.step(Step::Close, []);
                }
                Outline::Arc { center, radius, angles: [from, to] } => {
                    self.points(&Vec::from_iter(fill.map(|_| center)));
                    self.step(Step::Arc, [center.x, center.y, radius, from - FRAC_PI_2, to - FRAC_PI_2]);
                }
            }
            fill.into_iter().for_each(|color| self.step(Step::Fill, channels(color)));
            stroke.into_iter().for_each(|(color, width)| self.stroke(color, width, false));
        }
    }

    /// From the outlines of its letters. A line that the fonts lack a letter of is left to the browser's own.
    fn text(&mut self, text: &Text) {
        let line = text.line();
        let start = text.at - dvec2(text.align * text.width(), 0.0);
        if line.glyphs.iter().any(|glyph| glyph.id == 0) {
            let colors = [text.color, text.halo.unwrap_or(text.color.faded(0.0))].into_iter().flat_map(channels);
            let codes = text.text.chars().map(|character| u32::from(character).into());
            let head = [text.at.x, text.at.y, text.align, text.size, text.width(), text.is_bold.into()]
                .into_iter()
                .chain(colors);
            return self.step(Step::Text, head.chain([codes.clone().count() as f64]).chain(codes));
        }
        self.step(Step::Begin, []);
        for glyph in &line.glyphs {
            let origin = start + dvec2(glyph.at[0], -glyph.at[1]) * text.size;
            let mut pen = Pen { drawing: self, origin, scale: text.size / glyph.font.em() };
            glyph.font.face.outline_glyph(GlyphId(glyph.id), &mut pen);
        }
        text.halo.into_iter().for_each(|halo| self.stroke(halo, text.halo_width(), false));
        self.step(Step::Fill, channels(text.color));
    }
}

/// Red, green and blue to 255, and alpha to 1.
pub fn channels(Color { rgb: [r, g, b], alpha }: Color) -> [f64; 4] {
    [r.into(), g.into(), b.into(), alpha.into()]
}

/// Left, top, width and height.
pub fn sides(rect: Rect) -> [f64; 4] {
    [rect.min.x, rect.min.y, rect.width(), rect.height()]
}

/// Traces a glyph, whose y runs upward in font units.
struct Pen<'a> {
    drawing: &'a mut Drawing,
    origin: DVec2,
    scale: f64,
}

impl Pen<'_> {
    fn step(&mut self, step: Step, points: &[[f32; 2]]) {
        let (origin, scale) = (self.origin, self.scale);
        let px = |[x, y]: &[f32; 2]| (origin + dvec2(f64::from(*x), -f64::from(*y)) * scale).to_array();
        self.drawing.step(step, points.iter().flat_map(px));
    }
}

impl OutlineBuilder for Pen<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.step(Step::Move, &[[x, y]]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.step(Step::Line, &[[x, y]]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.step(Step::Quadratic, &[[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.step(Step::Cubic, &[[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {
        self.step(Step::Close, &[]);
    }
}
