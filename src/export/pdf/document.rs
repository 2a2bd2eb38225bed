//! The page and its contents. Each group is a named layer, and a px is 1/96 inch.

use super::deflate::deflated;
use super::fonts::Fonts;
use crate::export::vector;
use glam::{DVec2, UVec2};
use pdf_writer::types::{LineCapStyle, LineJoinStyle, TextRenderingMode};
use pdf_writer::{Content, Filter, Name, Pdf, Ref, Str, TextStr};
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Path;
use roundel_core::rect::Rect;
use roundel_core::scene::mark_parts::{Outline, Stroked, on_circle, parts};
use roundel_core::scene::{Group, Item, Mark, Raster, Scene, Text};
use std::f64::consts::TAU;
use std::io::Write;

const POINTS_PER_PX: f32 = 0.75;
/// Readers open no longer side, so a larger page has a unit of several points.
const MAX_SIDE_UNITS: f32 = 14_400.0;

struct Page {
    content: Content,
    fonts: Fonts,
    /// Each has a graphics state, named by its index.
    alphas: Vec<[f32; 2]>,
    current_alpha: Option<usize>,
    layers: Vec<&'static str>,
    ratio: f64,
    /// Each is named by its index.
    images: Vec<(UVec2, Vec<[u8; 4]>)>,
}

pub fn write(scene: &Scene, out: &mut dyn Write) -> Result<()> {
    vector::check_size(scene)?;
    let points_per_unit = (scene.size.max_element() as f32 * POINTS_PER_PX / MAX_SIDE_UNITS).ceil();
    let units_per_px = POINTS_PER_PX / points_per_unit;
    let [width, height] = scene.size.to_array().map(|side| side as f32 * units_per_px);
    let mut page = Page {
        content: Content::new(),
        fonts: Fonts::default(),
        alphas: Vec::new(),
        current_alpha: None,
        layers: Vec::new(),
        ratio: scene.ratio,
        images: Vec::new(),
    };
    page.content.transform([units_per_px, 0.0, 0.0, -units_per_px, 0.0, height]);
    page.group(&Group {
        name: "background",
        items: vec![Item::rectangle(Rect::sized(DVec2::ZERO, scene.size), scene.background)],
    });
    scene.under().iter().for_each(|group| page.group(group));
    for (panel, layers) in scene.panels.iter().flat_map(vector::layers_of) {
        page.layer("symbols", |page| {
            page.trace(&panel.viewport.corners(), true);
            page.content.clip_nonzero().end_path();
            vector::marks_of(panel, layers).for_each(|(mark, _)| page.mark(&mark));
        });
    }
    scene.over().iter().for_each(|group| page.group(group));

    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let [catalog, pages, only_page, content] = [(); 4].map(|()| next.bump());
    let layers: Vec<Ref> = page.layers.iter().map(|_| next.bump()).collect();
    for (layer, name) in layers.iter().zip(&page.layers) {
        pdf.indirect(*layer).dict().pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(name));
    }
    let fonts = page.fonts.embed(&mut pdf, &mut next)?;
    let images: Vec<Ref> =
        page.images.iter().map(|(size, pixels)| embed_image(&mut pdf, &mut next, *size, pixels)).collect();
    {
        let mut catalog = pdf.catalog(catalog);
        let mut optional = catalog.pages(pages).insert(Name(b"OCProperties")).dict();
        optional.insert(Name(b"OCGs")).array().items(layers.iter().copied());
        optional.insert(Name(b"D")).dict().insert(Name(b"Order")).array().items(layers.iter().copied());
    }
    pdf.pages(pages).kids([only_page]).count(1);
    {
        let mut sheet = pdf.page(only_page);
        if points_per_unit > 1.0 {
            sheet.user_unit(points_per_unit);
        }
        let mut resources =
            sheet.parent(pages).media_box(pdf_writer::Rect::new(0.0, 0.0, width, height)).contents(content).resources();
        for (kind, prefix, objects) in [("Font", "F", &fonts), ("Properties", "L", &layers), ("XObject", "I", &images)]
        {
            let mut named = resources.insert(Name(kind.as_bytes())).dict();
            objects
                .iter()
                .enumerate()
                .for_each(|(index, object)| _ = named.pair(Name(format!("{prefix}{index}").as_bytes()), *object));
        }
        let mut states = resources.ext_g_states();
        for (index, [fill, stroke]) in page.alphas.iter().enumerate() {
            states
                .insert(Name(format!("A{index}").as_bytes()))
                .dict()
                .pair(Name(b"ca"), *fill)
                .pair(Name(b"CA"), *stroke);
        }
    }
    pdf.stream(content, &deflated(&page.content.finish())).filter(Filter::FlateDecode);
    out.write_all(&pdf.finish()).map_err(Error::write)
}

