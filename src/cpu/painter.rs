//! Paints groups (base map, legend, lettering) with tiny-skia, in bands on every core.

use super::{coverage, laid};
use crate::color::Color;
use crate::rect::Rect;
use crate::scene::{Group, Item, Path, Region, Text, type_setting};
use glam::{DVec2, dvec2};
use rayon::prelude::*;
use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};
use tiny_skia::{FillRule, LineJoin, PathBuilder, PixmapMut, Stroke, Transform};

/// Fills `pixels` with the region as premultiplied RGBA.
pub fn paint(groups: &[Group], background: Option<Color>, region: Region, ratio: f64, pixels: &mut Vec<u8>) {
    pixels.resize(4 * region.pixels(), 0);
    let rows = (1 << 18) / region.size[0].max(1) + 1;
    let bands: Vec<Region> = region.tiles([region.size[0], rows]).collect();
    let items: Vec<(&Item, Rect)> =
        groups.iter().flat_map(|group| &group.items).map(|item| (item, item.bounds().grown(4.0))).collect();
    let clear = background.map_or([0.0; 4], Color::premultiplied).map(|channel| (channel * 255.0 + 0.5) as u8);
    pixels.par_chunks_mut(4 * bands[0].pixels()).zip(bands).for_each(|(pixels, band)| {
        pixels.as_chunks_mut::<4>().0.fill(clear);
        let Some(pixmap) = PixmapMut::from_bytes(pixels, band.size[0], band.size[1]) else { return };
        let mut painter = Painter { pixmap, band, ratio, area: band.rect().grown(1.0).scaled(1.0 / ratio) };
        let area = painter.area;
        items.iter().filter(|(_, bounds)| bounds.meets(area)).for_each(|(item, _)| painter.item(item));
    });
}

struct Painter<'a> {
    pixmap: PixmapMut<'a>,
    band: Region,
    ratio: f64,
    /// The band in the scene's px.
    area: Rect,
}

fn skia_paint(color: Color) -> tiny_skia::Paint<'static> {
    let mut paint = tiny_skia::Paint::default();
    paint.set_color_rgba8(color.rgb[0], color.rgb[1], color.rgb[2], (color.alpha * 255.0 + 0.5) as u8);
    paint
}

impl Painter<'_> {
    fn pixel(&self, point: DVec2) -> [f32; 2] {
        (point * self.ratio - self.band.rect().min).as_vec2().to_array()
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Area { rings, color } => self.fill(self.outline(rings, 0.0), *color),
            Item::Lines { paths, color, width } => self.stroke(self.outline(paths, *width), *color, *width),
            Item::Mark(mark) => {
                let pixels = self.pixmap.data_mut().as_chunks_mut::<4>().0;
                coverage::shade(mark, self.ratio, self.band, self.band, &mut |index, color| {
                    let blended = laid(color, pixels[index].map(|channel| f32::from(channel) / 255.0));
                    pixels[index] = blended.map(|channel| (channel * 255.0 + 0.5) as u8);
                });
            }
            Item::Text(text) => {
                let letters = self.letters(text);
                text.halo.into_iter().for_each(|halo| self.stroke(letters.clone(), halo, text.halo_width()));
                self.fill(letters, text.color);
            }
        }
    }

    fn outline(&self, paths: &[Path], margin: f64) -> Option<tiny_skia::Path> {
        let (mut builder, area) = (PathBuilder::new(), self.area.grown(margin));
        for path in paths.iter().filter(|path| path.bounds.meets(area)) {
            for (index, point) in area.essential(path.points.iter().copied(), 0.0).into_iter().enumerate() {
                let [x, y] = self.pixel(point);
                if index == 0 { builder.move_to(x, y) } else { builder.line_to(x, y) }
            }
        }
        builder.finish()
    }

    fn letters(&self, text: &Text) -> Option<tiny_skia::Path> {
        let line = type_setting::line(&text.text, text.is_bold);
        let mut pen = Pen { builder: PathBuilder::new(), origin: [0.0; 2], scale: 0.0 };
        for glyph in &line.glyphs {
            let x = text.at.x + (glyph.at[0] - text.align * line.width) * text.size;
            pen.origin = self.pixel(dvec2(x, text.at.y - glyph.at[1] * text.size));
            pen.scale = (text.size * self.ratio / glyph.font.em()) as f32;
            glyph.font.face.outline_glyph(GlyphId(glyph.id), &mut pen);
        }
        pen.builder.finish()
    }

    fn fill(&mut self, path: Option<tiny_skia::Path>, color: Color) {
        if let Some(path) = path {
            self.pixmap.fill_path(&path, &skia_paint(color), FillRule::Winding, Transform::identity(), None);
        }
    }

    fn stroke(&mut self, path: Option<tiny_skia::Path>, color: Color, width: f64) {
        if let Some(path) = path {
            let stroke = Stroke { width: (width * self.ratio) as f32, line_join: LineJoin::Round, ..Stroke::default() };
            self.pixmap.stroke_path(&path, &skia_paint(color), &stroke, Transform::identity(), None);
        }
    }
}

/// Traces glyphs, whose y runs upward in font units.
struct Pen {
    builder: PathBuilder,
    origin: [f32; 2],
    scale: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.origin[0] + x * self.scale, self.origin[1] - y * self.scale)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.builder.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.builder.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.at(x1, y1), self.at(x, y));
        self.builder.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.at(x1, y1), self.at(x2, y2), self.at(x, y));
        self.builder.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.builder.close();
    }
}
