//! Drawing with a caller's own device.

use super::Map;
use crate::error::{Error, Result};
use crate::gpu::{self, Gpu, Target};
use crate::scene::Region;
use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgb10a2Unorm, Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float};

/// Draws maps into textures of your own wgpu device. Keep it between frames: it holds pipelines and buffers.
pub struct Renderer(gpu::SceneRenderer);

impl Renderer {
    /// Any device will do; roundel works within its limits and features.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self(gpu::SceneRenderer::new(Gpu::borrowed(device.clone(), queue.clone())))
    }

    /// Submits the drawing of the map to the texture's top left corner, with colours multiplied by alpha.
    /// The texture must be a plain 2D render attachment in an RGBA or BGRA format.
    pub fn draw(&mut self, map: &Map, texture: &wgpu::Texture) -> Result<()> {
        let formats = [Rgba8Unorm, Rgba8UnormSrgb, Bgra8Unorm, Bgra8UnormSrgb, Rgb10a2Unorm, Rgba16Float];
        let is_plain = [texture.sample_count(), texture.mip_level_count(), texture.depth_or_array_layers()] == [1; 3];
        if !(is_plain
            && formats.contains(&texture.format())
            && texture.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT))
        {
            return Err(Error::usage(format!(
                "the texture must be a render attachment with one sample, level and layer, in one of {formats:?}"
            )));
        }
        if let Some(region) =
            map.scene().region().within(Region { origin: [0; 2], size: [texture.width(), texture.height()] })
        {
            self.0.draw(map.scene(), region, Target { texture, corner: [0; 2], is_straight: false });
        }
        Ok(())
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}
