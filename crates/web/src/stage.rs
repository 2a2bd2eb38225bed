//! The layers and the ground of a page, and one view of them.

use crate::layer_state::LayerState;
use roundel_core::compose::{Composed, Grown, Growth, SceneBuilder, ShadingBuilder, SymbolIndex};
use roundel_core::geo::Camera;
use roundel_core::ground::{Ground, Outlines};
use roundel_core::pack::Tiles;
use roundel_core::place::{PlaceRequest, PlacedLayer, place_layers};
use roundel_core::plan::{LayerPlan, Plan};
use roundel_core::scene::{Scene, Switch};
use roundel_core::select::{Selection, Window};
use std::sync::Arc;

/// How far beyond its viewport a single panel reaches, to be dragged into.
const MARGIN_PX: f64 = 128.0;

pub struct Stage {
    pub layers: Vec<LayerState>,
    pub lead: usize,
    pub outlines: Vec<Arc<[Outlines]>>,
    pub ground: Option<Arc<dyn Ground>>,
    pub tiles: Option<Tiles>,
    pub window: Option<Window>,
    pub off: Vec<Switch>,
}

/// Its symbols are placed.
pub struct View {
    /// With the layers that are switched off hidden.
    pub plan: Plan,
    pub camera: Camera,
    pub placed: Vec<Vec<PlacedLayer>>,
    selections: Vec<Selection>,
    /// Empty until it is composed.
    pub symbols: Vec<SymbolIndex>,
}

impl View {
    pub fn tops(&self) -> impl DoubleEndedIterator<Item = &PlacedLayer> + Clone {
        self.placed.iter().filter_map(|layers| layers.last())
    }

    pub fn scales(&self) -> Vec<f64> {
        self.tops().map(|layer| layer.rules.scale.max_value).collect()
    }

    pub fn margin_px(&self) -> f64 {
        margin_px(&self.plan)
    }
}

fn margin_px(plan: &Plan) -> f64 {
    if plan.page.layout.viewports.len() == 1 { MARGIN_PX } else { 0.0 }
}

impl Stage {
    /// Says whether any layer's rows have changed.
    pub fn switch_categories(&mut self, plan: &Plan) -> bool {
        let mut has_changed = false;
        for (state, layer) in self.layers.iter_mut().zip(&plan.layers) {
            let off = self.off.iter().filter(|it| it.layer == layer.number).filter_map(|it| it.category);
            has_changed |= state.switch_off(off.collect(), layer);
        }
        has_changed
    }

    /// `scales` are the layers' `max_value`, or empty if those are to be fitted.
    pub fn place(&mut self, plan: &Plan, camera: Camera, scales: &[f64]) -> View {
        let (mut plan, is_off) = (plan.clone(), |layer: usize| self.off.contains(&Switch { layer, category: None }));
        plan.outlines.iter_mut().for_each(|outline| outline.is_hidden = is_off(outline.number));
        for layer in plan.layers.iter_mut().filter(|layer| is_off(layer.number)) {
            *layer = Arc::new(LayerPlan { is_hidden: true, ..(**layer).clone() });
        }
        let of_layer =
            |state: &LayerState| Selection::of_window(self.window.filter(|_| state.packed.timeline.is_some()));
        let selections = Vec::from_iter(self.layers.iter().map(of_layer));
        let placed = place_layers(self.layers.len(), |index, shared| {
            let (state, layer) = (&mut self.layers[index], &plan.layers[index]);
            let request = PlaceRequest {
                plan: layer,
                index: &state.shown,
                viewport: plan.page.viewport(),
                camera,
                max_value: shared.or(scales.get(index).copied()).or(layer.placing.given_max_value),
                margin_px: margin_px(&plan),
                is_stale: &|| false,
            };
            state.selector.place(request, &selections[index], &state.fits, plan.page.theme.context)
        });
        View { plan, camera, placed, selections, symbols: Vec::new() }
    }

    pub fn shadings<'a>(&'a self, view: &'a View) -> ShadingBuilder<'a> {
        let layers = self.layers.iter().map(|layer| layer.data.clone()).collect();
        ShadingBuilder { plan: &view.plan, layers, outlines: &self.outlines, window: self.window }
    }

    /// `plan` hides no layer, so that the legend still lists those that are off.
    fn builder<'a>(&self, plan: &'a Plan, view: &'a View) -> SceneBuilder<'a> {
        let shadings = self.shadings(view);
        let tiles = self.tiles.as_ref().map(|tiles| Arc::new(tiles.view(plan.page.tile_request(view.camera, 0.0))));
        SceneBuilder {
            plan,
            layers: view.placed.iter().map(Vec::as_slice).zip(&view.selections).collect(),
            lead: self.lead,
            basemap: self.ground.clone().map(|ground| shadings.basemap(ground, tiles)),
            overlays: shadings.shadings(true),
            margin_px: view.margin_px(),
            has_tags: false,
        }
    }

    pub fn compose(&self, plan: &Plan, view: &mut View) -> Scene {
        let composed = self.builder(plan, view).build();
        indexed(view, composed)
    }

    /// The same, with a strip added to the plan for whatever would lie on the symbols.
    pub fn compose_with_room(&self, plan: &mut Plan, view: &mut View, may_move_legend: bool) -> Scene {
        let indexes = self.layers.iter().map(|layer| &*layer.data.index).collect();
        let Grown { page, composed } = Growth { builder: self.builder(plan, view), indexes, may_move_legend }.grown();
        if let Some(page) = page {
            (view.plan.page, plan.page) = (page.clone(), page);
        }
        match composed {
            Some(composed) => indexed(view, composed),
            None => self.compose(plan, view),
        }
    }
}

fn indexed(view: &mut View, composed: Composed) -> Scene {
    view.symbols = view.tops().zip(composed.bubbles).map(|(layer, bubbles)| SymbolIndex::new(layer, bubbles)).collect();
    composed.scene
}
