//! A scene to a texture, by wgpu. The window, the PNG, the tests and the benchmarks all call [`SceneRenderer::draw`].
//!
//! Symbols are blended into a floating-point texture (`marks`, `specks`), which `compose` lays between the
//! painted base map and lettering. Buffers and textures are kept from one frame to the next.

#[cfg(any(feature = "cli", feature = "viewer"))]
pub mod blit;
mod compose;
mod context;
mod hidden;
mod marks;
mod readback;
mod specks;
#[cfg(feature = "cli")]
mod stopwatch;
#[cfg(test)]
mod tests;
mod toolkit;

pub use context::Gpu;
pub use readback::Readback;
#[cfg(feature = "cli")]
pub use stopwatch::Stopwatch;

use crate::cpu;
use crate::scene::{Group, Mark, Region, Scene, bounds_of};
use compose::{Compose, Contents};
use marks::Marks;
use specks::Specks;
use toolkit::{Surfaces, View};

/// The longest side that is drawn in one go.
const TILE_SIDE: u32 = 2048;

/// Where a region is drawn to.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub texture: &'a wgpu::Texture,
    /// Where the region's corner goes.
    pub corner: [u32; 2],
    /// Whether colours are left unmultiplied by alpha.
    pub is_straight: bool,
}

pub struct SceneRenderer {
    pub gpu: Gpu,
    marks: Marks,
    /// None on an adapter without compute shaders, where specks are drawn as marks.
    specks: Option<Specks>,
    compose: Compose,
    /// The most recently used last.
    surfaces: Vec<Surfaces>,
    painted: Vec<u8>,
}

impl SceneRenderer {
    pub fn new(gpu: Gpu) -> Self {
        let limits = gpu.device.limits();
        let can_compute =
            limits.max_compute_invocations_per_workgroup >= 256 && limits.max_storage_buffers_per_shader_stage >= 2;
        let specks = can_compute.then(|| Specks::new(&gpu));
        Self {
            marks: Marks::new(&gpu),
            specks,
            compose: Compose::new(&gpu),
            surfaces: Vec::new(),
            painted: Vec::new(),
            gpu,
        }
    }

    pub fn tile_side(&self) -> u32 {
        let limits = self.gpu.device.limits();
        let storage_bytes = if self.specks.is_some() { limits.max_storage_buffer_binding_size } else { u64::MAX };
        let by_bytes = (storage_bytes.min(limits.max_buffer_size) / 16).isqrt();
        1 << u64::from(TILE_SIDE.min(limits.max_texture_dimension_2d)).min(by_bytes).ilog2()
    }

    /// Submits the drawing of a region of the scene.
    pub fn draw(&mut self, scene: &Scene, region: Region, target: Target) {
        for tile in region.tiles([self.tile_side(); 2]) {
            let corner = [0, 1].map(|i| target.corner[i] + (tile.origin[i] - region.origin[i]) as u32);
            self.draw_tile(scene, tile, Target { corner, ..target });
        }
    }

    fn draw_tile(&mut self, scene: &Scene, region: Region, target: Target) {
        let surfaces = self.surfaces_for(region, scene);
        let area = region.rect().grown(1.0).scaled(1.0 / scene.ratio);
        let (mut is_first, mut specks_left) = (true, None);
        for (index, layer) in scene.layers.iter().enumerate() {
            let Some(clip) = Region::of(layer.clip, scene.ratio).within(region) else { continue };
            let view = View::new(region, clip, surfaces.size, scene.ratio);
            let as_marks =
                layer.specks.iter().take(if self.specks.is_none() { usize::MAX } else { 0 }).map(|speck| speck.mark());
            let mut hidden = hidden::among(&layer.marks, region, scene.ratio).into_iter();
            let marks = layer
                .marks
                .iter()
                .copied()
                .filter(|_| hidden.next() != Some(true))
                .chain(as_marks)
                .filter(|mark: &Mark| mark.bounds().meets(area));
            self.marks.draw(&self.gpu, marks, view, &surfaces.symbols, std::mem::take(&mut is_first));
            if let Some(specks) = &mut self.specks {
                let is_last = index + 1 == scene.layers.len();
                specks_left = specks.draw(&self.gpu, &layer.specks, area, view, &surfaces.symbols, is_last);
            }
        }
        if is_first {
            self.marks.draw(
                &self.gpu,
                std::iter::empty(),
                View::new(region, region, surfaces.size, 1.0),
                &surfaces.symbols,
                true,
            );
        }
        // The device is busy with the symbols while these are painted.
        let mut paint = |groups: &[Group], background, texture| {
            let is_seen = groups.iter().any(|group| bounds_of(&group.items).grown(4.0).meets(area));
            if is_seen {
                cpu::paint(groups, background, region, scene.ratio, &mut self.painted);
                toolkit::upload(&self.gpu, texture, region.size, &self.painted);
            }
            is_seen
        };
        let painted =
            [paint(&scene.under, Some(scene.background), &surfaces.under), paint(&scene.over, None, &surfaces.over)];
        let contents = Contents { painted, specks: specks_left, background: scene.background };
        self.compose.draw(&self.gpu, &surfaces, contents, region.size, target);
        self.surfaces.push(surfaces);
    }

    /// Textures a little larger than the region, so that the strips of a pan can share a few.
    fn surfaces_for(&mut self, region: Region, scene: &Scene) -> Surfaces {
        let size = region.size.map(|side| {
            if side <= 512 { side.next_power_of_two() } else { side.next_multiple_of(64) }.min(self.tile_side())
        });
        // Half floats round away a very faint layer on a strong one.
        let is_faint = scene.layers.iter().any(|layer| layer.marks.first().is_some_and(|mark| mark.fill.alpha < 0.04));
        let format = self.gpu.fine_format.filter(|_| is_faint).unwrap_or(wgpu::TextureFormat::Rgba16Float);
        if self.surfaces.len() > 12 {
            self.surfaces.remove(0);
        }
        match self.surfaces.iter().position(|kept| kept.size == size && kept.symbols.format() == format) {
            Some(index) => self.surfaces.remove(index),
            None => {
                // Resizing a window must not leave a trail of large textures.
                self.surfaces.retain(|kept| {
                    kept.size[0].min(kept.size[1]) <= 512
                        || size[0].min(size[1]) <= 512
                        || kept.size.contains(&TILE_SIDE)
                });
                Surfaces::new(&self.gpu, size, format)
            }
        }
    }
}