fn embed_image(pdf: &mut Pdf, next: &mut Ref, size: UVec2, pixels: &[[u8; 4]]) -> Ref {
    let [image, mask] = [next.bump(), next.bump()];
    for (object, channels) in [(image, 0..3), (mask, 3..4)] {
        let samples = deflated(&pixels.iter().flat_map(|pixel| &pixel[channels.clone()]).copied().collect::<Vec<_>>());
        let mut writer = pdf.image_xobject(object, &samples);
        writer.width(size.x as i32).height(size.y as i32).bits_per_component(8).filter(Filter::FlateDecode);
        if object == image {
            writer.s_mask(mask).color_space().device_rgb();
        } else {
            writer.color_space().device_gray();
        }
    }
    image
}

/// The index of the entry, which is added if it is new.
fn index_in<T: PartialEq>(list: &mut Vec<T>, entry: T) -> usize {
    list.iter().position(|known| *known == entry).unwrap_or_else(|| {
        list.push(entry);
        list.len() - 1
    })
}

impl Page {
    fn layer(&mut self, name: &'static str, draw: impl FnOnce(&mut Self)) {
        let property = format!("L{}", index_in(&mut self.layers, name));
        self.content.begin_marked_content_with_properties(Name(b"OC")).properties_named(Name(property.as_bytes()));
        self.content.save_state();
        draw(self);
        self.content.restore_state().end_marked_content();
        self.current_alpha = None;
    }

    fn group(&mut self, group: &Group) {
        self.layer(group.name, |page| {
            for item in &group.items {
                match item {
                    Item::Area { rings, color } => page.paths(rings, Some(*color), None),
                    Item::Lines { paths, color, width, is_round } => {
                        page.content.set_line_cap(if *is_round {
                            LineCapStyle::RoundCap
                        } else {
                            LineCapStyle::ButtCap
                        });
                        page.paths(paths, None, Some((*color, *width)));
                    }
                    Item::Raster(raster) => page.raster(raster),
                    Item::Mark(mark) => page.mark(mark),
                    Item::Text(text) => page.text(text),
                }
            }
        });
    }

    fn raster(&mut self, raster: &Raster) {
        let (corner, size) = (raster.clip.min.as_vec2(), raster.clip.size().as_vec2());
        self.content.save_state().transform([size.x, 0.0, 0.0, -size.y, corner.x, corner.y + size.y]);
        self.content.x_object(Name(format!("I{}", self.images.len()).as_bytes())).restore_state();
        self.images.push(vector::pixels_of(raster, self.ratio));
    }

    fn set_colors(&mut self, fill: Option<Color>, stroke: Option<(Color, f64)>, join: LineJoinStyle) {
        let alphas = [fill, stroke.map(|stroke| stroke.0)]
            .map(|color| color.map_or(1.0, |color| (color.alpha * 1000.0).ceil() / 1000.0));
        let index = index_in(&mut self.alphas, alphas);
        if self.current_alpha.replace(index) != Some(index) {
            self.content.set_parameters(Name(format!("A{index}").as_bytes()));
        }
        let channels = |color: Color| color.rgb.map(|channel| f32::from(channel) / 255.0);
        if let Some([r, g, b]) = fill.map(channels) {
            self.content.set_fill_rgb(r, g, b);
        }
        if let Some(([r, g, b], width)) = stroke.map(|(color, width)| (channels(color), width)) {
            self.content.set_stroke_rgb(r, g, b).set_line_width(width as f32).set_line_join(join);
        }
    }

