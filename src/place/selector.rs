//! Selects the rows of a view before they are symbolized, and keeps both for the next view.

use super::placer::{StaleTest, Symbolization, Symbolizer, ViewRequest};
use super::shared_scale;
use crate::map::MapData;
use crate::select::Selection;
use std::sync::Arc;

/// Serves one table. Its requests have all the rows.
#[derive(Default)]
pub struct Selector {
    selected: Option<Selected>,
    /// The rows that a matrix shows behind its brushes.
    context: Option<Selected>,
}

struct Selected {
    selection: Selection,
    data: Arc<MapData>,
    symbolizer: Symbolizer,
}

/// Some rows and their symbols.
pub struct Symbolized {
    pub data: Arc<MapData>,
    pub symbolization: Symbolization,
}

impl Selector {
    /// The selected rows, and in a brushed matrix also those that there would be without the brushes.
    pub fn symbolize(&mut self, request: &ViewRequest, is_stale: &StaleTest) -> (Symbolized, Option<Symbolized>) {
        let (selection, mut request) = (&request.style.selection, request.clone());
        if request.max_value.is_none() && !selection.is_everything() {
            request.max_value = Some(shared_scale::max_value(&request, is_stale));
        }
        let has_context = request.style.settings.is_matrix() && !selection.brushes.is_empty();
        let unbrushed = Selection { brushes: Vec::new(), ..selection.clone() };
        let context = has_context.then(|| symbolized(&mut self.context, &unbrushed, &request, is_stale));
        (symbolized(&mut self.selected, selection, &request, is_stale), context)
    }
}

fn symbolized(
    kept: &mut Option<Selected>,
    selection: &Selection,
    request: &ViewRequest,
    is_stale: &StaleTest,
) -> Symbolized {
    kept.take_if(|kept| kept.selection != *selection);
    let Selected { data, symbolizer, .. } = kept.get_or_insert_with(|| Selected {
        selection: selection.clone(),
        data: request.data.selected(selection),
        symbolizer: Symbolizer::default(),
    });
    let symbolization = symbolizer.symbolize(&ViewRequest { data: data.clone(), ..request.clone() }, is_stale);
    Symbolized { data: data.clone(), symbolization }
}
