//! The last pass: base map, symbols and lettering into the target.

use super::toolkit::{self, Quads, Surfaces};
use super::{Gpu, Target};
use crate::color::Color;
use rustc_hash::FxHashMap;
use wgpu::BindingResource::TextureView;

pub const SOURCE: &str = include_str!("../../shaders/compose.wgsl");

pub struct Compose {
    module: wgpu::ShaderModule,
    bindings: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    pipelines: FxHashMap<(wgpu::TextureFormat, [bool; 3]), wgpu::RenderPipeline>,
    place: wgpu::Buffer,
}

impl Compose {
    pub fn new(gpu: &Gpu) -> Self {
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let sample_type = wgpu::TextureSampleType::Float { filterable: false };
        let texture = wgpu::BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
            ty,
            count: None,
        };
        let entries = [entry(0, uniform), entry(1, texture), entry(2, texture), entry(3, texture)];
        let bindings =
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        let place = toolkit::buffer(gpu, 48, wgpu::BufferUsages::UNIFORM);
        Self { module: toolkit::shader(gpu, SOURCE), bindings, layout, pipelines: FxHashMap::default(), place }
    }

    /// `painted` says whether the under and over textures hold anything.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        surfaces: &Surfaces,
        painted: [bool; 2],
        background: Color,
        size: [u32; 2],
        target: Target,
    ) {
        let (format, is_straight) = (target.texture.format(), target.is_straight && background.alpha < 1.0);
        let pipeline = self.pipelines.entry((format, [painted[0], painted[1], is_straight])).or_insert_with(|| {
            let switches = &[
                ("HAS_UNDER", painted[0]),
                ("HAS_OVER", painted[1]),
                ("IS_STRAIGHT", is_straight),
                ("IS_SRGB", format.is_srgb()),
            ];
            Quads {
                module: &self.module,
                entries: ["cover", "compose"],
                switches,
                instances: None,
                layout: Some(&self.layout),
                format,
                is_blended: false,
            }
            .pipeline(gpu)
        });
        let lengths = [target.corner, [target.texture.width(), target.texture.height()], size, [0; 2]];
        let place: Vec<f32> =
            background.premultiplied().into_iter().chain(lengths.as_flattened().iter().map(|v| *v as f32)).collect();
        gpu.queue.write_buffer(&self.place, 0, bytemuck::cast_slice(&place));
        // Binding a texture that was never written would make wgpu clear it.
        let or_symbols = |is_painted: bool, texture| if is_painted { texture } else { &surfaces.symbols };
        let textures =
            [or_symbols(painted[0], &surfaces.under), &surfaces.symbols, or_symbols(painted[1], &surfaces.over)];
        let [under, symbols, over] = textures.map(|texture| texture.create_view(&Default::default()));
        let resources = [
            (0, self.place.as_entire_binding()),
            (1, TextureView(&under)),
            (2, TextureView(&symbols)),
            (3, TextureView(&over)),
        ];
        let bindings = toolkit::bind(gpu, &self.bindings, &resources);
        toolkit::render(gpu, target.texture, None, |pass| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.draw(0..4, 0..1);
        });
    }
}
