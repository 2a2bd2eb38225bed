//! One frame's commands, and the little data that goes with them: uniforms and quads.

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

/// Buffers that every frame fills again.
pub struct Arena {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    uniform_alignment: usize,
    pages: Vec<Page>,
    /// The page that is being filled.
    current: usize,
}

/// Where a uniform lies.
pub struct Uniform {
    pub binding: wgpu::BindGroup,
    pub offset: u32,
}

impl Arena {
    pub fn new(gpu: &Gpu, layouts: &Layouts) -> Self {
        let uniform_alignment = gpu.device.limits().min_uniform_buffer_offset_alignment as usize;
        Self { gpu: gpu.clone(), layout: layouts.uniform.clone(), uniform_alignment, pages: Vec::new(), current: 0 }
    }

    pub fn uniform(&mut self, value: &impl Pod) -> Uniform {
        let (page, offset) = self.push(bytemuck::bytes_of(value), self.uniform_alignment);
        Uniform { binding: page.binding.clone(), offset: offset as u32 }
    }

    /// At most half a page of instances.
    pub fn instances(&mut self, items: &[impl Pod]) -> wgpu::BufferSlice<'_> {
        let (page, offset) = self.push(bytemuck::cast_slice(items), 16);
        page.buffer.slice(offset as u64..)
    }

    fn push(&mut self, bytes: &[u8], alignment: usize) -> (&Page, usize) {
        let start = |page: &Page| page.staged.len().next_multiple_of(alignment);
        let needed = bytes.len().max(UNIFORM_BYTES as usize);
        if self.pages.get(self.current).is_some_and(|page| start(page) + needed > PAGE_BYTES) {
            self.current += 1;
        }
        if self.current == self.pages.len() {
            self.pages.push(self.new_page());
        }
        let page = &mut self.pages[self.current];
        let offset = start(page);
        page.staged.resize(offset, 0);
        page.staged.extend(bytes);
        (page, offset)
    }

    fn new_page(&self) -> Page {
        let buffer = toolkit::buffer(&self.gpu, PAGE_BYTES as u64, BufferUsages::UNIFORM | BufferUsages::VERTEX);
        let window = wgpu::BufferBinding { buffer: &buffer, offset: 0, size: wgpu::BufferSize::new(UNIFORM_BYTES) };
        let binding = toolkit::bind(&self.gpu, &self.layout, &[wgpu::BindingResource::Buffer(window)]);
        Page { buffer, binding, staged: Vec::new() }
    }
}

/// A frame that is being recorded.
pub struct Recording<'a> {
    pub gpu: &'a Gpu,
    pub arena: &'a mut Arena,
    pub encoder: wgpu::CommandEncoder,
    /// Whether specks have been added up in it yet.
    pub has_sums: bool,
}

impl<'a> Recording<'a> {
    pub fn new(gpu: &'a Gpu, arena: &'a mut Arena) -> Self {
        Self { gpu, arena, encoder: gpu.device.create_command_encoder(&Default::default()), has_sums: false }
    }

    /// The pass must be dropped before anything else is recorded.
    pub fn render_pass(&mut self, texture: &wgpu::Texture, clear: Option<[f32; 4]>) -> wgpu::RenderPass<'static> {
        let load = match clear.map(|channels| channels.map(f64::from)) {
            Some([r, g, b, a]) => wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
            None => wgpu::LoadOp::Load,
        };
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let view = texture.create_view(&Default::default());
        let attachment = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
        let descriptor = wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
        self.encoder.begin_render_pass(&descriptor).forget_lifetime()
    }

    pub fn submit(self) {
        for page in self.arena.pages.iter_mut().filter(|page| !page.staged.is_empty()) {
            self.gpu.write_buffer(&page.buffer, &page.staged);
            page.staged.clear();
        }
        self.arena.current = 0;
        self.gpu.submit([self.encoder.finish()]);
    }
}
