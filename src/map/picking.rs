//! The symbol under a pixel.

use super::view::Map;
use glam::DVec2;
use roundel_core::compose::{LayerBuilder, SymbolIndex};
use roundel_core::geo::Camera;
use roundel_core::symbol::Symbol;

impl Map {
    /// The topmost symbol that covers a point, or else the nearest whose centre is within four pixels.
    ///
    /// The point is in output pixels from the top left, as [`Symbol::px`] and [`Symbol::py`] are. The camera is
    /// [`camera`](Self::camera), unless the map is drawn from another. A map of several frames is searched in the one
    /// that its [`image`](Self::image) shows.
    ///
    /// ```
    /// use roundel::{Input, Map, Settings};
    ///
    /// let map = Map::new(&Input::world_cities(), &Settings::default())?;
    /// let largest = map.symbols().remove(0);
    /// assert_eq!(map.symbol_at(map.camera(), [largest.px, largest.py]), Some(largest));
    /// # Ok::<(), roundel::Error>(())
    /// ```
    pub fn symbol_at(&self, camera: Camera, px: [f64; 2]) -> Option<Symbol> {
        let (page, px) = (self.page(), DVec2::from(px) / self.page().ratio);
        let layers = Vec::from_iter(self.members().map(|map| (map.top(), map.symbol_index())));
        let (layer, bubble) = SymbolIndex::pick_topmost(page, &layers, camera, px)?;
        let center_px = camera.px_from_world(page.layout.panel_at(px)?.1, bubble.center);
        let mut symbol = bubble.symbol(center_px, page.ratio, layers[layer].0);
        symbol.time = self.time();
        Some(symbol)
    }

    fn symbol_index(&self) -> &SymbolIndex {
        self.symbol_index.get().unwrap_or_else(|| {
            // Outside the lock: a thread that waits for the pool meanwhile may be handed another caller of this.
            let of_panel = |facet| match self.top().plan.is_blended() {
                true => Vec::new(),
                false => LayerBuilder { margin_px: self.request.margin_px, ..self.layer_builder(facet) }.all_bubbles(),
            };
            let index = SymbolIndex::new(self.top(), (0..self.page().layout.viewports.len()).map(of_panel).collect());
            self.symbol_index.get_or_init(|| index)
        })
    }
}
