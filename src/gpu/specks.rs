//! Tiny symbols, added up by a compute shader in chunks that the adapter can take.

use super::Gpu;
use super::toolkit::{self, Quads, View};
use crate::rect::Rect;
use crate::scene::{SPECK_RADIUS_PX, Speck};
use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

pub const SOURCE: &str = concat!(
    include_str!("../../shaders/coverage.wgsl"),
    include_str!("../../shaders/ink.wgsl"),
    include_str!("../../shaders/specks.wgsl")
);
const WORKGROUP: u64 = 256;
const CHUNK_SPECKS: u64 = 1 << 19;

pub struct Specks {
    module: wgpu::ShaderModule,
    accumulate: FxHashMap<bool, wgpu::ComputePipeline>,
    lay_down: FxHashMap<(wgpu::TextureFormat, bool), wgpu::RenderPipeline>,
    view: wgpu::Buffer,
    specks: wgpu::Buffer,
    sums: wgpu::Buffer,
    chunk: Vec<Speck>,
}

/// Specks of one colour that are added up but not yet laid down.
pub struct Pending {
    pub totals: wgpu::Buffer,
    pub rgb: u32,
}

impl Specks {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            module: toolkit::shader(gpu, SOURCE),
            accumulate: FxHashMap::default(),
            lay_down: FxHashMap::default(),
            view: toolkit::buffer(gpu, size_of::<View>() as u64, BufferUsages::UNIFORM),
            specks: toolkit::buffer(gpu, 256, BufferUsages::STORAGE),
            sums: toolkit::buffer(gpu, 256, BufferUsages::STORAGE),
            chunk: Vec::new(),
        }
    }

    /// Draws those of the specks that lie in `area`, which is in the scene's px. Those of the last layer are
    /// left to `compose` if they have one colour, which saves a pass over the picture.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        all: &[Speck],
        area: Rect,
        mut view: View,
        target: &wgpu::Texture,
        is_last: bool,
    ) -> Option<Pending> {
        let color = all.first()?.paint.color().rgb;
        let is_colored = all.iter().any(|speck| speck.paint.color().rgb != color);
        let limits = gpu.device.limits();
        let by_bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / size_of::<Speck>() as u64;
        let chunk_specks =
            CHUNK_SPECKS.min(by_bytes).min(u64::from(limits.max_compute_workgroups_per_dimension) * WORKGROUP);
        let sum_bytes = (view.size[0] * view.size[1]) as u64 * if is_colored { 16 } else { 4 };
        toolkit::reserve(gpu, &mut self.sums, sum_bytes);
        let area = area.grown(SPECK_RADIUS_PX / f64::from(view.ratio));
        let (mut seen, mut chunks) = (all.iter().filter(|speck| area.contains(speck.center.as_dvec2())), 0);
        loop {
            self.chunk.clear();
            self.chunk.extend(seen.by_ref().take(chunk_specks as usize));
            if self.chunk.is_empty() {
                break;
            }
            self.add_chunk(gpu, view, is_colored, (chunks == 0).then_some(sum_bytes));
            chunks += 1;
            // Waiting now and then lets the copies of earlier chunks be freed.
            if chunks % 4 == 0 {
                gpu.finish().ok();
            }
        }
        if chunks == 0 {
            return None;
        }
        view.count = u32::from_le_bytes([color[0], color[1], color[2], 0]);
        if is_last && !is_colored {
            return Some(Pending { totals: self.sums.clone(), rgb: view.count });
        }
        gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&view));
        let pipeline = self.lay_down.entry((target.format(), is_colored)).or_insert_with(|| {
            let switches = &[("IS_COLORED", is_colored)];
            Quads {
                module: &self.module,
                entries: ["cover", "lay_down"],
                switches,
                instances: None,
                layout: None,
                format: target.format(),
                is_blended: true,
            }
            .pipeline(gpu)
        });
        let bindings = toolkit::bind(
            gpu,
            &pipeline.get_bind_group_layout(0),
            &[(0, self.view.as_entire_binding()), (4, self.sums.as_entire_binding())],
        );
        toolkit::render(gpu, target, None, |pass| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.draw(0..4, 0..1);
        });
        None
    }

    fn add_chunk(&mut self, gpu: &Gpu, mut view: View, is_colored: bool, bytes_to_clear: Option<u64>) {
        view.count = self.chunk.len() as u32;
        toolkit::reserve(gpu, &mut self.specks, size_of_val(&self.chunk[..]) as u64);
        gpu.queue.write_buffer(&self.specks, 0, bytemuck::cast_slice(&self.chunk));
        gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&view));
        let pipeline = self.accumulate.entry(is_colored).or_insert_with(|| {
            gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("accumulate"),
                layout: None,
                module: &self.module,
                entry_point: Some("accumulate"),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &toolkit::switches(&[("IS_COLORED", is_colored)]),
                    ..Default::default()
                },
                cache: None,
            })
        });
        let buffers = [(0, &self.view), (1, &self.specks), (2, &self.sums)]
            .map(|(binding, buffer)| (binding, buffer.as_entire_binding()));
        let bindings = toolkit::bind(gpu, &pipeline.get_bind_group_layout(0), &buffers);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if bytes_to_clear.is_some() {
            encoder.clear_buffer(&self.sums, 0, bytes_to_clear);
        }
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(view.count.div_ceil(WORKGROUP as u32), 1, 1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }
}
