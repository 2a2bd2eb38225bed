//! Textured rectangles, of which the composite and the sprites are made. The twins are in shaders/quad.wgsl.

use super::arena::{Arena, PAGE_BYTES};
use super::context::Gpu;
use super::toolkit::{self, Image};
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, Vec2};
use roundel_core::rect::Rect;
use roundel_core::scene::Region;

pub const ATTRIBUTES: [wgpu::VertexAttribute; 3] =
    wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x3, 2 => Float32x4];
pub const STRIDE: usize = size_of::<Instance>();
const WHITE: [f32; 4] = [1.0; 4];

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Destination {
    pub size: Vec2,
    pub corner: Vec2,
    pub speck_rgb: [u8; 4],
    pub speck_stride: u32,
    pub grid: GridPlacement,
}

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct GridPlacement {
    offset: Vec2,
    clip_min: Vec2,
    clip_max: Vec2,
    scale: f32,
}

/// Quads that stay on the device, and that a redraw only shifts and scales.
pub struct Grid {
    pub instances: wgpu::Buffer,
    /// The index and the image of each that can be seen.
    pub shown: Vec<(u32, Option<wgpu::BindGroup>)>,
    /// Where its texel 0,0 lies, and how many pixels wide a texel is.
    pub corner: DVec2,
    pub scale: f64,
    pub clip: Region,
}

impl Grid {
    /// Of quads in the grid's texels.
    pub fn upload(gpu: &Gpu, quads: impl Iterator<Item = Quad>) -> wgpu::Buffer {
        let marked = |quad: Quad| Instance { texel_step: -1.0 - quad.texel_step as f32, ..quad.instance() };
        let instances: Vec<Instance> = quads.map(marked).collect();
        toolkit::filled_buffer(gpu, "quads", &instances, wgpu::BufferUsages::VERTEX)
    }

    pub fn has_image(&self) -> bool {
        self.shown.iter().any(|(_, image)| image.is_some())
    }

    pub fn is_aligned(&self) -> bool {
        !self.has_image() || self.scale == 1.0 && self.corner == self.corner.round()
    }

    pub fn moved(self, by: IVec2) -> Self {
        Self { corner: self.corner + by.as_dvec2(), clip: self.clip.moved(by), ..self }
    }

    /// Leaves the destination bound.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, arena: &mut Arena, destination: Destination, white: &Image) {
        let Rect { min, max } = self.clip.rect();
        let [offset, clip_min, clip_max] = [self.corner, min, max].map(|point| point.as_vec2());
        let grid = GridPlacement { offset, clip_min, clip_max, scale: self.scale as f32 };
        bind(pass, arena, Destination { grid, ..destination });
        pass.set_vertex_buffer(0, self.instances.slice(..));
        for (index, image) in &self.shown {
            pass.set_bind_group(1, image.as_ref().unwrap_or(&white.binding), &[]);
            pass.draw(0..4, *index..index + 1);
        }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Instance {
    min: Vec2,
    max: Vec2,
    texel_offset: Vec2,
    texel_step: f32,
    color: [f32; 4],
}

/// In the picture's output pixels.
#[derive(Clone)]
pub struct Quad {
    place: Rect,
    /// Without it, the quad is only its colour.
    image: Option<wgpu::BindGroup>,
    /// Where the image's corner lies, and the texels in each pixel.
    image_corner: DVec2,
    texel_step: f64,
    color: [f32; 4],
}

impl Quad {
    /// The colour is premultiplied.
    pub fn plain(place: Rect, color: [f32; 4]) -> Self {
        Self { place, image: None, image_corner: DVec2::ZERO, texel_step: 0.0, color }
    }

    /// The part within `place` of an image whose corner lies there, and whose texels are that many pixels wide.
    pub fn part_of(image: &Image, place: Region, image_corner: DVec2, scale: f64) -> Self {
        Self {
            place: place.rect(),
            image: Some(image.binding.clone()),
            image_corner,
            texel_step: 1.0 / scale,
            color: WHITE,
        }
    }

    pub fn whole(image: &Image, corner: IVec2) -> Self {
        Self::part_of(image, Region { origin: corner, size: image.size() }, corner.as_dvec2(), 1.0)
    }

    pub fn has_image(&self) -> bool {
        self.image.is_some()
    }

    /// Whether each pixel shows exactly one texel.
    pub fn is_aligned(&self) -> bool {
        !self.has_image() || self.texel_step == 1.0 && self.image_corner == self.image_corner.round()
    }

    pub fn moved(self, by: IVec2) -> Self {
        Self { place: self.place.moved(by.as_dvec2()), image_corner: self.image_corner + by.as_dvec2(), ..self }
    }

    pub fn within(self, clip: Region) -> Option<Self> {
        let place = self.place.intersection(clip.rect());
        (place.size().min_element() > 0.0).then_some(Self { place, ..self })
    }

    fn instance(&self) -> Instance {
        Instance {
            min: self.place.min.as_vec2(),
            max: self.place.max.as_vec2(),
            texel_offset: (-self.image_corner * self.texel_step).as_vec2(),
            texel_step: self.texel_step as f32,
            color: self.color,
        }
    }
}

pub fn bind(pass: &mut wgpu::RenderPass, arena: &mut Arena, destination: Destination) {
    let uniform = arena.uniform(&destination);
    pass.set_bind_group(0, &uniform.binding, &[uniform.offset]);
}

/// Draws quads with the pass's pipeline. They are in the bound destination's pixels, and `white` is one white texel.
pub fn draw(pass: &mut wgpu::RenderPass, arena: &mut Arena, quads: &[Quad], white: &Image) {
    for some in quads.chunks(PAGE_BYTES / 2 / STRIDE) {
        let instances: Vec<Instance> = some.iter().map(Quad::instance).collect();
        pass.set_vertex_buffer(0, arena.instances(&instances));
        let mut start = 0;
        for alike in some.chunk_by(|a, b| a.image == b.image) {
            pass.set_bind_group(1, alike[0].image.as_ref().unwrap_or(&white.binding), &[]);
            pass.draw(0..4, start..start + alike.len() as u32);
            start += alike.len() as u32;
        }
    }
}
