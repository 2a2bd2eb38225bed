//! The last pass: base map, symbols and lettering into the target.

use super::specks::Pending;
use super::toolkit::{self, Quads, Surfaces};
use super::{Gpu, Target};
use crate::color::Color;
use rustc_hash::FxHashMap;
use wgpu::BindingResource::TextureView;

pub const SOURCE: &str = concat!(include_str!("../../shaders/ink.wgsl"), include_str!("../../shaders/compose.wgsl"));

pub struct Compose {
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<(wgpu::TextureFormat, [bool; 4]), wgpu::RenderPipeline>,
    place: wgpu::Buffer,
}

/// What there is to lay together besides the symbols' texture.
pub struct Contents {
    /// Whether the under and over textures hold anything.
    pub painted: [bool; 2],
    pub specks: Option<Pending>,
    pub background: Color,
}

impl Compose {
    pub fn new(gpu: &Gpu) -> Self {
        let place = toolkit::buffer(gpu, 48, wgpu::BufferUsages::UNIFORM);
        Self { module: toolkit::shader(gpu, SOURCE), pipelines: FxHashMap::default(), place }
    }

    /// An adapter that draws no specks may have no storage buffers either.
    fn layout(gpu: &Gpu, has_specks: bool) -> wgpu::PipelineLayout {
        let buffer = |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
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
        let uniform = entry(0, buffer(wgpu::BufferBindingType::Uniform));
        let mut entries = vec![uniform, entry(1, texture), entry(2, texture), entry(3, texture)];
        let totals = entry(4, buffer(wgpu::BufferBindingType::Storage { read_only: true }));
        entries.extend(
            has_specks.then_some(wgpu::BindGroupLayoutEntry { visibility: wgpu::ShaderStages::FRAGMENT, ..totals }),
        );
        let bindings =
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        })
    }

    pub fn draw(&mut self, gpu: &Gpu, surfaces: &Surfaces, contents: Contents, size: [u32; 2], target: Target) {
        let Contents { painted, specks, background } = contents;
        let (format, is_straight) = (target.texture.format(), target.is_straight && background.alpha < 1.0);
        let kind = (format, [painted[0], painted[1], is_straight, specks.is_some()]);
        let pipeline = self.pipelines.entry(kind).or_insert_with(|| {
            let switches = &[
                ("HAS_UNDER", painted[0]),
                ("HAS_OVER", painted[1]),
                ("IS_STRAIGHT", is_straight),
                ("IS_SRGB", format.is_srgb()),
            ];
            Quads {
                module: &self.module,
                entries: ["cover", if specks.is_some() { "compose_with_specks" } else { "compose" }],
                switches,
                instances: None,
                layout: Some(&Self::layout(gpu, specks.is_some())),
                format,
                is_blended: false,
            }
            .pipeline(gpu)
        });
        let lengths = [target.corner, [target.texture.width(), target.texture.height()], size];
        let place: Vec<f32> =
            background.premultiplied().into_iter().chain(lengths.as_flattened().iter().map(|v| *v as f32)).collect();
        let of_specks = [specks.as_ref().map_or(0, |specks| specks.rgb), surfaces.size[0]];
        gpu.queue.write_buffer(
            &self.place,
            0,
            bytemuck::cast_slice(&[bytemuck::cast_slice(&place), &of_specks[..]].concat()),
        );
        // Binding a texture that was never written would make wgpu clear it.
        let or_symbols = |is_painted: bool, texture| if is_painted { texture } else { &surfaces.symbols };
        let textures =
            [or_symbols(painted[0], &surfaces.under), &surfaces.symbols, or_symbols(painted[1], &surfaces.over)];
        let [under, symbols, over] = textures.map(|texture| texture.create_view(&Default::default()));
        let mut resources = vec![
            (0, self.place.as_entire_binding()),
            (1, TextureView(&under)),
            (2, TextureView(&symbols)),
            (3, TextureView(&over)),
        ];
        resources.extend(specks.as_ref().map(|specks| (4, specks.totals.as_entire_binding())));
        let bindings = toolkit::bind(gpu, &pipeline.get_bind_group_layout(0), &resources);
        toolkit::render(gpu, target.texture, None, |pass| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.draw(0..4, 0..1);
        });
    }
}
