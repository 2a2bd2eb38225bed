//! The shortcut for software adapters, on which every pixel and every instance is slow.
//!
//! Each panel is kept on a canvas that wraps round, so a pan by whole pixels draws only the strips that it
//! uncovers, and only the instances that touch them. The pixels are those that a whole redraw gives.

use super::arena::Recording;
use super::composite::Placement;
use super::draw_data::Redraw;
use super::instances::Culling;
use super::panels::PanelRenderer;
use super::quad::Quad;
use super::toolkit::{self, Image, Layouts};
use glam::{DVec2, IVec2};
use roundel_core::scene::{Region, Scene};
use std::sync::{Arc, Weak};
use wgpu::TextureFormat;

/// Marks are in order of size, not of place, so each is culled by itself.
pub const MARK_CULLING: Culling = Culling { chunk_len: 1, max_gap: 8 };
pub const SPECK_CULLING: Culling = Culling { chunk_len: 256, max_gap: 1024 };
/// A pan this close to whole pixels is taken to be one.
const WHOLE_PX: f64 = 0.01;

/// Pixel p of the scene is kept at p modulo the texture's size, so a pan moves none.
struct Canvas {
    image: Image,
    /// In the scene's own output pixels.
    drawn: Option<Region>,
}

/// A piece of a canvas, and its place in the picture.
pub struct Piece {
    image: Image,
    source_corner: IVec2,
    place: Region,
}

pub struct Canvases {
    layouts: Layouts,
    scene: Weak<Scene>,
    /// One for each panel.
    canvases: Vec<Canvas>,
}

impl Canvases {
    pub fn new(layouts: &Layouts) -> Self {
        Self { layouts: layouts.clone(), scene: Weak::new(), canvases: Vec::new() }
    }

    /// Brings the canvases up to date, and gives their pieces within the region. `None` if the redraw is more
    /// than a pan of its scene.
    pub fn update(
        &mut self,
        recording: &mut Recording,
        renderer: &mut PanelRenderer,
        redraw: Redraw,
        region: Region,
        target: &wgpu::Texture,
    ) -> Option<Vec<Piece>> {
        let scene = &redraw.data.scene;
        let shift = redraw.camera.px_from_px_of(scene.camera, scene.panels.first()?.viewport).translation * scene.ratio;
        let is_whole = shift.abs_diff_eq(shift.round(), WHOLE_PX) && shift.abs().cmplt(DVec2::splat(1e8)).all();
        if redraw.is_zoomed() || redraw.moment.is_some() || !is_whole {
            return None;
        }
        let shift = shift.round().as_ivec2();
        if !Weak::ptr_eq(&self.scene, &Arc::downgrade(scene)) {
            self.scene = Arc::downgrade(scene);
            self.canvases.iter_mut().for_each(|canvas| canvas.drawn = None);
        }
        // With the target's order of channels, so that a canvas can be copied there.
        let format =
            if target.format() == TextureFormat::Bgra8Unorm { target.format() } else { TextureFormat::Rgba8Unorm };
        let places: Vec<Region> =
            scene.panels.iter().filter_map(|panel| Region::of(panel.viewport, scene.ratio).within(region)).collect();
        self.canvases.truncate(places.len());

        let mut pieces = Vec::new();
        for (index, place) in places.into_iter().enumerate() {
            let fits = |canvas: &Canvas| canvas.image.size() == place.size && canvas.image.texture.format() == format;
            if !self.canvases.get(index).is_some_and(fits) {
                self.canvases.truncate(index);
                let texture = toolkit::texture(recording.gpu, "strip canvas", place.size, format);
                self.canvases.push(Canvas {
                    image: Image::of(recording.gpu, "strip canvas", &self.layouts, texture),
                    drawn: None,
                });
            }
            let canvas = &mut self.canvases[index];
            let wanted = place.moved(-shift);
            let lacking = canvas.drawn.map_or(vec![wanted], |drawn| wanted.without(drawn));
            canvas.drawn = Some(wanted);
            for (strip, corner) in lacking.into_iter().flat_map(|strip| strip.wrapped(place.size)) {
                let placement = Placement { texture: &canvas.image.texture, corner, is_blended: false, clear: None };
                renderer.draw(recording, redraw, strip.moved(shift), placement);
            }
            for (piece, source_corner) in wanted.wrapped(place.size) {
                pieces.push(Piece {
                    image: canvas.image.clone(),
                    source_corner,
                    place: piece.moved(shift - region.origin),
                });
            }
        }
        Some(pieces)
    }
}

impl Piece {
    /// A plain copy is many times quicker than a shader.
    pub fn can_be_copied_to(&self, target: &wgpu::Texture) -> bool {
        self.image.texture.format() == target.format() && target.usage().contains(wgpu::TextureUsages::COPY_DST)
    }

    pub fn copy_to(&self, target: &wgpu::Texture, encoder: &mut wgpu::CommandEncoder) {
        let at = |corner: IVec2| wgpu::Origin3d { x: corner.x as u32, y: corner.y as u32, z: 0 };
        encoder.copy_texture_to_texture(
            wgpu::TexelCopyTextureInfo { origin: at(self.source_corner), ..self.image.texture.as_image_copy() },
            wgpu::TexelCopyTextureInfo { origin: at(self.place.origin), ..target.as_image_copy() },
            toolkit::extent(self.place.size),
        );
    }

    pub fn quad(&self) -> Quad {
        Quad::part_of(&self.image, self.place, (self.place.origin - self.source_corner).as_dvec2(), 1.0)
    }
}
