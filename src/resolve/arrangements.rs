//! The panels and bands that rows are divided into, which all layers share.

use crate::spec::{LayerSpec, Spec};
use roundel_core::error::{Error, Result};
use roundel_core::index::matrix;
use roundel_core::option::{FACET, FACET_ORDER, FILTER, LOG_X, LOG_Y, X, Y};
use roundel_core::scale::Categories;
use roundel_core::text::{counted, quoted};
use roundel_io::load::BoundTable;

const MAX_PANELS: usize = 100;

/// Those of each layer. All that have a facet list the same panels.
pub fn shared_facets(spec: &Spec, tables: &[&BoundTable]) -> Result<Vec<Categories>> {
    let own = spec.layers.iter().zip(tables).map(|(layer, table)| facets(layer, table));
    let mut all = own.collect::<Result<Vec<_>>>()?;
    let faceted = Vec::from_iter((0..all.len()).filter(|layer| spec.layers[*layer].columns.facet.is_some()));
    if faceted.len() > 1 {
        let names = std::collections::BTreeSet::from_iter(faceted.iter().flat_map(|layer| all[*layer].names.clone()));
        let panels = Categories { names: names.into_iter().collect(), of_combination: Vec::new() };
        let (Categories { names, .. }, _) = panels.sorted().led_by_list(&spec.lead_layer().facet_order);
        for layer in faceted {
            let panel = |own: &usize| names.iter().position(|name| Some(name) == all[layer].names.get(*own));
            let of_combination = all[layer].of_combination.iter().map(|own| panel(own).unwrap_or(usize::MAX)).collect();
            all[layer] = Categories { names: names.clone(), of_combination };
        }
    }
    Ok(all)
}

/// The panels, in their order.
fn facets(layer: &LayerSpec, table: &BoundTable) -> Result<Categories> {
    let found = table.categories(|names| &names.facet);
    if let Some(column) = layer.columns.facet.as_ref().filter(|_| found.names.len() > MAX_PANELS) {
        let (column, panels) = (quoted(column), counted(found.names.len() as u64, "panel"));
        return Err(Error::data(format!(
            "{FACET} {column} makes {panels}, and the limit is {MAX_PANELS}; {FILTER} it first"
        )));
    }
    let (mut facets, _) = found.sorted().led_by_list(&layer.facet_order);
    if layer.is_matrix() {
        let name = |column: usize| &table.binding.brushed[column].0.name;
        let pairs = matrix::pairs(layer.columns.position.matrix.len());
        facets.names = pairs.iter().map(|[x, y]| format!("{}/{}", name(*x), name(*y))).collect();
    }
    Ok(facets)
}

/// Those of x and of y, in their order.
pub fn bands(spec: &Spec, layer: &LayerSpec, table: &BoundTable) -> Result<[Option<Categories>; 2]> {
    let is_log = spec.view.plane().map_or([false; 2], |plane| plane.is_log);
    if let Some(axis) = (0..2).find(|axis| is_log[*axis] && table.binding.bands[*axis].is_some()) {
        return Err(Error::data(format!("{} holds no numbers; drop {}", [X, Y][axis], [LOG_X, LOG_Y][axis])));
    } else if !layer.columns.position.band_order.is_empty() && !table.binding.has_bands() {
        return Err(Error::usage(format!("{FACET_ORDER} needs {FACET}, or an axis of text")));
    } else if table.binding.has_bands() && spec.layers.len() > 1 {
        return Err(Error::data("an axis of text is for a chart of one layer; give numbers, or join the tables"));
    }
    Ok(table.bands())
}
