//! The pass that lays the marks and the specks over the base map.

use super::arena::Recording;
use super::context::Gpu;
use super::quad::{self, Destination, Grid, Quad};
use super::specks::{SpeckColor, Sums};
use super::toolkit::{self, Image, InstancedQuads, Layouts};
use glam::{IVec2, UVec2};
use rustc_hash::FxHashMap;
use wgpu::{BindingResource, TextureFormat};

pub const SOURCE: &str = concat!(
    include_str!("../../shaders/quad.wgsl"),
    include_str!("../../shaders/depth.wgsl"),
    include_str!("../../shaders/composite.wgsl")
);

/// What marks are blended into.
pub struct MarkTexture {
    pub texture: wgpu::Texture,
    binding: wgpu::BindGroup,
}

/// What is laid together.
pub struct Sources<'a> {
    /// Both are in the pixels of the region, which together they cover where it has a panel.
    pub grids: Vec<Grid>,
    pub basemap: Vec<Quad>,
    pub marks: &'a MarkTexture,
    pub specks: Option<(Sums, SpeckColor)>,
    pub width: u32,
}

/// Where a region goes.
#[derive(Clone, Copy)]
pub struct Placement<'a> {
    pub texture: &'a wgpu::Texture,
    pub corner: IVec2,
    /// Whether it is laid over what is there, and not in its place.
    pub is_blended: bool,
    /// What the whole texture is first cleared to, if anything.
    pub clear: Option<[f32; 4]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    format: TextureFormat,
    is_blended: bool,
    has_tiles: bool,
    is_smooth: bool,
    has_specks: bool,
    is_colored: bool,
}

pub struct CompositePass {
    layouts: Layouts,
    marks_layout: wgpu::BindGroupLayout,
    sums_layout: Option<wgpu::BindGroupLayout>,
    sampler: wgpu::Sampler,
    white: Image,
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<Variant, wgpu::RenderPipeline>,
}

impl CompositePass {
    pub fn new(gpu: &Gpu, layouts: &Layouts, sums_layout: Option<wgpu::BindGroupLayout>, white: &Image) -> Self {
        let bindings =
            [toolkit::texture_binding(false), wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)];
        let linear = wgpu::FilterMode::Linear;
        Self {
            layouts: layouts.clone(),
            marks_layout: toolkit::layout(gpu, "mark texture", wgpu::ShaderStages::FRAGMENT, &bindings),
            sums_layout,
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some("base map"),
                mag_filter: linear,
                min_filter: linear,
                ..Default::default()
            }),
            white: white.clone(),
            module: toolkit::shader(gpu, "composite", SOURCE),
            pipelines: FxHashMap::default(),
        }
    }

    pub fn mark_texture(&self, gpu: &Gpu, size: UVec2, format: TextureFormat) -> MarkTexture {
        let texture = toolkit::texture(gpu, "mark texture", size, format);
        let view = toolkit::view("mark texture", &texture);
        let resources = [BindingResource::TextureView(&view), BindingResource::Sampler(&self.sampler)];
        MarkTexture { binding: toolkit::bind(gpu, "mark texture", &self.marks_layout, &resources), texture }
    }

    pub fn draw(&mut self, recording: &mut Recording, sources: Sources, placement: Placement) {
        let color = sources.specks.as_ref().map(|(_, color)| *color);
        let variant = Variant {
            format: placement.texture.format(),
            is_blended: placement.is_blended,
            has_tiles: sources.basemap.iter().any(Quad::has_image) || sources.grids.iter().any(Grid::has_image),
            is_smooth: !sources.basemap.iter().all(Quad::is_aligned) || !sources.grids.iter().all(Grid::is_aligned),
            has_specks: color.is_some(),
            is_colored: color == Some(SpeckColor::Several),
        };
        if !self.pipelines.contains_key(&variant) {
            self.pipelines.insert(variant, self.pipeline(recording.gpu, variant));
        }
        let destination = Destination {
            size: toolkit::size_of_texture(placement.texture).as_vec2(),
            corner: placement.corner.as_vec2(),
            speck_rgb: if let Some(SpeckColor::One([r, g, b])) = color { [r, g, b, 0] } else { [0; 4] },
            speck_stride: sources.width,
            ..Destination::default()
        };
        let quads: Vec<Quad> = sources.basemap.into_iter().map(|quad| quad.moved(placement.corner)).collect();
        let mut pass = recording.render_pass("composite", placement.texture, placement.clear);
        pass.set_pipeline(&self.pipelines[&variant]);
        pass.set_bind_group(2, &sources.marks.binding, &[]);
        if let Some((sums, _)) = &sources.specks {
            pass.set_bind_group(3, &sums.readable, &[]);
        }
        if sources.grids.is_empty() {
            quad::bind(&mut pass, recording.arena, destination);
        }
        for grid in sources.grids {
            grid.moved(placement.corner).draw(&mut pass, recording.arena, destination, &self.white);
        }
        quad::draw(&mut pass, recording.arena, &quads, &self.white);
    }

    fn pipeline(&self, gpu: &Gpu, variant: Variant) -> wgpu::RenderPipeline {
        let mut groups = vec![&self.layouts.uniform, &self.layouts.image, &self.marks_layout];
        groups.extend(self.sums_layout.as_ref().filter(|_| variant.has_specks));
        InstancedQuads {
            module: &self.module,
            fragment_entry: if variant.has_specks { "composite_with_specks" } else { "composite" },
            switches: &[
                ("HAS_TILES", variant.has_tiles),
                ("IS_SMOOTH", variant.is_smooth),
                ("IS_COLORED", variant.is_colored),
            ],
            stride: quad::STRIDE,
            buffers: &[&quad::ATTRIBUTES],
            groups: &groups,
            format: variant.format,
            is_blended: variant.is_blended,
        }
        .pipeline(gpu)
    }
}
