//! Paints groups (base map, legend, lettering) with tiny-skia, in bands on every core.
//!
//! A pixel comes out the same whatever region it is painted in, so tiles and sprites join without a seam.

use super::coverage::{self, laid};
use glam::{DVec2, UVec2, Vec2, dvec2};
use rayon::prelude::*;
use roundel_core::color::Color;
use roundel_core::geo::Path;
use roundel_core::rect::Rect;
use roundel_core::scene::{Group, Item, Raster, Region, Text};
use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};
use tiny_skia::{FillRule, LineCap, LineJoin, PathBuilder, Pixmap, Stroke, Transform};

const BAND_PIXELS: u32 = 1 << 18;
/// tiny-skia bends thin lines at the edge of a pixmap, so each has this many pixels to spare.
const MARGIN: u32 = 2;
/// Points are rounded to this share of a pixel, which single precision holds exactly wherever they lie.
const SUBPIXELS: f64 = 64.0;

/// Fills `pixels` with the region as premultiplied RGBA.
pub fn paint(groups: &[Group], background: Option<Color>, region: Region, ratio: f64, pixels: &mut Vec<u8>) {
    pixels.resize(4 * region.pixels(), 0);
    let rows = BAND_PIXELS / region.size.x.max(1) + 1;
    let bands: Vec<Region> = region.tiles(region.size.with_y(rows)).collect();
    let items = groups.iter().flat_map(|group| &group.items);
    let items: Vec<(&Item, Rect)> = items.map(|item| (item, item.bounds().grown(Item::OVERHANG_PX))).collect();
    let clear = background.map_or([0.0; 4], Color::premultiplied).map(|channel| (channel * 255.0 + 0.5) as u8);
    pixels.par_chunks_mut(4 * bands[0].pixels()).zip(bands).for_each(|(pixels, band)| {
        let Some(mut painter) = Painter::new(band.grown(MARGIN), ratio, clear) else { return };
        let area = painter.area;
        items.iter().filter(|(_, bounds)| bounds.meets(area)).for_each(|(item, _)| painter.item(item));
        let (margin, length) = (MARGIN as usize, 4 * band.size.x as usize);
        let painted = painter.pixmap.data().chunks(length + 8 * margin).skip(margin);
        for (row, painted) in pixels.chunks_mut(length).zip(painted) {
            row.copy_from_slice(&painted[4 * margin..][..length]);
        }
    });
}

struct Painter {
    pixmap: Pixmap,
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

fn lay_on(pixel: &mut [u8; 4], color: [f32; 4]) {
    *pixel = laid(color, pixel.map(|channel| f32::from(channel) / 255.0)).map(|channel| (channel * 255.0 + 0.5) as u8);
}

impl Painter {
    fn new(band: Region, ratio: f64, clear: [u8; 4]) -> Option<Self> {
        let size = tiny_skia::IntSize::from_wh(band.size.x, band.size.y)?;
        let pixmap = Pixmap::from_vec(vec![clear; band.pixels()].into_flattened(), size)?;
        Some(Self { pixmap, band, ratio, area: band.rect().grown(1.0).scaled(1.0 / ratio) })
    }

    fn pixel(&self, point: DVec2) -> DVec2 {
        point * self.ratio - self.band.rect().min
    }

    fn item(&mut self, item: &Item) {
        if let Some((bars, color)) = item.bars() {
            return bars.iter().for_each(|bar| self.bar(bar.scaled(self.ratio), color));
        }
        match item {
            Item::Area { rings, color } => self.fill(self.outline(rings, 0.0), *color),
            Item::Lines { paths, color, width, is_round } => {
                let cap = if *is_round { LineCap::Round } else { LineCap::Butt };
                self.stroke(self.outline(paths, *width), *color, *width, cap);
            }
            Item::Raster(raster) => self.raster(raster),
            Item::Mark(mark) => {
                let pixels = self.pixmap.data_mut().as_chunks_mut::<4>().0;
                coverage::shade(mark, self.ratio, self.band, self.band, &mut |index, color| {
                    lay_on(&mut pixels[index], color)
                });
            }
            Item::Text(text) => self.text(text),
        }
    }

