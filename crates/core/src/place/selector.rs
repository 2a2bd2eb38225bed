//! Selects the rows of a view before they are placed, and keeps both for the next view.

use super::placer::Placer;
use super::request::{PlaceRequest, PlacedLayer};
use super::shared_scale;
use crate::color::Color;
use crate::index::Index;
use crate::select::Selection;
use std::sync::Arc;

#[derive(Default)]
pub struct Selector {
    selected: Option<Selected>,
    /// The rows that a matrix shows behind its brushes.
    context: Option<Selected>,
}

/// It serves for as long as `whole` and `selection` are those that are asked for.
struct Selected {
    whole: Arc<Index>,
    selection: Selection,
    index: Arc<Index>,
    placer: Placer,
}

impl Selector {
    /// The layer of the selected rows. Under it, a brushed matrix has one of all its rows in `context_color`.
    pub fn place(
        &mut self,
        mut request: PlaceRequest,
        selection: &Selection,
        context_color: Color,
    ) -> Vec<PlacedLayer> {
        for kept in [&mut self.selected, &mut self.context] {
            kept.take_if(|kept| !Arc::ptr_eq(&kept.whole, request.index));
        }
        if request.max_value.is_none() && !selection.is_everything() {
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
    kept.take_if(|kept| kept.selection != *selection);
    let Selected { index, placer, .. } = kept.get_or_insert_with(|| Selected {
        whole: request.index.clone(),
        selection: selection.clone(),
        index: request.index.selected(selection),
        placer: Placer::default(),
    });
    placer.place(PlaceRequest { index, ..request })
}
