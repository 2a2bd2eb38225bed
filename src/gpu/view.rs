//! The camera uniform, which places a panel's instances in a region of the picture.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};
use roundel_core::geo::Camera;
use roundel_core::rect::Rect;
use roundel_core::scene::{Panel, Region, Scene};

/// The twin of `View` in shaders/view.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct View {
    offset: Vec2,
    scale: f32,
    ratio: f32,
    size: Vec2,
    clip_min: Vec2,
    clip_max: Vec2,
    pub progress: f32,
    pub opacity: f32,
    pub first: u32,
    pub count: u32,
    pub stride: u32,
}

impl View {
    /// `None` if the panel's panel lies outside the region. The region's corner is that of a texture of that size.
    pub fn new(scene: &Scene, panel: &Panel, camera: Camera, region: Region, texture_size: UVec2) -> Option<Self> {
        let clip = Region::of(panel.viewport, scene.ratio).within(region)?.moved(-region.origin).rect();
        // The large numbers cancel here, in double precision, and the device gets only what is left.
        let picture_from_panel = camera.px_from_px_of(scene.camera, panel.viewport);
        Some(Self {
            offset: (picture_from_panel.translation * scene.ratio - region.origin.as_dvec2()).as_vec2(),
            scale: (picture_from_panel.matrix2.x_axis.x * scene.ratio) as f32,
            ratio: scene.ratio as f32,
            size: texture_size.as_vec2(),
            clip_min: clip.min.as_vec2(),
            clip_max: clip.max.as_vec2(),
            opacity: 1.0,
            stride: region.size.x,
            ..Self::zeroed()
        })
    }

    /// Whether symbols with centres within these bounds, and reaching that far from them, may ink the clip.
    #[inline]
    pub fn may_show(&self, min: Vec2, max: Vec2, reach_px: f32) -> bool {
        /// Antialiasing, and the spread of a speck that stands for several.
        const MARGIN: f32 = 3.5;
        let reach = reach_px * self.ratio + MARGIN;
        let starts_before = (min * self.scale + self.offset - reach).cmplt(self.clip_max);
        let ends_after = (max * self.scale + self.offset + reach).cmpgt(self.clip_min);
        (starts_before & ends_after).all()
    }

    pub fn clip(&self) -> Region {
        Region::of(Rect { min: self.clip_min.as_dvec2(), max: self.clip_max.as_dvec2() }, 1.0)
    }
}
