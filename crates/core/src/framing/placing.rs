//! The sizes of a layer's symbols, and how they are placed.

use super::bounds;
use super::frame::Framing;
use super::layer_form::LayerForm;
use super::radii::SMALL_TABLE_ROWS;
use super::unmerged::unmerged;
use crate::choices::{Aggregate, Fit, Overlap, Scaling};
use crate::geo::Projector;
use crate::merge::{Groups, Rules};
use crate::plan::{FitFloor, Method, Placing, Spacing, ViewPlan};
use crate::rect::Rect;
use crate::scale::SizeScale;
use crate::scene::Layout;
use crate::stats::TableStats;
use glam::DVec2;

const SMALL_TABLE_GAP_PX: f64 = 0.8;
const MANY_MOVED_GAP_PX: f64 = 0.3;
/// Unless `max_radius` is given, a row without a value is at most this large.
const LONE_ROW_RADIUS_PX: f64 = 4.5;

pub fn placing(framing: Framing, view_plan: &ViewPlan, layout: &Layout, is_cumulative: bool) -> Placing {
    let (Framing { layer, view, stats, .. }, projector) = (framing, &view_plan.projector);
    let rules = base_rules(framing, layout);
    let spacing = (layer.gap.is_none() && framing.radii().is_large_merge())
        .then(|| Spacing::new(bounds::of_fitted_rows(view, stats), stats, projector, layout.viewports[0], &rules));
    let method = match layer.overlap {
        Overlap::Merge => Method::Merge,
        Overlap::Blend if !layer.is_unmerged => Method::Blend,
        Overlap::Apart | Overlap::Blend => Method::Unmerged(unmerged(framing, view_plan, layout.viewports[0])),
        Overlap::Kmeans => {
            Method::KMeans { groups: layer.kmeans_groups, cell_side: kmeans_cell_side(view.fit, stats, projector) }
        }
    };
    let fit_floor = fit_floor(layer, rules.scale.max_radius, layout);
    Placing { method, base_rules: rules, spacing, given_max_value: layer.size.max_value, fit_floor, is_cumulative }
}

fn base_rules(framing: Framing, layout: &Layout) -> Rules {
    let (layer, radii) = (framing.layer, framing.radii());
    let (size, values, max_radius) = (&layer.size, layer.size.row_values(framing.stats), framing.max_radius(layout));
    let scale = SizeScale {
        scaling: size.scaling,
        max_radius,
        max_value: if values.greatest > 0.0 { values.greatest } else { 1.0 },
        min_radius: radii.min_radius(max_radius),
        min_value: if values.least.is_finite() { values.least } else { 0.0 },
        breaks: size.breaks.clone(),
        draws_zero: layer.aggregate != Aggregate::Sum,
    };
    let has_many_moved = layer.overlap == Overlap::Apart && radii.rows > SMALL_TABLE_ROWS / 4;
    Rules {
        scale,
        times: size.times,
        is_additive: layer.is_additive(),
        shape_reach: radii.layer.shape_reach,
        gap_px: layer.gap.unwrap_or(if has_many_moved { MANY_MOVED_GAP_PX } else { SMALL_TABLE_GAP_PX }),
        zoom: 1.0,
    }
}

/// A radius that was given is the user's to judge, and one that was chosen must still give a readable map.
fn fit_floor(layer: &LayerForm, max_radius: f64, layout: &Layout) -> FitFloor {
    if layer.size.max_radius.is_some() || !layer.is_additive() {
        return FitFloor::None;
    }
    let is_counted = layer.is_counted && layer.size.scaling != Scaling::Range;
    FitFloor::Readable(if is_counted { (max_radius / (LONE_ROW_RADIUS_PX * layout.unit)).powi(2) } else { 0.0 })
}

/// The side of the finest cells that k-means uses for this data.
fn kmeans_cell_side(fit: Fit, stats: &TableStats, projector: &Projector) -> f64 {
    let extent = |fit: Fit| bounds::of_data_in_world(fit, stats, projector);
    // A stray may lie too far out for the bulk's cells to be told apart there.
    let farthest = Rect::around(DVec2::splat(extent(Fit::All).farthest()), 0.0);
    Groups::cell_side(extent(fit)).max(Groups::cell_side(farthest))
}
