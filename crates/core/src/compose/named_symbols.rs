//! Finds the symbols that hold rows of certain names, however small those are.

use super::bubble::Bubble;
use super::merged_rows::MergedRows;
use crate::place::PlacedLayer;
use crate::rect::Rect;
use crate::rows::Row;
use std::collections::BTreeMap;

/// Those of a panel that touch an area of the world, the largest first. Each takes its name from the wanted row.
pub fn named_symbols(layer: &PlacedLayer, facet: usize, area: Rect, names: &[String]) -> Vec<Bubble> {
    let (plan, mut found) = (&layer.plan, Vec::new());
    let is_wanted = |name: &str| names.iter().any(|wanted| wanted == name);
    for (index, set) in layer.sets_in(facet).filter(|_| !names.is_empty()) {
        let is_named = |row: &Row| is_wanted(set.tree.store.extras.labels.get(row.id as usize));
        let Some(merged) = layer.merged.get(index) else {
            set.tree.rows_within(area, |row| {
                found.extend(is_named(row).then(|| Bubble::of_row(row, &set.tree, &layer.rules, &plan.paint, index)));
            });
            continue;
        };
        let (start, touches) = (found.len(), |symbol: usize| merged.touches(symbol, &layer.rules, area));
        let mut largest: BTreeMap<usize, Row> = BTreeMap::new();
        if plan.columns.label.is_some() {
            merged.members(&set.tree, touches, |symbol, row| {
                if is_named(row) && largest.get(&symbol).is_none_or(|rival| rival.value.abs() < row.value.abs()) {
                    largest.insert(symbol, *row);
                }
            });
            let named = |(symbol, row): (usize, Row)| Bubble {
                label_row: Some(row.id),
                ..Bubble::of_symbol(layer, index, symbol)
            };
            found.extend(largest.into_iter().map(named));
        } else {
            let bubbles =
                (0..merged.sums.len()).filter(|it| touches(*it)).map(|it| Bubble::of_symbol(layer, index, it));
            found.extend(bubbles.filter(|bubble| bubble.name(layer).is_some_and(is_wanted)));
            MergedRows { merged, tree: &set.tree, plan }.name(&mut Vec::from_iter(&mut found[start..]), false);
        }
        if plan.needs_categories() {
            MergedRows { merged, tree: &set.tree, plan }.categorize(&mut found[start..]);
        }
    }
    found.sort_by(Bubble::drawing_order);
    found
}
