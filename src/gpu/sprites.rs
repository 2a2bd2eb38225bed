//! The pass that draws lettering, ruled lines and finished pictures.

use super::arena::Arena;
use super::context::Gpu;
use super::quad::{self, Destination, Quad};
use super::toolkit::{self, Image, InstancedQuads, Layouts};
use rustc_hash::FxHashMap;

pub const SOURCE: &str = concat!(include_str!("../../shaders/quad.wgsl"), include_str!("../../shaders/sprites.wgsl"));

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Laid over what is there.
    Over,
    /// In place of what is there.
    Replace,
    /// The same, with colours that are not multiplied by alpha.
    ReplaceStraight,
}

pub struct SpritePass {
    gpu: Gpu,
    layouts: Layouts,
    white: Image,
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<(wgpu::TextureFormat, Mode), wgpu::RenderPipeline>,
}

impl SpritePass {
    pub fn new(gpu: &Gpu, layouts: &Layouts, white: &Image) -> Self {
        let module = toolkit::shader(gpu, "sprites", SOURCE);
        Self {
            gpu: gpu.clone(),
            layouts: layouts.clone(),
            white: white.clone(),
            module,
            pipelines: FxHashMap::default(),
        }
    }

    /// The pass is one over `texture`, and the quads are in its pixels.
    pub fn draw(
        &mut self,
        pass: &mut wgpu::RenderPass,
        arena: &mut Arena,
        texture: &wgpu::Texture,
        quads: &[Quad],
        mode: Mode,
    ) {
        if quads.is_empty() {
            return;
        }
        let format = texture.format();
        let pipeline = self.pipelines.entry((format, mode)).or_insert_with(|| {
            InstancedQuads {
                module: &self.module,
                fragment_entry: "sprite",
                switches: &[("IS_STRAIGHT", mode == Mode::ReplaceStraight), ("IS_SRGB", format.is_srgb())],
                stride: quad::STRIDE,
                buffers: &[&quad::ATTRIBUTES],
                groups: &[&self.layouts.uniform, &self.layouts.image],
                format,
                is_blended: mode == Mode::Over,
            }
            .pipeline(&self.gpu)
        });
        pass.set_pipeline(pipeline);
        let destination = Destination { size: toolkit::size_of_texture(texture).as_vec2(), ..Destination::default() };
        quad::bind(pass, arena, destination);
        quad::draw(pass, arena, quads, &self.white);
    }
}
