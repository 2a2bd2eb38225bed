//! The symbols of one frame, as programs see them.

use super::layer_builder::LayerBuilder;
use crate::place::PlacedLayer;
use crate::plan::{ColumnNames, PagePlan, Plan};
use crate::symbol::Symbol;
use serde_json::{Value, json};

/// Those that any of the layers of symbols has.
pub fn symbol_columns(plan: &Plan, lead: usize) -> ColumnNames {
    let ColumnNames { time, has_layers, has_bands, .. } = plan.layers[lead].columns.clone();
    let shared = ColumnNames { time, has_layers, has_bands, ..ColumnNames::default() };
    plan.layers.iter().filter(|layer| !layer.is_areas).fold(shared, |all, layer| all.or(&layer.columns))
}

/// Those that touch the picture, panel by panel and in drawing order.
pub fn symbols<'a>(
    page: &'a PagePlan,
    layers: Vec<&'a PlacedLayer>,
    lead: usize,
    time: Option<String>,
) -> impl Iterator<Item = Symbol> + 'a {
    let (panels, has_panels) = (&layers[lead].index.arrangement.facets.names, layers[lead].plan.columns.has_panels);
    let shown = Vec::from_iter(layers.into_iter().filter(|layer| layer.plan.has_symbols()));
    let in_panel =
        move |facet| shown.clone().into_iter().map(move |placed| LayerBuilder { page, placed, facet, margin_px: 0.0 });
    (0..page.layout.viewports.len()).flat_map(in_panel).flat_map(move |builder| {
        let time = time.clone();
        builder.all_bubbles().into_iter().map(move |bubble| {
            let mut symbol = bubble.symbol(builder.px(bubble.center), page.ratio, builder.placed);
            symbol.facet = symbol.facet.or_else(|| panels.get(builder.facet).filter(|_| has_panels).cloned());
            symbol.time = time.clone();
            symbol
        })
    })
}

/// The further columns that a layer has.
pub fn extras(columns: &ColumnNames, symbol: &Symbol) -> impl Iterator<Item = (&'static str, Value)> {
    let text = |text: &Option<String>| text.clone().into();
    let all = [
        columns.per.as_ref().map(|_| ("per", symbol.per.into())),
        columns.color.as_ref().map(|_| ("color", text(&symbol.color))),
        columns.shape.as_ref().map(|_| ("shape", text(&symbol.shape))),
        columns.has_panels.then(|| ("facet", text(&symbol.facet))),
        columns.has_labels().then(|| ("label", text(&symbol.label))),
        columns.group.as_ref().map(|_| ("group", text(&symbol.group))),
        columns.time.as_ref().map(|_| ("time", text(&symbol.time))),
        columns.has_regions.then(|| ("region", text(&symbol.region))),
        columns.has_layers.then(|| ("layer", text(&symbol.layer))),
    ];
    all.into_iter().flatten()
}

/// Its columns, with x and y only where those are categories.
pub fn properties(columns: &ColumnNames, symbol: &Symbol) -> Value {
    let Symbol { px, py, radius, value, count, .. } = symbol;
    let mut properties = json!({"px": px, "py": py, "radius": radius, "value": value, "count": count});
    extras(columns, symbol).for_each(|(name, extra)| properties[name] = extra);
    for (axis, category) in [("x", &symbol.x_category), ("y", &symbol.y_category)] {
        category.iter().for_each(|name| properties[axis] = name.as_str().into());
    }
    properties
}
