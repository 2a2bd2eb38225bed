//! Symbols as instanced quads, in chunks that the adapter can take.

use super::Gpu;
use super::toolkit::{self, Quads, View};
use crate::scene::Mark;
use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

pub const SOURCE: &str = concat!(include_str!("../../shaders/coverage.wgsl"), include_str!("../../shaders/marks.wgsl"));
const CHUNK_MARKS: u64 = 1 << 17;

pub struct Marks {
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<(wgpu::TextureFormat, bool), (wgpu::RenderPipeline, wgpu::BindGroup)>,
    view: wgpu::Buffer,
    instances: wgpu::Buffer,
    chunk: Vec<Mark>,
}

impl Marks {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            module: toolkit::shader(gpu, SOURCE),
            pipelines: FxHashMap::default(),
            view: toolkit::buffer(gpu, size_of::<View>() as u64, BufferUsages::UNIFORM),
            instances: toolkit::buffer(gpu, 256, BufferUsages::VERTEX),
            chunk: Vec::new(),
        }
    }

    pub fn draw(
        &mut self,
        gpu: &Gpu,
        mut marks: impl Iterator<Item = Mark>,
        view: View,
        target: &wgpu::Texture,
        mut must_clear: bool,
    ) {
        let chunk_marks = CHUNK_MARKS.min(gpu.device.limits().max_buffer_size / size_of::<Mark>() as u64);
        gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&view));
        loop {
            self.chunk.clear();
            self.chunk.extend(marks.by_ref().take(chunk_marks as usize));
            if self.chunk.is_empty() && !must_clear {
                return;
            }
            toolkit::reserve(gpu, &mut self.instances, size_of_val(&self.chunk[..]) as u64);
            gpu.queue.write_buffer(&self.instances, 0, bytemuck::cast_slice(&self.chunk));
            let is_shaped = self.chunk.iter().any(|mark| mark.shape != 0 || mark.wedge != Mark::WHOLE);
            let (pipeline, bindings) = self.pipelines.entry((target.format(), is_shaped)).or_insert_with(|| {
                let attributes = wgpu::vertex_attr_array![0 => Float32x4, 1 => Unorm8x4, 2 => Float32, 3 => Unorm8x4, 4 => Float32, 5 => Float32x2, 6 => Uint32];
                let instances = wgpu::VertexBufferLayout { array_stride: size_of::<Mark>() as u64, step_mode: wgpu::VertexStepMode::Instance, attributes: &attributes };
                let switches = &[("IS_SHAPED", is_shaped)];
                let quads = Quads { module: &self.module, entries: ["corner", "shade"], switches, instances: Some(instances), layout: None, format: target.format(), is_blended: true };
                let pipeline = quads.pipeline(gpu);
                let bindings = toolkit::bind(gpu, &pipeline.get_bind_group_layout(0), &[(0, self.view.as_entire_binding())]);
                (pipeline, bindings)
            });
            toolkit::render(gpu, target, std::mem::take(&mut must_clear).then_some(wgpu::Color::TRANSPARENT), |pass| {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, &*bindings, &[]);
                pass.set_vertex_buffer(0, self.instances.slice(..));
                pass.draw(0..4, 0..self.chunk.len() as u32);
            });
        }
    }
}
