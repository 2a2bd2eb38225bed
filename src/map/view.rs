//! One view of some points, with its symbols placed.

use super::data::MapData;
use super::open_input::OpenInput;
use super::request::{MARGIN_PX, ViewRequest};
use glam::DVec2;
use roundel_core::compose::{LayerBuilder, SceneBuilder, SymbolIndex};
use roundel_core::error::Result;
use roundel_core::geo::Camera;
use roundel_core::ground::{TileRequest, TileView};
use roundel_core::parallel::on_the_pool;
use roundel_core::place::{PlacedLayer, Selector, StaleTest};
use roundel_core::plan::PagePlan;
use roundel_core::scene::Scene;
use roundel_io::tiles::TileStore;
use std::sync::{Arc, OnceLock};

/// One view of some points, read, scaled and merged. Making one needs no GPU.
///
/// With a `time` it has several [frames](Self::frame), which share its view and its scales.
pub struct Map {
    pub(crate) request: ViewRequest,
    /// The lowest first.
    layers: Vec<PlacedLayer>,
    /// Where to read another view from, if its rows may lack those for one.
    pub(super) streamed_from: Option<Arc<OpenInput>>,
    /// Those of a base map of tiles, once they have been waited for.
    pub(super) tiles: OnceLock<Arc<TileView>>,
    scene: OnceLock<Arc<Scene>>,
    pub(super) symbol_index: OnceLock<SymbolIndex>,
}

impl Map {
    /// It has no symbols if the work went stale meanwhile.
    pub(crate) fn placed(request: ViewRequest, selector: &mut Selector, is_stale: &StaleTest) -> Self {
        let layers = request.place(selector, is_stale);
        Self {
            request,
            layers,
            streamed_from: None,
            tiles: OnceLock::new(),
            scene: OnceLock::new(),
            symbol_index: OnceLock::new(),
        }
    }

    pub(crate) fn of(request: ViewRequest) -> Self {
        on_the_pool(|| Self::placed(request, &mut Selector::default(), &|| false))
    }

    pub(crate) fn data(&self) -> &Arc<MapData> {
        &self.request.data
    }

    pub(crate) fn page(&self) -> &PagePlan {
        &self.data().plan.page
    }

    /// The layer of the rows in its window and its brushes.
    pub(crate) fn top(&self) -> &PlacedLayer {
        self.layers.last().expect("a map has a layer")
    }

    /// The view that the map was made for.
    pub fn camera(&self) -> Camera {
        self.request.camera
    }

    /// The camera after a zoom that keeps the place under a point still. The point is in pixels from the
    /// picture's top left, before the pixel ratio. A factor above 1 zooms in.
    pub fn zoomed(&self, camera: Camera, factor: f64, about_px: [f64; 2]) -> Camera {
        let about_px = DVec2::from(about_px);
        let is_sound = factor > 0.0 && about_px.is_finite();
        if is_sound { self.data().plan.zoomed(camera, camera.zoom * factor, about_px) } else { camera }
    }

    /// A pan keeps the scale.
    pub(crate) fn request_for(&self, camera: Camera) -> ViewRequest {
        let kept = (camera.zoom == self.camera().zoom).then(|| self.max_value());
        let max_value = kept.or(self.top().plan.placing.given_max_value);
        ViewRequest { camera, max_value, margin_px: MARGIN_PX, ..self.request.clone() }
    }

    /// The value drawn at [`max_radius`](Self::max_radius). Given as a setting, it makes the same picture.
    pub fn max_value(&self) -> f64 {
        self.top().rules.scale.max_value
    }

    /// The radius of [`max_value`](Self::max_value), before the pixel ratio.
    pub fn max_radius(&self) -> f64 {
        self.top().rules.scale.max_radius
    }

    /// The radius that smaller symbols are enlarged to, before the pixel ratio.
    pub fn min_radius(&self) -> f64 {
        self.top().rules.scale.min_radius
    }

    /// The least space between merged symbols, before the pixel ratio.
    pub fn gap(&self) -> f64 {
        self.top().rules.gap_px
    }

    /// The picture's width and height in output pixels.
    pub fn size(&self) -> [u32; 2] {
        self.page().output_px()
    }

    /// Of its top layer in one panel, without the margin.
    pub(crate) fn layer_builder(&self, facet: usize) -> LayerBuilder<'_> {
        LayerBuilder { page: self.page(), placed: self.top(), facet, margin_px: 0.0 }
    }

    /// With the tiles that have been waited for, or else with those at hand.
    pub(crate) fn scene_builder(&self) -> SceneBuilder<'_> {
        let (plan, margin_px) = (&self.data().plan, self.request.margin_px);
        let at_hand = || Some(Arc::new(self.tile_store()?.view(self.tile_request())));
        let basemap = self
            .data()
            .basemap
            .clone()
            .map(|source| plan.scene_basemap(source, self.tiles.get().cloned().or_else(at_hand)));
        SceneBuilder { plan, layers: &self.layers, selection: &self.request.selection, basemap, margin_px }
    }

    pub(crate) fn tile_store(&self) -> Option<&TileStore> {
        self.data().basemap.as_ref()?.tiles()
    }

    fn tile_request(&self) -> TileRequest {
        self.page().tile_request(self.camera(), self.request.margin_px)
    }

    /// Waits for the base map's tiles, if it has any.
    pub(crate) fn load_tiles(&self) -> Result<()> {
        if let Some(store) = self.tile_store().filter(|_| self.tiles.get().is_none()) {
            let view = store.load(self.tile_request())?;
            self.tiles.get_or_init(|| Arc::new(view));
        }
        Ok(())
    }

    /// With no hole in its base map.
    pub(crate) fn whole_scene(&self) -> Result<&Arc<Scene>> {
        self.load_tiles()?;
        Ok(self.scene.get_or_init(|| Arc::new(self.scene_builder().build().0)))
    }
}

impl std::fmt::Debug for Map {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Map")
            .field("rows", &self.data().rows.table.stats.rows)
            .field("max_value", &self.max_value())
            .finish_non_exhaustive()
    }
}
