//! One redraw's commands, and the little data that goes with them: uniforms and quads.

use super::context::Gpu;
use super::toolkit::{self, Layouts, UNIFORM_BYTES};
use bytemuck::Pod;
use wgpu::BufferUsages;

pub const PAGE_BYTES: usize = 1 << 16;

struct Page {
    buffer: wgpu::Buffer,
    binding: wgpu::BindGroup,
    staged: Vec<u8>,
}

#[derive(Default)]
struct Pages {
    all: Vec<Page>,
    /// The one that is being filled.
    current: usize,
}

/// Buffers that every redraw fills again. Uniforms lie far apart, so instances are packed in pages of their own.
pub struct Arena {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    uniform_alignment: usize,
    uniforms: Pages,
    instances: Pages,
}

/// Where a uniform lies.
pub struct Uniform {
    pub binding: wgpu::BindGroup,
    pub offset: u32,
}

impl Arena {
    pub fn new(gpu: &Gpu, layouts: &Layouts) -> Self {
        let uniform_alignment = gpu.device.limits().min_uniform_buffer_offset_alignment as usize;
        let (gpu, layout) = (gpu.clone(), layouts.uniform.clone());
        Self { gpu, layout, uniform_alignment, uniforms: Pages::default(), instances: Pages::default() }
    }

    pub fn uniform(&mut self, value: &impl Pod) -> Uniform {
        let new_page = || Page::new(&self.gpu, &self.layout);
        let (page, offset) = self.uniforms.push(bytemuck::bytes_of(value), self.uniform_alignment, new_page);
        Uniform { binding: page.binding.clone(), offset: offset as u32 }
    }

    /// At most half a page of instances.
    pub fn instances(&mut self, items: &[impl Pod]) -> wgpu::BufferSlice<'_> {
        let new_page = || Page::new(&self.gpu, &self.layout);
        let (page, offset) =
            self.instances.push(bytemuck::cast_slice(items), wgpu::VERTEX_ALIGNMENT as usize, new_page);
        page.buffer.slice(offset as u64..)
    }
}

impl Pages {
    fn push(&mut self, bytes: &[u8], alignment: usize, new_page: impl FnOnce() -> Page) -> (&Page, usize) {
        let start = |page: &Page| page.staged.len().next_multiple_of(alignment);
        let needed = bytes.len().max(UNIFORM_BYTES as usize);
        if self.all.get(self.current).is_some_and(|page| start(page) + needed > PAGE_BYTES) {
            self.current += 1;
        }
        if self.current == self.all.len() {
            self.all.push(new_page());
        }
        let page = &mut self.all[self.current];
        let offset = start(page);
        page.staged.resize(offset, 0);
        page.staged.extend(bytes);
        (page, offset)
    }

    fn send(&mut self, gpu: &Gpu) {
        for page in self.all.iter_mut().filter(|page| !page.staged.is_empty()) {
            gpu.write_buffer(&page.buffer, &page.staged);
            page.staged.clear();
        }
        self.current = 0;
    }
}

impl Page {
    fn new(gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> Self {
        let buffer =
            toolkit::buffer(gpu, "redraw data", PAGE_BYTES as u64, BufferUsages::UNIFORM | BufferUsages::VERTEX);
        let window = wgpu::BufferBinding { buffer: &buffer, offset: 0, size: wgpu::BufferSize::new(UNIFORM_BYTES) };
        let binding = toolkit::bind(gpu, "redraw data", layout, &[wgpu::BindingResource::Buffer(window)]);
        Self { buffer, binding, staged: Vec::new() }
    }
}

/// A redraw that is being recorded.
pub struct Recording<'a> {
    pub gpu: &'a Gpu,
    pub arena: &'a mut Arena,
    pub encoder: wgpu::CommandEncoder,
    /// Whether specks have been added up in it yet.
    pub has_sums: bool,
}

impl<'a> Recording<'a> {
    pub fn new(gpu: &'a Gpu, arena: &'a mut Arena) -> Self {
        Self { gpu, arena, encoder: gpu.encoder("redraw"), has_sums: false }
    }

    /// The pass must be dropped before anything else is recorded.
    pub fn render_pass(
        &mut self,
        label: &str,
        texture: &wgpu::Texture,
        clear: Option<[f32; 4]>,
    ) -> wgpu::RenderPass<'static> {
        let load = match clear.map(|channels| channels.map(f64::from)) {
            Some([r, g, b, a]) => wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
            None => wgpu::LoadOp::Load,
        };
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let view = toolkit::view(label, texture);
        let attachment = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
        let descriptor = wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &[Some(attachment)],
            ..Default::default()
        };
        self.encoder.begin_render_pass(&descriptor).forget_lifetime()
    }

    pub fn submit(self) {
        self.arena.uniforms.send(self.gpu);
        self.arena.instances.send(self.gpu);
        self.gpu.submit([self.encoder.finish()]);
    }
}
