//! How large symbols can be before they crowd the picture.

use super::mover::panels;
use super::roster::Entry;
use crate::choices::Scaling;
use crate::merge::Rules;
use crate::merge::fit::{heaviest_window, rounded_up};
use crate::rect::Rect;
use crate::scale::SizeScale;
use crate::text::rounded;
use std::f64::consts::PI;

/// The shares that symbols may cover: of the view, and of the district that their homes lie in.
#[derive(Clone, Copy)]
pub struct InkLimits {
    pub of_view: f64,
    pub of_district: f64,
}

/// The side of a district, as a share of that of a square as large as the viewport.
const DISTRICT_SIDE: f64 = 0.25;
const CELLS_PER_DISTRICT: usize = 4;

/// With about that many times less ink.
pub fn shrunk(scale: &SizeScale, times: f64) -> SizeScale {
    match scale.scaling {
        Scaling::Graded => SizeScale { max_radius: rounded(scale.max_radius / times.sqrt(), 3), ..scale.clone() },
        _ => SizeScale { max_value: rounded_up((scale.max_value * times).min(1e250)), ..scale.clone() },
    }
}

/// Shrinks the scale until the symbols in a view keep to the limits. The floor and the gap are left out, since shrinking
/// would not help those.
pub fn comfortable(mut rules: Rules, entries: &[Entry], view: Rect, limits: InkLimits) -> SizeScale {
    // Once is enough where area is proportional.
    for _ in 0..4 {
        let unfloored = Rules { scale: SizeScale { min_radius: 0.0, ..rules.scale.clone() }, ..rules.clone() };
        let crowding = panels(entries).map(|panel| crowding(&unfloored, panel, view, limits)).fold(0.0, f64::max);
        if crowding > 1.02 {
            rules.scale = shrunk(&rules.scale, rounded(crowding, 6));
        }
    }
    rules.scale
}

/// How many times too much ink there is.
fn crowding(rules: &Rules, entries: &[Entry], view: Rect, limits: InkLimits) -> f64 {
    let area = view.size().element_product();
    let cell_side = (DISTRICT_SIDE * area.sqrt() / CELLS_PER_DISTRICT as f64).max(view.size().max_element() / 1000.0);
    let [columns, rows] = (view.size() / cell_side).to_array().map(|cells| cells as usize + 1);
    let mut ink = vec![0.0; columns * rows];
    for entry in entries.iter().filter(|entry| view.contains(entry.home)) {
        let [column, row] = ((entry.home - view.min) / cell_side).to_array().map(|index| index as usize);
        ink[row * columns + column] += PI * (rules.extent_px(entry.magnitude) / rules.zoom).powi(2);
    }
    let district_area = (cell_side * CELLS_PER_DISTRICT as f64).powi(2);
    let in_district = heaviest_window(&ink, columns, CELLS_PER_DISTRICT) / (limits.of_district * district_area);
    (ink.iter().sum::<f64>() / (limits.of_view * area)).max(in_district)
}
