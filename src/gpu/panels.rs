//! Draws the symbols and the base map of a region: marks, specks, and the composite of both.

use super::arena::Recording;
use super::composite::{CompositePass, MarkTexture, Placement, Sources};
use super::context::Gpu;
use super::draw_data::{Redraw, Uploader};
use super::marks::MarkPass;
use super::quad::Quad;
use super::specks::SpeckPass;
use super::tiles::TileCache;
use super::toolkit::{self, Image};
use super::view::View;
use glam::UVec2;
use roundel_core::scene::Region;
use std::sync::Arc;
use wgpu::TextureFormat;

/// A region no thicker than this gets a thin texture, since clearing a whole one would cost more than drawing it.
const THIN_PX: u32 = 128;

pub struct PanelRenderer {
    marks: MarkPass,
    specks: Option<SpeckPass>,
    composite: CompositePass,
    tiles: Arc<TileCache>,
    /// The size of the target that the textures and sums below were made for.
    target_size: UVec2,
    /// At most a whole one and a thin one each way.
    mark_textures: Vec<MarkTexture>,
}

impl PanelRenderer {
    pub fn new(uploader: &Uploader, white: &Image) -> Self {
        let Uploader { gpu, layouts, tiles, .. } = uploader;
        let specks = SpeckPass::new(gpu, layouts);
        Self {
            marks: MarkPass::new(gpu, layouts),
            composite: CompositePass::new(gpu, layouts, specks.as_ref().map(|specks| specks.readable.clone()), white),
            specks,
            tiles: tiles.clone(),
            target_size: UVec2::ZERO,
            mark_textures: Vec::new(),
        }
    }

    /// Lets go of all that was made for a target of another size.
    pub fn fit(&mut self, target_size: UVec2) {
        if self.target_size != target_size {
            self.target_size = target_size;
            self.mark_textures.clear();
            self.specks.iter_mut().for_each(|specks| specks.kept = None);
        }
    }

    /// The region is no larger than the target. Where a grid lies under a panel, its background is left clear.
    pub fn draw(&mut self, recording: &mut Recording, redraw: Redraw, region: Region, mut placement: Placement) {
        let mut rows = region.size.y;
        if let Some(color) = redraw.data.speck_color {
            let row_bytes = u64::from(region.size.x) * color.bytes_per_pixel();
            rows = (toolkit::max_storage_bytes(recording.gpu) / row_bytes).min(rows.into()) as u32;
        }
        for band in region.tiles(region.size.with_y(rows.max(1))) {
            self.draw_band(
                recording,
                redraw,
                band,
                Placement { corner: placement.corner + band.origin - region.origin, ..placement },
            );
            placement.clear = None;
        }
    }

    fn draw_band(&mut self, recording: &mut Recording, redraw: Redraw, band: Region, placement: Placement) {
        let Redraw { data, camera, moment } = redraw;
        let scene = &data.scene;
        let format = recording.gpu.fine_format.filter(|_| data.is_faint).unwrap_or(TextureFormat::Rgba16Float);
        let slot = self.mark_texture(recording.gpu, band.size, format);
        let marks = &self.mark_textures[slot];
        let texture_size = toolkit::size_of_texture(&marks.texture);

        let (mut grids, mut basemap, mut specks) = (Vec::new(), Vec::new(), Vec::new());
        let mut pass = recording.render_pass("marks", &marks.texture, Some([0.0; 4]));
        for (index, (panel, uploaded)) in scene.panels.iter().zip(&data.panels).enumerate() {
            let Some(view) = View::new(scene, panel, camera, band, texture_size) else { continue };
            let mut skipped = 0;
            if let Some(moment) = moment {
                let mut moving = view;
                moving.progress = moment.progress;
                moving.opacity = moment.opacity;
                self.marks.draw(&mut pass, recording.arena, format, &moment.panels[index].marks, moving, 0);
                skipped = moment.panels[index].replaced;
            }
            self.marks.draw(&mut pass, recording.arena, format, &uploaded.marks, view, skipped);
            specks.push((&uploaded.specks, view));
            if scene.has_grid() {
                basemap.push(Quad::plain(view.clip().rect(), [0.0; 4]));
            } else {
                let (block, region) = (uploaded.tiles.as_ref(), view.clip().moved(band.origin));
                let (grid, quads) = self.tiles.cover(scene, block, camera, panel.viewport, region);
                grids.extend(grid.map(|grid| grid.moved(-band.origin)));
                basemap.extend(quads.into_iter().map(|quad| quad.moved(-band.origin)));
            }
        }
        drop(pass);

        let mut sums = None;
        if let (Some(speck_pass), Some(color)) = (&mut self.specks, data.speck_color) {
            sums = Some((speck_pass.accumulate(recording, &specks, band.size, color), color));
        }
        self.composite.draw(recording, Sources { grids, basemap, marks, specks: sums, width: band.size.x }, placement);
    }

    /// The index of a texture that is large enough.
    fn mark_texture(&mut self, gpu: &Gpu, needed: UVec2, format: TextureFormat) -> usize {
        let mut size = self.target_size;
        if needed.y <= THIN_PX {
            size.y = size.y.min(THIN_PX);
        } else if needed.x <= THIN_PX {
            size.x = size.x.min(THIN_PX);
        }
        self.mark_textures.retain(|kept| kept.texture.format() == format);
        let kept = self.mark_textures.iter().position(|kept| toolkit::size_of_texture(&kept.texture) == size);
        kept.unwrap_or_else(|| {
            self.mark_textures.push(self.composite.mark_texture(gpu, size, format));
            self.mark_textures.len() - 1
        })
    }
}
