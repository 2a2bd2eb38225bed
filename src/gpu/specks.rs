//! Tiny symbols, added up by a compute shader.

use super::arena::Recording;
use super::context::Gpu;
use super::instances::{Culling, InstanceBuffer};
use super::toolkit::{self, Layouts};
use super::view::View;
use bytemuck::Zeroable;
use glam::UVec2;
use roundel_core::scene::Speck;
use rustc_hash::FxHashMap;
use wgpu::{BufferUsages, ShaderStages};

pub const SOURCE: &str = concat!(
    include_str!("../../shaders/view.wgsl"),
    include_str!("../../shaders/coverage.wgsl"),
    include_str!("../../shaders/depth.wgsl"),
    include_str!("../../shaders/specks.wgsl")
);
const WORKGROUP: u32 = 256;

/// Specks on the device.
#[derive(Default)]
pub struct SpeckList(Vec<(InstanceBuffer, wgpu::BindGroup)>);

impl SpeckList {
    pub fn upload(gpu: &Gpu, layout: &wgpu::BindGroupLayout, specks: &[Speck], culling: Culling) -> Self {
        let by_bytes = toolkit::max_storage_bytes(gpu) as usize / size_of::<Speck>();
        let by_dispatch = gpu.device.limits().max_compute_workgroups_per_dimension as usize * WORKGROUP as usize;
        let upload = |some| {
            let instances = InstanceBuffer::upload(gpu, "specks", some, BufferUsages::STORAGE, culling);
            let binding = toolkit::bind(gpu, "specks", layout, &[instances.buffer.as_entire_binding()]);
            (instances, binding)
        };
        Self(specks.chunks(by_bytes.min(by_dispatch)).map(upload).collect())
    }

    pub fn bytes(&self) -> u64 {
        self.0.iter().map(|(specks, _)| specks.buffer.size()).sum()
    }
}

/// How the specks of a scene are coloured. One colour needs a quarter of the sums.
#[derive(Clone, Copy, PartialEq)]
pub enum SpeckColor {
    One([u8; 3]),
    Several,
}

impl SpeckColor {
    pub fn bytes_per_pixel(self) -> u64 {
        if self == Self::Several { 16 } else { 4 }
    }
}

/// The optical depth of each pixel of a region.
#[derive(Clone)]
pub struct Sums {
    buffer: wgpu::Buffer,
    writable: wgpu::BindGroup,
    pub readable: wgpu::BindGroup,
}

pub struct SpeckPass {
    module: wgpu::ShaderModule,
    writable: wgpu::BindGroupLayout,
    pub readable: wgpu::BindGroupLayout,
    clear_layout: wgpu::PipelineLayout,
    accumulate_layout: wgpu::PipelineLayout,
    pipelines: FxHashMap<(&'static str, bool), wgpu::ComputePipeline>,
    /// Kept from one redraw to the next.
    pub kept: Option<Sums>,
}

impl SpeckPass {
    /// `None` on an adapter without compute shaders.
    pub fn new(gpu: &Gpu, layouts: &Layouts) -> Option<Self> {
        let specks = layouts.specks.as_ref()?;
        let writable =
            toolkit::layout(gpu, "writable speck sums", ShaderStages::COMPUTE, &[toolkit::storage_binding(false)]);
        Some(Self {
            module: toolkit::shader(gpu, "specks", SOURCE),
            readable: toolkit::layout(
                gpu,
                "readable speck sums",
                ShaderStages::FRAGMENT,
                &[toolkit::storage_binding(true)],
            ),
            clear_layout: toolkit::pipeline_layout(gpu, "clear specks", &[&layouts.uniform, &writable]),
            accumulate_layout: toolkit::pipeline_layout(
                gpu,
                "accumulate specks",
                &[&layouts.uniform, &writable, specks],
            ),
            writable,
            pipelines: FxHashMap::default(),
            kept: None,
        })
    }

    /// Adds up these lists, over a region of that size.
    pub fn accumulate(
        &mut self,
        recording: &mut Recording,
        lists: &[(&SpeckList, View)],
        size: UVec2,
        color: SpeckColor,
    ) -> Sums {
        let Recording { gpu, arena, encoder, has_sums } = recording;
        let bytes = u64::from(size.element_product()) * color.bytes_per_pixel();
        // Mesa's software OpenGL would overwrite sums that an earlier pass of the redraw is still reading.
        let may_reuse = !(*has_sums && gpu.is_software());
        *has_sums = true;
        let kept = self.kept.clone().filter(|kept| may_reuse && kept.buffer.size() >= bytes);
        let sums = kept.unwrap_or_else(|| self.new_sums(gpu, bytes));
        if may_reuse {
            self.kept = Some(sums.clone());
        }
        // A card clears as fast with a shader. The no-op back end would really fill the buffer, on the CPU's time.
        if gpu.is_software() {
            encoder.clear_buffer(&sums.buffer, 0, Some(bytes));
        }
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("specks"), ..Default::default() });
        pass.set_bind_group(1, &sums.writable, &[]);
        if !gpu.is_software() {
            let mut view = View::zeroed();
            view.stride = size.x;
            let uniform = arena.uniform(&view);
            pass.set_pipeline(self.pipeline(gpu, "clear", color));
            pass.set_bind_group(0, &uniform.binding, &[uniform.offset]);
            pass.dispatch_workgroups(size.x.div_ceil(WORKGROUP), size.y, 1);
        }
        pass.set_pipeline(self.pipeline(gpu, "accumulate", color));
        for (list, mut view) in lists.iter().copied() {
            for (specks, binding) in &list.0 {
                pass.set_bind_group(2, binding, &[]);
                for range in specks.visible(&view) {
                    view.first = range.start;
                    view.count = range.len() as u32;
                    let uniform = arena.uniform(&view);
                    pass.set_bind_group(0, &uniform.binding, &[uniform.offset]);
                    pass.dispatch_workgroups(view.count.div_ceil(WORKGROUP), 1, 1);
                }
            }
        }
        sums
    }

    fn new_sums(&self, gpu: &Gpu, bytes: u64) -> Sums {
        let buffer = toolkit::buffer(gpu, "speck sums", bytes, BufferUsages::STORAGE);
        let writable = toolkit::bind(gpu, "writable speck sums", &self.writable, &[buffer.as_entire_binding()]);
        let readable = toolkit::bind(gpu, "readable speck sums", &self.readable, &[buffer.as_entire_binding()]);
        Sums { buffer, writable, readable }
    }

    fn pipeline(&mut self, gpu: &Gpu, entry: &'static str, color: SpeckColor) -> &wgpu::ComputePipeline {
        let is_colored = color == SpeckColor::Several;
        self.pipelines.entry((entry, is_colored)).or_insert_with(|| {
            let constants = &toolkit::constants(&[("IS_COLORED", is_colored)]);
            gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: Some(if entry == "clear" { &self.clear_layout } else { &self.accumulate_layout }),
                module: &self.module,
                entry_point: Some(entry),
                compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
                cache: None,
            })
        })
    }
}
