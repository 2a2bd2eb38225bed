//! Symbols as instanced quads.

use super::arena::Arena;
use super::context::Gpu;
use super::instances::{Culling, InstanceBuffer};
use super::toolkit::{self, InstancedQuads, Layouts};
use super::view::View;
use roundel_core::scene::Mark;
use rustc_hash::FxHashMap;
use wgpu::{BufferUsages, TextureFormat};

pub const SOURCE: &str = concat!(
    include_str!("../../shaders/view.wgsl"),
    include_str!("../../shaders/coverage.wgsl"),
    include_str!("../../shaders/marks.wgsl")
);

/// Marks on the device, in drawing order.
pub struct MarkList {
    buffers: Vec<InstanceBuffer>,
    /// For marks that move, the same marks at their other places. One for each buffer.
    destinations: Vec<wgpu::Buffer>,
    /// Whether any is more than a whole circle.
    is_shaped: bool,
}

impl MarkList {
    pub fn upload(gpu: &Gpu, marks: &[Mark], culling: Culling) -> Self {
        let upload = |some| InstanceBuffer::upload(gpu, "marks", some, BufferUsages::VERTEX, culling);
        Self {
            buffers: marks.chunks(marks_per_buffer(gpu)).map(upload).collect(),
            destinations: Vec::new(),
            is_shaped: marks.iter().any(|mark| mark.shape != 0 || mark.wedge != Mark::WHOLE),
        }
    }

    #[cfg(feature = "viewer")]
    pub fn moving(gpu: &Gpu, from: &[Mark], to: &[Mark]) -> Self {
        let upload = |some| toolkit::filled_buffer(gpu, "moving marks", some, BufferUsages::VERTEX);
        Self {
            destinations: to.chunks(marks_per_buffer(gpu)).map(upload).collect(),
            ..Self::upload(gpu, from, Culling::COARSE)
        }
    }

    pub fn bytes(&self) -> u64 {
        self.buffers.iter().map(|marks| marks.buffer.size()).sum()
    }
}

fn marks_per_buffer(gpu: &Gpu) -> usize {
    /// Some drivers are slow to allocate more at once.
    const MAX_BYTES: u64 = 1 << 26;
    gpu.device.limits().max_buffer_size.min(MAX_BYTES) as usize / size_of::<Mark>()
}

pub struct MarkPass {
    gpu: Gpu,
    layouts: Layouts,
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<(TextureFormat, bool), wgpu::RenderPipeline>,
}

impl MarkPass {
    pub fn new(gpu: &Gpu, layouts: &Layouts) -> Self {
        let module = toolkit::shader(gpu, "marks", SOURCE);
        Self { gpu: gpu.clone(), layouts: layouts.clone(), module, pipelines: FxHashMap::default() }
    }

    /// Draws all but the first `skipped` marks, in a pass over a texture of that format.
    pub fn draw(
        &mut self,
        pass: &mut wgpu::RenderPass,
        arena: &mut Arena,
        format: TextureFormat,
        marks: &MarkList,
        view: View,
        mut skipped: u32,
    ) {
        if marks.buffers.is_empty() {
            return;
        }
        let uniform = arena.uniform(&view);
        pass.set_pipeline(self.pipeline(format, marks.is_shaped));
        pass.set_bind_group(0, &uniform.binding, &[uniform.offset]);
        for (index, instances) in marks.buffers.iter().enumerate() {
            let len = (instances.buffer.size() / size_of::<Mark>() as u64) as u32;
            let destinations = marks.destinations.get(index);
            pass.set_vertex_buffer(0, instances.buffer.slice(..));
            pass.set_vertex_buffer(1, destinations.unwrap_or(&instances.buffer).slice(..));
            if destinations.is_some() {
                // Moving marks have left their bounds.
                pass.draw(0..4, 0..len);
                continue;
            }
            for range in instances.visible(&view).into_iter().filter(|range| range.end > skipped) {
                pass.draw(0..4, range.start.max(skipped)..range.end);
            }
            skipped = skipped.saturating_sub(len);
        }
    }

    fn pipeline(&mut self, format: TextureFormat, is_shaped: bool) -> &wgpu::RenderPipeline {
        self.pipelines.entry((format, is_shaped)).or_insert_with(|| {
            let mark = wgpu::vertex_attr_array![
                0 => Float32x4, 1 => Unorm8x4, 2 => Float32, 3 => Unorm8x4, 4 => Float32, 5 => Float32x2, 6 => Uint32
            ];
            InstancedQuads {
                module: &self.module,
                fragment_entry: "shade",
                switches: &[("IS_SHAPED", is_shaped)],
                stride: size_of::<Mark>(),
                buffers: &[&mark, &wgpu::vertex_attr_array![7 => Float32x2]],
                groups: &[&self.layouts.uniform],
                format,
                is_blended: true,
            }
            .pipeline(&self.gpu)
        })
    }
}
