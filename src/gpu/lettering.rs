//! Legend, text and ruled lines as quads. Each piece is painted once, and from then on only placed.

use super::context::Gpu;
use super::quad::Quad;
use super::toolkit::{Image, Layouts};
use crate::cpu;
use glam::{IVec2, UVec2};
use roundel_core::rect::Rect;
use roundel_core::scene::{Group, Item, Region, Text, bounds_of};

/// Enough for the ticks of a chart at every place that a pan takes them to.
const KEPT_TEXTS: usize = 128;

pub struct Sprite {
    corner: IVec2,
    image: Image,
}

impl Sprite {
    /// Paints what lies within `area`, in pieces that the adapter can take.
    pub fn paint(gpu: &Gpu, layouts: &Layouts, items: &[Item], ratio: f64, area: Rect) -> Vec<Self> {
        let bounds = bounds_of(items);
        if bounds.is_empty() {
            return Vec::new();
        }
        let region = Region::of(bounds.grown(Item::OVERHANG_PX).intersection(area), ratio);
        let group = [Group { name: "sprite", items: items.to_vec() }];
        let mut pixels = Vec::new();
        let paint = |piece: Region| {
            cpu::paint(&group, None, piece, ratio, &mut pixels);
            Self { corner: piece.origin, image: Image::upload(gpu, "lettering", layouts, piece.size, &pixels) }
        };
        region.tiles(UVec2::splat(gpu.device.limits().max_texture_dimension_2d)).map(paint).collect()
    }

    pub fn quad(&self) -> Quad {
        Quad::whole(&self.image, self.corner)
    }

    pub fn bytes(&self) -> u64 {
        self.image.bytes()
    }
}

/// Makes quads of what changes with the camera: grid, axes and scale bar.
pub struct GuideCache {
    gpu: Gpu,
    layouts: Layouts,
    ratio: f64,
    /// Each text lies within a pixel of the origin. The most recently used is last.
    texts: Vec<(Text, Vec<Sprite>)>,
}

impl GuideCache {
    pub fn new(gpu: &Gpu, layouts: &Layouts) -> Self {
        Self { gpu: gpu.clone(), layouts: layouts.clone(), ratio: 1.0, texts: Vec::new() }
    }

    /// While `is_zooming`, text keeps to whole pixels, so that it need not be painted again for each redraw.
    pub fn quads(&mut self, groups: Vec<Group>, ratio: f64, region: Region, is_zooming: bool) -> Vec<Quad> {
        if ratio != self.ratio {
            self.ratio = ratio;
            self.texts.clear();
        }
        let area = region.rect().scaled(1.0 / ratio);
        let mut quads = Vec::new();
        let items = groups.into_iter().flat_map(|group| group.items);
        for item in items.filter(|item| item.bounds().grown(Item::OVERHANG_PX).meets(area)) {
            if let Item::Text(text) = &item {
                self.add_text(text, if is_zooming { 1.0 } else { Text::SUBPIXELS }, &mut quads);
            } else if let Some((bars, color)) = item.bars() {
                quads.extend(bars.iter().map(|bar| Quad::plain(bar.scaled(ratio), color.premultiplied())));
            } else {
                quads.extend(Sprite::paint(&self.gpu, &self.layouts, &[item], ratio, area).iter().map(Sprite::quad));
            }
        }
        quads
    }

    fn add_text(&mut self, text: &Text, steps_per_pixel: f64, quads: &mut Vec<Quad>) {
        let (pixel, text) = text.split_at_pixel(self.ratio, steps_per_pixel);
        let sprites = match self.texts.iter().rposition(|(kept, _)| *kept == text) {
            Some(index) => self.texts.remove(index).1,
            None => Sprite::paint(&self.gpu, &self.layouts, &[Item::Text(text.clone())], self.ratio, Rect::EVERYTHING),
        };
        quads.extend(sprites.iter().map(|sprite| sprite.quad().moved(pixel)));
        self.texts.push((text, sprites));
        if self.texts.len() > KEPT_TEXTS {
            self.texts.remove(0);
        }
    }
}
