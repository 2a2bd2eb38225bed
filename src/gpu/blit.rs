//! Puts finished textures on a target: the kept map of a pan, and the legend over it.

use super::Gpu;
use super::toolkit::{self, Quads};
use crate::color::Color;
use crate::rect::{Point, Rect};
use rustc_hash::FxHashMap;

pub const SOURCE: &str = include_str!("../../shaders/blit.wgsl");

pub struct Piece<'a> {
    pub texture: &'a wgpu::Texture,
    /// In the target's pixels.
    pub place: Rect,
    /// What lies at the place's corner, in the texture's pixels, and the step for each of the target's.
    pub source_corner: Point,
    pub source_step: f64,
    pub is_opaque: bool,
}

pub struct Blit {
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<(wgpu::TextureFormat, bool), wgpu::RenderPipeline>,
    uniforms: Vec<wgpu::Buffer>,
}

pub fn blank_texture(gpu: &Gpu, size: [u32; 2]) -> wgpu::Texture {
    toolkit::texture(gpu, size, wgpu::TextureFormat::Rgba8Unorm)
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
        toolkit::render(gpu, target, Some(wgpu::Color { r, g, b, a }), |pass| {
            for (piece, uniform) in pieces.iter().zip(&self.uniforms) {
                let source_size = [piece.texture.width(), piece.texture.height()].map(f64::from);
                let numbers = [
                    piece.place.min,
                    piece.place.size(),
                    target_size,
                    piece.source_corner,
                    [piece.source_step; 2],
                    source_size,
                ];
                gpu.queue.write_buffer(uniform, 0, bytemuck::cast_slice(&numbers.map(|pair| pair.map(|v| v as f32))));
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