    fn finish_path(&mut self, is_filled: bool, is_stroked: bool) {
        match (is_filled, is_stroked) {
            (true, true) => self.content.fill_nonzero_and_stroke(),
            (true, false) => self.content.fill_nonzero(),
            _ => self.content.stroke(),
        };
    }

    fn trace(&mut self, points: &[DVec2], is_closed: bool) {
        for (index, [x, y]) in points.iter().map(|point| point.to_array().map(short)).enumerate() {
            if index == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
        if is_closed {
            self.content.close_path();
        }
    }

    fn paths(&mut self, paths: &[Path], fill: Option<Color>, stroke: Option<(Color, f64)>) {
        if !paths.is_empty() {
            self.set_colors(fill, stroke, LineJoinStyle::RoundJoin);
            paths.iter().for_each(|path| self.trace(&path.points, fill.is_some()));
            self.finish_path(fill.is_some(), stroke.is_some());
        }
    }

    /// In cubic curves of at most a quarter turn.
    fn arc(&mut self, center: DVec2, radius: f64, [from, to]: [f64; 2]) {
        let steps = ((to - from) / (TAU / 4.0) - 1e-9).ceil().max(1.0);
        let step = (to - from) / steps;
        let handle = |angle: f64, sign: f64| {
            on_circle(
                on_circle(center, radius, angle),
                sign * radius * 4.0 / 3.0 * (step / 4.0).tan(),
                angle + TAU / 4.0,
            )
        };
        self.trace(&[on_circle(center, radius, from)], false);
        for start in (0..steps as u32).map(|index| from + step * f64::from(index)) {
            let [[x1, y1], [x2, y2], [x, y]] =
                [handle(start, 1.0), handle(start + step, -1.0), on_circle(center, radius, start + step)]
                    .map(|point| point.to_array().map(short));
            self.content.cubic_to(x1, y1, x2, y2, x, y);
        }
    }

    fn mark(&mut self, mark: &Mark) {
        for Stroked { outline, fill, stroke } in parts(mark, false) {
            self.set_colors(fill, stroke, LineJoinStyle::MiterJoin);
            match outline {
                Outline::Polygon(corners) => self.trace(&corners, true),
                Outline::Circle { center, radius } => {
                    self.arc(center, radius, [0.0, TAU]);
                    self.content.close_path();
                }
                Outline::Arc { center, radius, angles } => {
                    self.arc(center, radius, angles);
                    if fill.is_some() {
                        self.content.line_to(short(center.x), short(center.y));
                    }
                }
            }
            self.finish_path(fill.is_some(), stroke.is_some());
        }
    }

    fn text(&mut self, text: &Text) {
        let line = text.line();
        self.set_colors(Some(text.color), text.halo.map(|halo| (halo, text.halo_width())), LineJoinStyle::RoundJoin);
        for mode in text.halo.map(|_| TextRenderingMode::Stroke).into_iter().chain([TextRenderingMode::Fill]) {
            self.content.begin_text().set_text_rendering_mode(mode);
            for run in line.glyphs.chunk_by(|a, b| std::ptr::eq(a.font, b.font) && a.at[1] == b.at[1]) {
                let codes: Vec<(usize, u16, f64)> = run.iter().map(|glyph| self.fonts.code(glyph)).collect();
                let start = [
                    text.at.x + (run[0].at[0] - text.align * line.width) * text.size,
                    text.at.y - run[0].at[1] * text.size,
                ];
                self.content.set_font(Name(format!("F{}", codes[0].0).as_bytes()), text.size as f32);
                self.content.set_text_matrix([1.0, 0.0, 0.0, -1.0, start[0] as f32, start[1] as f32]);
                let mut shown = self.content.show_positioned();
                let (mut items, mut pen) = (shown.items(), run[0].at[0]);
                for (glyph, (_, code, advance)) in run.iter().zip(codes) {
                    if (pen - glyph.at[0]).abs() > 1e-4 {
                        items.adjust(((pen - glyph.at[0]) * 1000.0) as f32);
                    }
                    items.show(Str(&code.to_be_bytes()));
                    pen = glyph.at[0] + advance;
                }
            }
            self.content.end_text();
        }
    }
}

fn short(number: f64) -> f32 {
    ((number * 1000.0).round() / 1000.0) as f32
}
