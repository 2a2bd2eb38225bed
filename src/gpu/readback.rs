//! Draws a region of any size tile by tile, and brings its pixels back.

use super::context::failed;
use super::{SceneRenderer, Target, toolkit};
use crate::error::Result;
use crate::scene::{Region, Scene};

pub struct Readback {
    pub renderer: SceneRenderer,
    texture: wgpu::Texture,
    buffer: wgpu::Buffer,
}

impl Readback {
    pub fn new(renderer: SceneRenderer) -> Self {
        let texture = toolkit::texture(&renderer.gpu, [1; 2], wgpu::TextureFormat::Rgba8Unorm);
        Self { texture, buffer: toolkit::buffer(&renderer.gpu, 256, wgpu::BufferUsages::MAP_READ), renderer }
    }

    /// The region as RGBA with straight alpha.
    pub fn pixels(&mut self, scene: &Scene, region: Region) -> Result<Vec<u8>> {
        let (gpu, side) = (self.renderer.gpu.clone(), self.renderer.tile_side());
        let size = region.size.map(|length| length.min(side));
        if self.texture.width() < size[0] || self.texture.height() < size[1] {
            self.texture = toolkit::texture(&gpu, size, wgpu::TextureFormat::Rgba8Unorm);
        }
        let mut pixels = vec![0; 4 * region.pixels()];
        for tile in region.tiles(size) {
            self.renderer.draw(scene, tile, Target { texture: &self.texture, corner: [0; 2], is_straight: true });
            let [left, top] = [0, 1].map(|i| (tile.origin[i] - region.origin[i]) as usize);
            let rows = pixels.chunks_mut(4 * region.size[0] as usize).skip(top).map(|row| &mut row[4 * left..]);
            self.read(&self.texture.clone(), tile.size, rows)?;
        }
        Ok(pixels)
    }

    /// Copies the texture's top left corner, of that size, to the starts of the rows.
    pub(super) fn read<'a>(
        &mut self,
        texture: &wgpu::Texture,
        size: [u32; 2],
        rows: impl Iterator<Item = &'a mut [u8]>,
    ) -> Result<()> {
        let (gpu, length) = (&self.renderer.gpu, 4 * size[0] as usize);
        let stride = (4 * size[0]).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = u64::from(stride * size[1]);
        toolkit::reserve(gpu, &mut self.buffer, bytes);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, toolkit::extent(size));
        gpu.queue.submit([encoder.finish()]);
        self.buffer.map_async(wgpu::MapMode::Read, ..bytes, |_| {});
        gpu.finish()?;
        for (row, drawn) in rows.zip(self.buffer.get_mapped_range(..bytes).map_err(failed)?.chunks(stride as usize)) {
            row[..length].copy_from_slice(&drawn[..length]);
        }
        self.buffer.unmap();
        Ok(())
    }
}
