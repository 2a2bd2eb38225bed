//! wgpu's descriptors, filled in once for all the passes. Labels show in a GPU debugger, and in wgpu's errors.

use super::context::Gpu;
use glam::UVec2;
use wgpu::{BindingType, BufferBindingType, BufferUsages, ShaderStages, TextureFormat, TextureUsages};

/// The most that any of the shaders' uniforms holds.
pub const UNIFORM_BYTES: u64 = 64;

/// The layouts of bind groups that are made apart from the pipelines that use them.
#[derive(Clone)]
pub struct Layouts {
    pub uniform: wgpu::BindGroupLayout,
    pub image: wgpu::BindGroupLayout,
    /// `None` on an adapter without compute shaders, where specks are drawn as marks.
    pub specks: Option<wgpu::BindGroupLayout>,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        let limits = gpu.device.limits();
        let can_compute =
            limits.max_compute_invocations_per_workgroup >= 256 && limits.max_storage_buffers_per_shader_stage >= 2;
        let uniform =
            BindingType::Buffer { ty: BufferBindingType::Uniform, has_dynamic_offset: true, min_binding_size: None };
        let mut every_stage = ShaderStages::VERTEX_FRAGMENT;
        every_stage.set(ShaderStages::COMPUTE, can_compute);
        Self {
            uniform: layout(gpu, "uniform", every_stage, &[uniform]),
            image: layout(gpu, "image", ShaderStages::FRAGMENT, &[texture_binding(true)]),
            specks: can_compute.then(|| layout(gpu, "specks", ShaderStages::COMPUTE, &[storage_binding(true)])),
        }
    }
}

pub fn texture_binding(filterable: bool) -> BindingType {
    let sample_type = wgpu::TextureSampleType::Float { filterable };
    BindingType::Texture { sample_type, view_dimension: wgpu::TextureViewDimension::D2, multisampled: false }
}

pub fn storage_binding(read_only: bool) -> BindingType {
    let ty = BufferBindingType::Storage { read_only };
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

/// The bindings are numbered from zero.
pub fn layout(gpu: &Gpu, label: &str, visibility: ShaderStages, bindings: &[BindingType]) -> wgpu::BindGroupLayout {
    let entry =
        |(binding, ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry { binding, visibility, ty: *ty, count: None };
    let entries: Vec<_> = (0..).zip(bindings).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

pub fn bind(
    gpu: &Gpu,
    label: &str,
    layout: &wgpu::BindGroupLayout,
    resources: &[wgpu::BindingResource],
) -> wgpu::BindGroup {
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
}

pub fn pipeline_layout(gpu: &Gpu, label: &str, groups: &[&wgpu::BindGroupLayout]) -> wgpu::PipelineLayout {
    let groups: Vec<_> = groups.iter().copied().map(Some).collect();
    gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some(label),
        bind_group_layouts: &groups,
        ..Default::default()
    })
}

pub fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

pub fn size_of_texture(texture: &wgpu::Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}

/// A texture to draw to and copy from.
pub fn texture(gpu: &Gpu, label: &str, size: UVec2, format: TextureFormat) -> wgpu::Texture {
    texture_for(gpu, label, size, format, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC)
}

fn texture_for(gpu: &Gpu, label: &str, size: UVec2, format: TextureFormat, usage: TextureUsages) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: extent(size),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

pub fn view(label: &str, texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() })
}

/// A texture, bound for a quad to show.
#[derive(Clone)]
pub struct Image {
    pub texture: wgpu::Texture,
    pub binding: wgpu::BindGroup,
}

impl Image {
    pub fn of(gpu: &Gpu, label: &str, layouts: &Layouts, texture: wgpu::Texture) -> Self {
        let view = view(label, &texture);
        Self { binding: bind(gpu, label, &layouts.image, &[wgpu::BindingResource::TextureView(&view)]), texture }
    }

    /// From premultiplied RGBA.
    pub fn upload(gpu: &Gpu, label: &str, layouts: &Layouts, size: UVec2, rgba: &[u8]) -> Self {
        let texture = texture_for(gpu, label, size, TextureFormat::Rgba8Unorm, TextureUsages::empty());
        gpu.write_texture(&texture, rgba);
        Self::of(gpu, label, layouts, texture)
    }

    pub fn size(&self) -> UVec2 {
        size_of_texture(&self.texture)
    }

    pub fn bytes(&self) -> u64 {
        4 * u64::from(self.size().element_product())
    }
}

pub fn buffer(gpu: &Gpu, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    let usage = usage | BufferUsages::COPY_DST;
    gpu.device.create_buffer(&wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false })
}

pub fn filled_buffer<T: bytemuck::Pod>(gpu: &Gpu, label: &str, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
    let buffer = buffer(gpu, label, size_of_val(items) as u64, usage);
    gpu.write_buffer(&buffer, bytemuck::cast_slice(items));
    buffer
}

/// The most bytes that a shader can be given in one storage buffer.
pub fn max_storage_bytes(gpu: &Gpu) -> u64 {
    let limits = gpu.device.limits();
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
}

pub fn shader(gpu: &Gpu, label: &str, source: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
}

/// The values of a shader's `override` switches.
pub fn constants(switches: &[(&'static str, bool)]) -> Vec<(&'static str, f64)> {
    switches.iter().map(|(name, is_on)| (*name, f64::from(u8::from(*is_on)))).collect()
}

/// A pipeline that draws a strip of four corners for each instance, from the vertex entry point `corner`.
pub struct InstancedQuads<'a> {
    pub module: &'a wgpu::ShaderModule,
    pub fragment_entry: &'a str,
    pub switches: &'a [(&'static str, bool)],
    /// The bytes from one instance to the next, and the attributes in each vertex buffer.
    pub stride: usize,
    pub buffers: &'a [&'a [wgpu::VertexAttribute]],
    pub groups: &'a [&'a wgpu::BindGroupLayout],
    pub format: TextureFormat,
    pub is_blended: bool,
}

impl InstancedQuads<'_> {
    pub fn pipeline(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let constants = constants(self.switches);
        let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let blend = self.is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let (array_stride, step_mode) = (self.stride as u64, wgpu::VertexStepMode::Instance);
        let buffers: Vec<_> = self
            .buffers
            .iter()
            .map(|attributes| Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes }))
            .collect();
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.fragment_entry),
            layout: Some(&pipeline_layout(gpu, self.fragment_entry, self.groups)),
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some("corner"),
                compilation_options: options(),
                buffers: &buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: self.module,
                entry_point: Some(self.fragment_entry),
                compilation_options: options(),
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