    fn raster(&mut self, raster: &Raster) {
        let Some(region) = Region::of(raster.clip, self.ratio).within(self.band) else { return };
        let (colors, corner) = (raster.pixels(region, self.ratio), (region.origin - self.band.origin).as_uvec2());
        let rows = self.pixmap.data_mut().as_chunks_mut::<4>().0.chunks_mut(self.band.size.x as usize);
        for (row, colors) in rows.skip(corner.y as usize).zip(colors.chunks(region.size.x as usize)) {
            for (pixel, color) in row[corner.x as usize..].iter_mut().zip(colors) {
                lay_on(pixel, color.map(|channel| f32::from(channel) / 255.0));
            }
        }
    }

    /// The twin of shaders/sprites.wgsl, for a rectangle in output pixels.
    fn bar(&mut self, bar: Rect, color: Color) {
        let Some(touched) = Region::of(bar.grown(0.5), 1.0).within(self.band) else { return };
        let pixels = self.pixmap.data_mut().as_chunks_mut::<4>().0;
        for pixel in touched.tiles(UVec2::ONE) {
            let covered = pixel.rect().intersection(bar).size().max(DVec2::ZERO).element_product();
            let at = (pixel.origin - self.band.origin).as_uvec2();
            lay_on(&mut pixels[(at.y * self.band.size.x + at.x) as usize], color.faded(covered as f32).premultiplied());
        }
    }

    /// Curves round differently wherever they lie, so text is painted by itself and then moved, unless it is huge.
    fn text(&mut self, text: &Text) {
        let (pixel, local) = text.split_at_pixel(self.ratio, Text::SUBPIXELS);
        let region = Region::of(local.bounds().grown(Item::OVERHANG_PX + local.halo_width()), self.ratio);
        let canvas = (region.pixels() <= BAND_PIXELS as usize).then(|| Self::new(region, self.ratio, [0; 4])).flatten();
        let Some(mut canvas) = canvas else { return self.letters_and_halo(text) };
        canvas.letters_and_halo(&local);
        let corner = region.origin + pixel - self.band.origin;
        self.pixmap.draw_pixmap(
            corner.x,
            corner.y,
            canvas.pixmap.as_ref(),
            &Default::default(),
            Transform::identity(),
            None,
        );
    }

    fn letters_and_halo(&mut self, text: &Text) {
        let letters = self.letters(text);
        if let Some(halo) = text.halo {
            self.stroke(letters.clone(), halo, text.halo_width(), LineCap::Butt);
        }
        self.fill(letters, text.color);
    }

    fn outline(&self, paths: &[Path], margin: f64) -> Option<tiny_skia::Path> {
        let (mut builder, area) = (PathBuilder::new(), self.area.grown(margin));
        for path in paths.iter().filter(|path| path.bounds.meets(area)) {
            for (index, point) in area.essential(path.points.iter().copied()).into_iter().enumerate() {
                let Vec2 { x, y } = ((self.pixel(point) * SUBPIXELS).round() / SUBPIXELS).as_vec2();
                if index == 0 { builder.move_to(x, y) } else { builder.line_to(x, y) }
            }
        }
        builder.finish()
    }

    fn letters(&self, text: &Text) -> Option<tiny_skia::Path> {
        let line = text.line();
        let mut pen = Pen { builder: PathBuilder::new(), origin: Vec2::ZERO, scale: 0.0 };
        for glyph in &line.glyphs {
            let x = text.at.x + (glyph.at[0] - text.align * line.width) * text.size;
            pen.origin = self.pixel(dvec2(x, text.at.y - glyph.at[1] * text.size)).as_vec2();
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

    fn stroke(&mut self, path: Option<tiny_skia::Path>, color: Color, width: f64, line_cap: LineCap) {
        if let Some(path) = path {
            let stroke = Stroke {
                width: (width * self.ratio) as f32,
                line_cap,
                line_join: LineJoin::Round,
                ..Stroke::default()
            };
            self.pixmap.stroke_path(&path, &skia_paint(color), &stroke, Transform::identity(), None);
        }
    }
}

/// Traces glyphs, whose y runs upward in font units.
struct Pen {
    builder: PathBuilder,
    origin: Vec2,
    scale: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.origin.x + x * self.scale, self.origin.y - y * self.scale)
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
