//! Which tiles can affect a view.
//!
//! A merge changes what touches the merged symbol, so influence travels a few symbols' widths. The margin is
//! sized by the largest symbols found near the view, and far squares are added if their ink could reach it.

use super::rules::Rules;
use super::tile::CELLS_PER_SIDE;
use crate::choices::Scaling;
use crate::index::{Square, Sum, Tree};
use crate::rect::Rect;

/// Up to this many rows everything is merged, whatever the view.
const FEW_ROWS: u64 = 20_000;
/// A square whose rows together have this radius, in sides, is dense enough to snowball.
const DENSE: f64 = 0.35;
/// With this radius, disjoint symbols centred in the square cannot hold its ink, so it ends as one.
const OVERFULL: f64 = 4.0;
/// A square whose side is this share of its distance from the origin has too few doubles in it to be divided. No
/// view can be there.
const LEAST_SIDE_SHARE: f64 = 1.0 / (1u64 << 50) as f64;
/// How far a symbol can matter, in radii. It allows for neighbours of the same weight, and what they would swallow.
const INFLUENCE: f64 = 4.0;

fn base_margin_px(rules: &Rules) -> f64 {
    32.0 * (2.0 * rules.scale.min_radius + rules.gap_px + 1.0)
}

/// The margin that is usually enough, to save merging twice.
pub fn usual_margin_px(tree: &Tree, rules: &Rules) -> f64 {
    if tree.sum().count <= FEW_ROWS { f64::INFINITY } else { base_margin_px(rules) + 6.0 * rules.scale.max_radius }
}

/// A margin around the view that the merge seldom looks beyond.
pub fn window_px(rules: &Rules) -> f64 {
    2.0 * CELLS_PER_SIDE as f64 * rules.cell_side() * rules.zoom + 16.0 * rules.scale.max_radius + 128.0
}

/// Rows of that total weight cannot affect a view from farther than this.
pub fn influence_px(rules: &Rules, weight: f64) -> f64 {
    window_px(rules) + INFLUENCE * rules.extent_px(weight)
}

/// The margin that these symbols call for.
pub fn margin_px(sums: &[Sum], rules: &Rules, view: Rect) -> f64 {
    let mut magnitudes = [0.0; 4];
    for sum in sums {
        let magnitude = sum.magnitude();
        let is_near =
            || view.distance_to(sum.center()) * rules.zoom < base_margin_px(rules) + 3.0 * rules.extent_px(magnitude);
        if magnitude > magnitudes[0] && is_near() {
            magnitudes[0] = magnitude;
            magnitudes.sort_by(f64::total_cmp);
        }
    }
    let largest = magnitudes.map(|magnitude| rules.extent_px(magnitude));
    base_margin_px(rules) + largest[3] + 2.0 * largest.iter().sum::<f64>()
}

/// Of one symbol with the ink that these rows have however they merge. A range gives none to its least value.
fn least_extent_px(rules: &Rules, sum: &Sum) -> f64 {
    let inkless =
        if rules.scale.scaling == Scaling::Range { (sum.count - 1) as f64 * rules.scale.min_value } else { 0.0 };
    rules.extent_px(sum.weight() - inkless)
}

/// The tiles within the margin or within reach of their own ink, and the squares that end as one symbol, which are
/// marked.
pub fn squares(tree: &Tree, rules: &Rules, view: Rect, margin_px: f64) -> Vec<(Square, bool)> {
    let tile_side = rules.cell_side() * CELLS_PER_SIDE as f64;
    let mut pending: Vec<(Square, bool)> = Square::roots(tree.bounds(), tile_side).map(|root| (root, false)).to_vec();
    let mut found = Vec::new();
    while let Some((square, is_in_dense)) = pending.pop() {
        let sum = tree.total(square.rect()).sum;
        let extent_px = rules.greatest_extent_px(&sum);
        if sum.count == 0 || !is_in_dense && square.rect().gap_to(view) * rules.zoom > margin_px + INFLUENCE * extent_px
        {
            continue;
        }
        let fullness = if rules.accumulates() { extent_px / (square.side * rules.zoom) } else { 0.0 };
        let is_overfull = fullness > OVERFULL && least_extent_px(rules, &sum) > OVERFULL * square.side * rules.zoom;
        let is_one = is_overfull || square.side < LEAST_SIDE_SHARE * square.rect().farthest();
        if is_one || square.side <= tile_side {
            found.push((square, is_one));
        } else {
            pending.extend(square.quarters().map(|quarter| (quarter, is_in_dense || fullness > DENSE)));
        }
    }
    found
}
