//! Draws a region of any size tile by tile, and brings its pixels back.

use super::compositor::{Compositor, Target};
use super::context::{Gpu, failed};
use super::draw_data::{DrawData, Redraw};
use super::toolkit;
use glam::UVec2;
use roundel_core::error::Result;
use roundel_core::scene::{Region, Scene};
use std::sync::Arc;

/// The longest side that is drawn in one go, which bounds the memory that a poster takes.
const TILE_SIDE: u32 = 2048;

pub struct Readback {
    compositor: Compositor,
    /// The last that was drawn of each part of a picture that fits in one tile. It keeps the base map on the device for
    /// the next frame of an animation.
    kept: Vec<(Region, DrawData)>,
}

impl Readback {
    pub fn new(gpu: &Gpu) -> Self {
        Self { compositor: Compositor::with_strips(gpu, false), kept: Vec::new() }
    }

    pub fn gpu(&self) -> &Gpu {
        self.compositor.gpu()
    }

    /// The region as RGBA with straight alpha.
    pub fn pixels(&mut self, scene: &Arc<Scene>, region: Region) -> Result<Vec<u8>> {
        let gpu = self.gpu().clone();
        let limits = gpu.device.limits();
        let by_bytes = (limits.max_buffer_size / 16).isqrt().min(TILE_SIDE.into()) as u32;
        let side = by_bytes.min(limits.max_texture_dimension_2d);
        let (size, is_kept) = (region.size.min(UVec2::splat(side)), scene.region().size.max_element() <= side);
        let texture = toolkit::texture(&gpu, "picture", size, wgpu::TextureFormat::Rgba8Unorm);
        let mut pixels = vec![0; 4 * region.pixels()];
        for tile in region.tiles(size) {
            let data = self.compositor.uploader().upload_within(scene, tile.rect().scaled(1.0 / scene.ratio));
            let target = Target { texture: &texture, region: tile, is_straight: true };
            self.compositor.draw(Redraw::new(&data, scene.camera), target, |_| {});
            let corner = (tile.origin - region.origin).as_uvec2();
            let rows = pixels.chunks_mut(4 * region.size.x as usize).skip(corner.y as usize);
            read(&gpu, &texture, tile.size, rows.map(|row| &mut row[4 * corner.x as usize..]))?;
            self.kept.retain(|(earlier, _)| is_kept && earlier.within(tile).is_none());
            self.kept.extend(is_kept.then_some((tile, data)));
        }
        Ok(pixels)
    }
}

/// Copies the texture's top left corner, of that size, to the starts of the rows.
pub fn read<'a>(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    size: UVec2,
    rows: impl Iterator<Item = &'a mut [u8]>,
) -> Result<()> {
    let length = 4 * size.x as usize;
    let stride = (4 * size.x).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = toolkit::buffer(gpu, "readback", u64::from(stride * size.y), wgpu::BufferUsages::MAP_READ);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
    let mut encoder = gpu.encoder("readback");
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, toolkit::extent(size));
    gpu.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., |_| {});
    gpu.finish()?;
    for (row, drawn) in rows.zip(buffer.get_mapped_range(..).map_err(failed)?.chunks(stride as usize)) {
        row[..length].copy_from_slice(&drawn[..length]);
    }
    Ok(())
}
