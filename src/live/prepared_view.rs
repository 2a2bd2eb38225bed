//! A map whose scene is on the device.

#[cfg(feature = "viewer")]
use super::picker::Picker;
#[cfg(any(feature = "cli", feature = "viewer"))]
use crate::gpu::Redraw;
use crate::gpu::{DrawData, Uploader};
use crate::map::Map;
#[cfg(any(feature = "cli", feature = "viewer"))]
use crate::map::ViewRequest;
use roundel_core::compose::Composed;
#[cfg(any(feature = "cli", feature = "viewer"))]
use roundel_core::compose::ground_scene;
use roundel_core::error::Result;
use roundel_core::geo::Camera;
#[cfg(any(feature = "cli", feature = "viewer"))]
use roundel_core::ground::Ground;
#[cfg(any(feature = "cli", feature = "viewer"))]
use roundel_core::place::{Selector, StaleTest};
#[cfg(any(feature = "cli", feature = "viewer"))]
use roundel_core::scene::Panel;
use std::sync::Arc;

/// A map whose symbols, base map and lettering are on a device, for [`Renderer::draw_at`](crate::Renderer::draw_at).
/// Dropping it frees them.
pub struct PreparedView {
    pub(crate) map: Arc<Map>,
    pub(crate) draw_data: DrawData,
    pub(crate) uploader: Uploader,
    pub(crate) tiles_loaded: Result<()>,
    #[cfg(feature = "viewer")]
    pub(crate) symbols: Picker,
}

impl Uploader {
    /// Lays the map out, and queues its upload. It waits for any tiles of the base map; if one fails, so does drawing.
    pub fn prepare(&self, map: Map) -> PreparedView {
        let tiles_loaded = map.load_tiles();
        PreparedView { tiles_loaded, ..self.prepare_at_once(map) }
    }

    /// With whatever tiles are at hand.
    fn prepare_at_once(&self, map: Map) -> PreparedView {
        #[cfg_attr(not(feature = "viewer"), allow(unused_variables))]
        let Composed { scene, bubbles, .. } = map.scene_builder().build();
        let map = Arc::new(map);
        PreparedView {
            draw_data: self.upload(&Arc::new(scene)),
            uploader: self.clone(),
            tiles_loaded: Ok(()),
            #[cfg(feature = "viewer")]
            symbols: Picker::new(&map, bubbles),
            map,
        }
    }
}

impl PreparedView {
    /// The map that it shows.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Whether it is the true picture for that camera: at its own zoom, and no farther off than its margin.
    pub fn serves(&self, camera: Camera) -> bool {
        self.room_px(camera) >= 0.0
    }

    /// How far the camera can pan before it sees past the margin; negative if it does, or if it has zoomed.
    pub(crate) fn room_px(&self, camera: Camera) -> f64 {
        let made_for = self.map.camera();
        let moved_px = (camera.center - made_for.center).abs().max_element() * made_for.zoom;
        if camera.zoom == made_for.zoom { self.map.request.margin_px - moved_px } else { f64::NEG_INFINITY }
    }
}

#[cfg(any(feature = "cli", feature = "viewer"))]
impl PreparedView {
    /// `None` if the work went stale meanwhile. It does not wait for tiles.
    pub(crate) fn new(
        request: ViewRequest,
        selector: &mut Selector,
        uploader: &Uploader,
        is_stale: &StaleTest,
    ) -> Option<Self> {
        let (data, camera, margin_px) = (request.data.clone(), request.camera, request.margin_px);
        let window = request.selection.window;
        // Parts of a merge run on one core. Street tiles are left until later, when more of them may have arrived.
        let paint_ground = || {
            data.basemap().filter(|source| source.tiles().is_none() && !is_stale())?.prepare(camera);
            let basemap = data.scene_basemap(None, window)?;
            Some(uploader.paint_ground(&ground_scene(&data.plan, camera, basemap, margin_px)))
        };
        let (map, _ground) = rayon::join(|| Map::placed(request, selector, is_stale), paint_ground);
        (!is_stale()).then(|| uploader.prepare_at_once(map))
    }

    /// A pan is rounded to whole pixels, so that the base map stays sharp and small symbols do not shimmer.
    pub(crate) fn redraw(&self, camera: Camera) -> Redraw<'_> {
        let scene = &self.draw_data.scene;
        if camera.zoom != scene.camera.zoom {
            return Redraw::new(&self.draw_data, camera);
        }
        let shift = camera.px_from_px_of(scene.camera, scene.panels[0].viewport).translation;
        Redraw::new(&self.draw_data, scene.camera.panned((shift * scene.ratio).round() / scene.ratio))
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.draw_data.scene.panels.iter().map(Panel::symbol_count).sum()
    }
}

impl std::fmt::Debug for PreparedView {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PreparedView").field("map", &self.map).finish_non_exhaustive()
    }
}
