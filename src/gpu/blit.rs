//! Puts finished textures on a target: the kept map of a pan, and the legend over it.

use super::Gpu;
use super::toolkit::{self, Quads};
use crate::color::Color;
use crate::rect::Rect;
use crate::scene::Region;
use glam::DVec2;
use rustc_hash::FxHashMap;

pub const SOURCE: &str = include_str!("../../shaders/blit.wgsl");

pub struct Piece<'a> {
    pub texture: &'a wgpu::Texture,
    /// In the target's pixels.
    pub place: Rect,
    /// What lies at the place's corner, in the texture's pixels, and the step for each of the target's.
    pub source_corner: DVec2,
    pub source_step: f64,
    pub is_opaque: bool,
}

pub struct Blit {
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<(wgpu::TextureFormat, bool), wgpu::RenderPipeline>,
    uniforms: Vec<wgpu::Buffer>,
}

impl Piece<'_> {
    /// A plain copy is many times quicker than a shader on a software adapter.
    fn can_be_copied_to(&self, target: &wgpu::Texture) -> bool {
        self.is_opaque
            && self.source_step == 1.0
            && self.texture.format() == target.format()
            && target.usage().contains(wgpu::TextureUsages::COPY_DST)
    }

    /// In up to four parts, since the texture wraps round.
    fn copy_to(&self, target: &wgpu::Texture, encoder: &mut wgpu::CommandEncoder) {
        let (size, whole) = ([self.texture.width(), self.texture.height()], [target.width(), target.height()]);
        let Some(place) = Region::of(self.place, 1.0).within(Region { origin: [0; 2], size: whole }) else { return };
        let shift = [0, 1].map(|i| (self.source_corner[i] - self.place.min[i]) as i32);
        let source = Region { origin: [0, 1].map(|i| place.origin[i] + shift[i]), ..place };
        for (part, from) in source.wrapped(size) {
            let at = |[x, y]: [u32; 2]| wgpu::Origin3d { x, y, z: 0 };
            let to = [0, 1].map(|i| (part.origin[i] - shift[i]) as u32);
            encoder.copy_texture_to_texture(
                wgpu::TexelCopyTextureInfo { origin: at(from), ..self.texture.as_image_copy() },
                wgpu::TexelCopyTextureInfo { origin: at(to), ..target.as_image_copy() },
                toolkit::extent(part.size),
            );
        }
    }
}

pub fn blank_texture(gpu: &Gpu, size: [u32; 2]) -> wgpu::Texture {
    toolkit::texture(gpu, size, wgpu::TextureFormat::Rgba8Unorm)
}

/// A blank texture with the target's order of channels, so that it can be copied there.
pub fn texture_for(gpu: &Gpu, size: [u32; 2], target: &wgpu::Texture) -> wgpu::Texture {
    match target.format() {
        wgpu::TextureFormat::Bgra8Unorm => toolkit::texture(gpu, size, target.format()),
        _ => blank_texture(gpu, size),
    }
}

pub fn painted_texture(gpu: &Gpu, size: [u32; 2], rgba: &[u8]) -> wgpu::Texture {
    let texture = blank_texture(gpu, size);
    toolkit::upload(gpu, &texture, size, rgba);
    texture
}

impl Blit {
    pub fn new(gpu: &Gpu) -> Self {
        Self { module: toolkit::shader(gpu, SOURCE), pipelines: FxHashMap::default(), uniforms: Vec::new() }
    }

    /// Clears the target and draws the pieces in order; `then` may draw more in the same pass.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        target: &wgpu::Texture,
        background: Color,
        pieces: &[Piece],
        then: impl FnOnce(&mut wgpu::RenderPass<'static>),
    ) {
        let (format, target_size) = (target.format(), [target.width(), target.height()].map(f64::from));
        self.uniforms.resize_with(pieces.len().max(self.uniforms.len()), || {
            toolkit::buffer(gpu, 48, wgpu::BufferUsages::UNIFORM)
        });
        let [r, g, b, a] = background.premultiplied().map(f64::from);
        let mut clear = Some(wgpu::Color { r, g, b, a });
        let (copied, pieces) =
            pieces.split_at(pieces.iter().take_while(|piece| piece.can_be_copied_to(target)).count());
        if !copied.is_empty() {
            toolkit::render(gpu, target, clear.take(), |_| {});
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            copied.iter().for_each(|piece| piece.copy_to(target, &mut encoder));
            gpu.queue.submit([encoder.finish()]);
        }
        toolkit::render(gpu, target, clear, |pass| {
            for (piece, uniform) in pieces.iter().zip(&self.uniforms) {
                let source_size = [piece.texture.width(), piece.texture.height()].map(f64::from);
                let numbers = [
                    piece.place.min,
                    piece.place.size(),
                    target_size.into(),
                    piece.source_corner,
                    DVec2::splat(piece.source_step),
                    source_size.into(),
                ];
                gpu.queue.write_buffer(
                    uniform,
                    0,
                    bytemuck::cast_slice(&numbers.map(|pair| pair.as_vec2().to_array())),
                );
                let pipeline = self.pipelines.entry((format, piece.is_opaque)).or_insert_with(|| {
                    Quads {
                        module: &self.module,
                        entries: ["cover", "copy"],
                        switches: &[],
                        instances: None,
                        layout: None,
                        format,
                        is_blended: !piece.is_opaque,
                    }
                    .pipeline(gpu)
                });
                let view = piece.texture.create_view(&Default::default());
                let resources = [(0, uniform.as_entire_binding()), (1, wgpu::BindingResource::TextureView(&view))];
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, &toolkit::bind(gpu, &pipeline.get_bind_group_layout(0), &resources), &[]);
                pass.draw(0..4, 0..1);
            }
            then(pass);
        });
    }
}
