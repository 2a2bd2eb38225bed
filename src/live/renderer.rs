//! Drawing with a caller's own device.

use super::prepared_view::PreparedView;
use crate::gpu::{Compositor, DrawData, Gpu, Redraw, Target, Uploader};
use crate::map::Map;
use glam::UVec2;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Camera;
use roundel_core::scene::Region;
use std::sync::Arc;
use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgb10a2Unorm, Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float};

/// Draws maps into textures of your own wgpu device. Keep it between redraws: it holds pipelines and buffers.
pub struct Renderer {
    compositor: Compositor,
    /// Of the map that `draw` was last given.
    last: Option<DrawData>,
}

impl Renderer {
    /// Any device will do; roundel works within its limits and features.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self { compositor: Compositor::new(&Gpu::borrowed(device.clone(), queue.clone())), last: None }
    }

    /// Submits the drawing of the map to the texture's top left corner, with colours multiplied by alpha.
    /// The texture must be a plain 2D render attachment in an RGBA or BGRA format.
    pub fn draw(&mut self, map: &Map, texture: &wgpu::Texture) -> Result<()> {
        let scene = map.whole_scene()?;
        self.last.take_if(|last| !Arc::ptr_eq(&last.scene, scene));
        let data = self.last.get_or_insert_with(|| self.compositor.uploader().upload(scene));
        draw_to(&mut self.compositor, Redraw::new(data, map.camera()), texture)
    }

    /// What prepares maps for [`draw_at`](Self::draw_at), on any thread.
    pub fn uploader(&self) -> Uploader {
        self.compositor.uploader().clone()
    }

    /// As [`draw`](Self::draw), but from any camera, and with next to nothing to upload.
    ///
    /// Symbols move and keep their size, so the legend stays true. They are not merged again, and end at the
    /// map's margin: unless the view [`serves`](PreparedView::serves) the camera, prepare [`Map::with_camera`].
    pub fn draw_at(&mut self, view: &PreparedView, camera: Camera, texture: &wgpu::Texture) -> Result<()> {
        if !view.uploader.is_clone_of(self.compositor.uploader()) {
            return Err(Error::usage("the view was prepared for another renderer; use this one's uploader"));
        }
        view.tiles_loaded.clone()?;
        draw_to(&mut self.compositor, Redraw::new(&view.draw_data, camera), texture)
    }
}

fn draw_to(compositor: &mut Compositor, redraw: Redraw, texture: &wgpu::Texture) -> Result<()> {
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
        redraw.data.scene.region().within(Region::sized(UVec2::new(texture.width(), texture.height())))
    {
        compositor.draw(redraw, Target { texture, region, is_straight: false }, |_| {});
    }
    Ok(())
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}
