//! One view of some points, with its symbols placed.

use super::data::MapData;
use super::open_input::OpenInput;
use super::request::{MARGIN_PX, ViewRequest};
use glam::DVec2;
use roundel_core::compose::{Composed, Grown, Growth, LayerBuilder, SceneBuilder, ShadingBuilder, SymbolIndex};
use roundel_core::error::Result;
use roundel_core::geo::Camera;
use roundel_core::ground::{TileRequest, TileView};
use roundel_core::parallel::on_the_pool;
use roundel_core::place::{PlacedLayer, Selector, StaleTest, place_layers};
use roundel_core::plan::PagePlan;
use roundel_core::scene::Scene;
use roundel_io::tiles::TileStore;
use std::sync::{Arc, OnceLock};

/// One view of some points, read, scaled and merged. Making one needs no GPU.
///
/// With a `time` it has several [frames](Self::frame), which share its view and its scales.
pub struct Map {
    pub(crate) request: ViewRequest,
    /// Its selected rows, and before those any that a matrix shows behind them.
    layers: Vec<PlacedLayer>,
    /// The same view of each of its other layers, the lowest first.
    pub(crate) others: Vec<Arc<Map>>,
    /// Where to read its rows again, if it may have only those of its own view.
    pub(super) streamed_from: Option<Arc<OpenInput>>,
    /// Those of a base map of tiles, once they have been waited for.
    pub(super) tiles: OnceLock<Arc<TileView>>,
    /// With the indices of the annotations that it lacks.
    scene: OnceLock<(Arc<Scene>, Vec<usize>)>,
    pub(super) symbol_index: OnceLock<SymbolIndex>,
}

impl Map {
    /// It has no symbols if the work went stale meanwhile.
    pub(crate) fn placed(request: ViewRequest, selector: &mut Selector, is_stale: &StaleTest) -> Self {
        let count = request.data.others.len();
        let mut requests = Vec::from_iter((0..count).map(|index| request.of_other(index)));
        requests.push(request);
        let placed = place_layers(count + 1, |index, max_value| {
            let selector = if index == count { &mut *selector } else { &mut selector.others(count)[index] };
            let request = &requests[index];
            ViewRequest { max_value: max_value.or(request.max_value), ..request.clone() }.place(selector, is_stale)
        });
        let mut maps =
            Vec::from_iter(requests.into_iter().zip(placed).map(|(request, layers)| Self::bare(request, layers)));
        let lead = maps.remove(count);
        Self { others: maps.into_iter().map(Arc::new).collect(), ..lead }
    }

    fn bare(request: ViewRequest, layers: Vec<PlacedLayer>) -> Self {
        let (others, streamed_from, tiles, scene, symbol_index) = Default::default();
        Self { request, layers, others, streamed_from, tiles, scene, symbol_index }
    }

    /// The same symbols on another page, whose viewports are of the same size. Nothing else may hold its layers.
    fn on_page(self, page: &PagePlan) -> Self {
        let data = self.data().with_page(page);
        let moved =
            |map: Self, data: &Arc<MapData>| Self::bare(ViewRequest { data: data.clone(), ..map.request }, map.layers);
        let (mut lead, mut others) = (self, Vec::new());
        for (other, data) in std::mem::take(&mut lead.others).into_iter().zip(&data.others) {
            others.push(Arc::new(moved(Arc::into_inner(other).expect("a map that is still being made"), data)));
        }
        Self { others, ..moved(lead, &data) }
    }

    /// Where the height is `auto`, with a strip for whatever would else lie on the symbols. Those stay as they are.
    pub(super) fn with_room_for_lettering(mut self) -> Self {
        let asked = &self.data().spec.page;
        if !asked.has_auto_height || !self.page().layout.has_text {
            return self;
        }
        let indexes = Vec::from_iter(self.data().members().map(|data| &**data.index()));
        let growth = Growth { builder: self.scene_builder(), indexes, may_move_legend: asked.legend_corner.is_none() };
        let Grown { page, composed } = growth.grown();
        if let Some(page) = page {
            self = self.on_page(&page);
        }
        // Tiles may be missing from it.
        if let Some(composed) = composed.filter(|_| self.tile_store().is_none()) {
            self.scene.get_or_init(|| (Arc::new(composed.scene), composed.left_out));
        }
        self
    }

    /// Itself and its other layers, the lowest first.
    pub(crate) fn members(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (below, above) = self.others.split_at(self.data().layer_index.min(self.others.len()));
        below.iter().map(Arc::as_ref).chain([self]).chain(above.iter().map(Arc::as_ref))
    }

    /// The `max_value` of each layer.
    pub(crate) fn scales(&self) -> Vec<f64> {
        self.members().map(Self::max_value).collect()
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
        let (max_value, other_scales) = (self.top().plan.placing.given_max_value, Vec::new());
        let request = ViewRequest { camera, max_value, other_scales, margin_px: MARGIN_PX, ..self.request.clone() };
        if camera.zoom == self.camera().zoom { request.at_scales(&self.scales()) } else { request }
    }

    /// The value drawn at [`max_radius`](Self::max_radius). Given as a setting, it makes the same picture.
    ///
    /// Of several layers, this and the radii are those of the one with a `time`, or else of the topmost with symbols.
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
        let (data, window) = (self.data(), self.request.selection.window);
        let at_hand = || Some(Arc::new(self.tile_store()?.view(self.tile_request())));
        SceneBuilder {
            plan: &data.plan,
            layers: self.members().map(|map| (&map.layers[..], &map.request.selection)).collect(),
            lead: data.layer_index,
            basemap: data.scene_basemap(self.tiles.get().cloned().or_else(at_hand), window),
            overlays: self.shading_builder().shadings(true),
            margin_px: self.request.margin_px,
            has_tags: false,
        }
    }

    pub(crate) fn shading_builder(&self) -> ShadingBuilder<'_> {
        self.data().shading_builder(self.request.selection.window)
    }

    pub(crate) fn tile_store(&self) -> Option<&TileStore> {
        self.data().basemap()?.tiles()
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
        self.scene_and_left_out().map(|(scene, _)| scene)
    }

    /// With the indices of the annotations that it lacks.
    pub(super) fn scene_and_left_out(&self) -> Result<&(Arc<Scene>, Vec<usize>)> {
        self.load_tiles()?;
        Ok(self.scene.get_or_init(|| {
            let Composed { scene, left_out, .. } = self.scene_builder().build();
            (Arc::new(scene), left_out)
        }))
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
