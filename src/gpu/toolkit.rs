//! What the passes share: the view uniform, and wgpu's descriptors filled in once.

use super::Gpu;
use crate::scene::Region;
use bytemuck::{Pod, Zeroable};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

/// The twin of `View` in shaders/coverage.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct View {
    origin: [f32; 2],
    pub size: [f32; 2],
    clip_min: [f32; 2],
    clip_max: [f32; 2],
    pub ratio: f32,
    pub count: u32,
    padding: [u32; 2],
}

impl View {
    pub fn new(region: Region, clip: Region, texture_size: [u32; 2], ratio: f64) -> Self {
        let clip = clip.rect().moved(-region.rect().min);
        let [clip_min, clip_max] = [clip.min, clip.max].map(|corner| corner.as_vec2().to_array());
        let (origin, size) = (region.origin.map(|v| v as f32), texture_size.map(|v| v as f32));
        Self { origin, size, clip_min, clip_max, ratio: ratio as f32, count: 0, padding: [0; 2] }
    }
}

/// The three layers of a region.
pub struct Surfaces {
    pub size: [u32; 2],
    pub under: wgpu::Texture,
    pub symbols: wgpu::Texture,
    pub over: wgpu::Texture,
}

impl Surfaces {
    pub fn new(gpu: &Gpu, size: [u32; 2], symbols_format: TextureFormat) -> Self {
        let painted = || texture(gpu, size, TextureFormat::Rgba8Unorm);
        Self { size, under: painted(), symbols: texture(gpu, size, symbols_format), over: painted() }
    }
}

pub fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

pub fn texture(gpu: &Gpu, size: [u32; 2], format: TextureFormat) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: extent(size),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC
            | TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

pub fn upload(gpu: &Gpu, texture: &wgpu::Texture, size: [u32; 2], rgba: &[u8]) {
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * size[0]), rows_per_image: None };
    gpu.queue.write_texture(texture.as_image_copy(), rgba, layout, extent(size));
}

pub fn buffer(gpu: &Gpu, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

/// Replaces the buffer if it is smaller than `bytes`.
pub fn reserve(gpu: &Gpu, kept: &mut wgpu::Buffer, bytes: u64) {
    if kept.size() < bytes {
        let limits = gpu.device.limits();
        let is_storage = kept.usage().contains(BufferUsages::STORAGE);
        let most =
            if is_storage { limits.max_storage_buffer_binding_size } else { u64::MAX }.min(limits.max_buffer_size);
        *kept = buffer(gpu, bytes.next_power_of_two().min(most & !3), kept.usage());
    }
}

pub fn shader(gpu: &Gpu, source: &str) -> wgpu::ShaderModule {
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    })
}

pub fn switches(named: &[(&'static str, bool)]) -> Vec<(&'static str, f64)> {
    named.iter().map(|(name, is_on)| (*name, f64::from(u8::from(*is_on)))).collect()
}

/// A pipeline that draws strips of four corners.
pub struct Quads<'a> {
    pub module: &'a wgpu::ShaderModule,
    /// The vertex and the fragment entry point.
    pub entries: [&'a str; 2],
    pub switches: &'a [(&'static str, bool)],
    pub instances: Option<wgpu::VertexBufferLayout<'a>>,
    pub layout: Option<&'a wgpu::PipelineLayout>,
    pub format: TextureFormat,
    pub is_blended: bool,
}

impl Quads<'_> {
    pub fn pipeline(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let constants = switches(self.switches);
        let compilation_options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let blend = self.is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let buffers: Vec<_> = self.instances.into_iter().map(Some).collect();
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.entries[1]),
            layout: self.layout,
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(self.entries[0]),
                compilation_options: compilation_options(),
                buffers: &buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: self.module,
                entry_point: Some(self.entries[1]),
                compilation_options: compilation_options(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: self.format,
                    blend,
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}

pub fn bind(gpu: &Gpu, layout: &wgpu::BindGroupLayout, resources: &[(u32, wgpu::BindingResource)]) -> wgpu::BindGroup {
    let entries: Vec<_> = resources
        .iter()
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding: *binding, resource: resource.clone() })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

/// Records one render pass and submits it.
pub fn render(
    gpu: &Gpu,
    target: &wgpu::Texture,
    clear: Option<wgpu::Color>,
    record: impl FnOnce(&mut wgpu::RenderPass<'static>),
) {
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let ops =
        wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store: wgpu::StoreOp::Store };
    let view = target.create_view(&Default::default());
    let attachment = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
    let descriptor = wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
    record(&mut encoder.begin_render_pass(&descriptor).forget_lifetime());
    gpu.queue.submit([encoder.finish()]);
}
