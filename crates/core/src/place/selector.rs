//! Selects the rows of a view before they are placed, and keeps both for the next view.

use super::placed_layer::PlacedLayer;
use super::placer::Placer;
use super::request::PlaceRequest;
use super::shared_scale;
use super::unmerged::{FitCache, UnmergedPlacer};
use crate::color::Color;
use crate::index::Index;
use crate::merge::Merged;
use crate::plan::{Method, Unmerged};
use crate::rect::Rect;
use crate::select::Selection;
use std::sync::Arc;

#[derive(Default)]
pub struct Selector {
    selected: Option<Selected>,
    /// The rows that a matrix shows behind its brushes.
    context: Option<Selected>,
    /// Those of a map's other layers.
    others: Vec<Selector>,
}

/// It serves for as long as `whole` and `selection` are those that are asked for.
struct Selected {
    whole: Arc<Index>,
    selection: Selection,
    index: Arc<Index>,
    placer: Placer,
    unmerged: UnmergedPlacer,
}

impl Selector {
    /// One for each of so many other layers.
    pub fn others(&mut self, count: usize) -> &mut [Self] {
        self.others.resize_with(count, Self::default);
        &mut self.others
    }

    /// The layer of the selected rows. Under it, a brushed matrix has one of all its rows in `context_color`.
    pub fn place(
        &mut self,
        mut request: PlaceRequest,
        selection: &Selection,
        fits: &FitCache,
        context_color: Color,
    ) -> Vec<PlacedLayer> {
        for kept in [&mut self.selected, &mut self.context] {
            kept.take_if(|kept| !Arc::ptr_eq(&kept.whole, request.index));
        }
        if let Method::Unmerged(how) = request.plan.placing.method {
            return vec![placed_unmerged(selected(&mut self.selected, request, selection), request, how, fits)];
        }
        if request.plan.is_areas {
            // It has no symbols, and so needs no scale and no selection.
            let unselected = PlaceRequest { max_value: Some(1.0), ..request };
            return vec![placed(&mut self.selected, unselected, &Selection::default())];
        } else if request.max_value.is_none() && !selection.is_everything() {
            request.max_value = Some(shared_scale::max_value(request, selection.window));
        }

        let mut layers = Vec::new();
        if request.index.is_matrix() && !selection.brushes.is_empty() {
            let (plan, unbrushed) =
                (Arc::new(request.plan.paled(context_color)), Selection::of_window(selection.window));
            layers.push(placed(&mut self.context, PlaceRequest { plan: &plan, ..request }, &unbrushed));
        }
        layers.push(placed(&mut self.selected, request, selection));
        layers
    }
}

fn placed(kept: &mut Option<Selected>, request: PlaceRequest, selection: &Selection) -> PlacedLayer {
    let Selected { index, placer, .. } = selected(kept, request, selection);
    placer.place(PlaceRequest { index, ..request })
}

fn placed_unmerged(selected: &mut Selected, request: PlaceRequest, how: Unmerged, fits: &FitCache) -> PlacedLayer {
    let Selected { selection, index, unmerged, .. } = selected;
    let (fit, camera) = (fits.fit(request, how, selection.window), request.camera);
    let mut rules = fit.as_ref().map_or_else(|| request.rules(None), |fit| fit.rules(request, camera.zoom));
    rules.scale.max_value = request.max_value.unwrap_or(rules.scale.max_value);
    let sound = fit.as_ref().filter(|fit| fit.refusal.is_none());
    let merged = sound.and_then(|fit| unmerged.place(PlaceRequest { index, ..request }, how, fit, selection, &rules));
    let merged = merged.unwrap_or_else(|| vec![Merged::default(); index.sets.len()]);
    PlacedLayer { plan: request.plan.clone(), index: index.clone(), camera, rules, merged, looked_at: Rect::EMPTY, fit }
}

fn selected<'a>(kept: &'a mut Option<Selected>, request: PlaceRequest, selection: &Selection) -> &'a mut Selected {
    kept.take_if(|kept| kept.selection != *selection);
    kept.get_or_insert_with(|| Selected {
        whole: request.index.clone(),
        selection: selection.clone(),
        index: request.index.selected(selection),
        placer: Placer::default(),
        unmerged: UnmergedPlacer::default(),
    })
}
