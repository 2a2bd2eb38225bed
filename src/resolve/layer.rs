//! The sizes of a layer's symbols, and what its legend says.

use super::bounds;
use super::framing::Framing;
use super::radii::SMALL_TABLE_ROWS;
use super::unmerged::unmerged;
use crate::spec::{ColorScale, Fit, LayerSpec, Leaders, Overlap};
use glam::DVec2;
use roundel_core::choices::{Aggregate, Scaling};
use roundel_core::format::Numbers;
use roundel_core::geo::Projector;
use roundel_core::merge::{Groups, Rules};
use roundel_core::plan::{
    ColumnNames, FitFloor, LabelPlan, LayerPlan, LegendPlan, Method, Paint, Placing, RegionName, RegionNames, Spacing,
    ViewPlan,
};
use roundel_core::rect::Rect;
use roundel_core::scale::{SizeScale, classes};
use roundel_core::scene::Layout;
use roundel_core::stats::{Range, TableStats};
use roundel_core::text::grouped;
use roundel_io::bind::{ColumnSpec, RowSpec};
use roundel_io::load::BoundTable;
use std::sync::Arc;

const SMALL_TABLE_GAP_PX: f64 = 0.8;
const MANY_MOVED_GAP_PX: f64 = 0.3;
/// Unless `max_radius` is given, a row without a value is at most this large.
const LONE_ROW_RADIUS_PX: f64 = 4.5;

pub fn layer_plan(
    framing: Framing,
    table: &BoundTable,
    view_plan: &ViewPlan,
    layout: &Layout,
    is_cumulative: bool,
    paint: Paint,
) -> LayerPlan {
    let projector = &view_plan.projector;
    let Framing { layer, view, stats, .. } = framing;
    let (rules, radii) = (base_rules(framing, layout), framing.radii());
    let spacing = (layer.gap.is_none() && radii.is_large_merge())
        .then(|| Spacing::new(bounds::of_fitted_rows(view, stats), stats, projector, layout.viewports[0], &rules));
    let method = match layer.overlap {
        Overlap::Merge => Method::Merge,
        Overlap::Blend if !layer.is_unmerged() => Method::Blend,
        Overlap::Apart | Overlap::Blend => Method::Unmerged(unmerged(framing, view_plan, layout.viewports[0])),
        Overlap::Kmeans => {
            Method::KMeans { groups: layer.kmeans_groups, cell_side: kmeans_cell_side(view.fit, stats, projector) }
        }
    };
    let fit_floor = fit_floor(layer, rules.scale.max_radius, layout);
    let given_max_value = layer.size.max_value;
    LayerPlan {
        number: layer.number,
        name: layer.name.clone(),
        is_hidden: layer.is_hidden,
        is_areas: layer.is_areas,
        scale_owner: layer.scale_owner,
        placing: Placing { method, base_rules: rules, spacing, given_max_value, fit_floor, is_cumulative },
        paint,
        aggregate: layer.columns.aggregate,
        columns: column_names(framing),
        legend: legend(framing, table.shapes.is_some()),
        labels: LabelPlan {
            count: layer.labels.unwrap_or(0),
            names: layer.label_names.clone(),
            text: layer.label_text.clone(),
        },
        tooltip: layer.tooltip.clone(),
        has_leaders: layer.overlap == Overlap::Apart && layer.leaders == Leaders::Auto && !framing.has_bands(),
        is_of_regions: table.is_of_regions(),
        regions: layer.is_by_region().then(|| Arc::new(region_names(table, projector))),
    }
}

fn region_names(table: &BoundTable, projector: &Projector) -> RegionNames {
    RegionNames::new(table.polygon_regions().filter_map(|region| {
        let name = RegionName { code: region.code.clone(), name: region.name.clone() };
        Some((projector.world_from_data(region.anchor)?, name))
    }))
}

fn base_rules(framing: Framing, layout: &Layout) -> Rules {
    let (Framing { layer, stats, .. }, radii) = (framing, framing.radii());
    let (size, values, max_radius) = (&layer.size, row_values(framing), framing.max_radius(layout));
    let breaks = match size.scaling == Scaling::Graded && size.breaks.is_empty() {
        true => classes::breaks(&stats.magnitude_histogram, size.times, layer.class_count, layer.classify),
        false => size.breaks.clone(),
    };
    let scale = SizeScale {
        scaling: size.scaling,
        max_radius,
        max_value: if values.greatest > 0.0 { values.greatest } else { 1.0 },
        min_radius: radii.min_radius(max_radius),
        min_value: if values.least.is_finite() { values.least } else { 0.0 },
        breaks,
        draws_zero: layer.columns.aggregate != Aggregate::Sum,
    };
    let has_many_moved = layer.overlap == Overlap::Apart && radii.rows > SMALL_TABLE_ROWS / 4;
    Rules {
        scale,
        times: size.times,
        is_additive: layer.is_additive(),
        shape_reach: radii.shape_reach(),
        gap_px: layer.gap.unwrap_or(if has_many_moved { MANY_MOVED_GAP_PX } else { SMALL_TABLE_GAP_PX }),
        zoom: 1.0,
    }
}

fn row_values(Framing { layer, stats, .. }: Framing) -> Range {
    Range { least: stats.magnitudes.least * layer.size.times, greatest: stats.magnitudes.greatest * layer.size.times }
}

/// A radius that was given is the user's to judge, and one that was chosen must still give a readable map.
fn fit_floor(layer: &LayerSpec, max_radius: f64, layout: &Layout) -> FitFloor {
    if layer.size.max_radius.is_some() || !layer.is_additive() {
        return FitFloor::None;
    }
    let rows = &layer.columns.rows;
    let is_counted = rows.value.is_none() && rows.count.is_none() && layer.size.scaling != Scaling::Range;
    FitFloor::Readable(if is_counted { (max_radius / (LONE_ROW_RADIUS_PX * layout.unit)).powi(2) } else { 0.0 })
}

/// The side of the finest cells that k-means uses for this data.
fn kmeans_cell_side(fit: Fit, stats: &TableStats, projector: &Projector) -> f64 {
    let extent = |fit: Fit| bounds::of_data_in_world(fit, stats, projector);
    // A stray may lie too far out for the bulk's cells to be told apart there.
    let farthest = Rect::around(DVec2::splat(extent(Fit::All).farthest()), 0.0);
    Groups::cell_side(extent(fit)).max(Groups::cell_side(farthest))
}

fn column_names(Framing { layer, bands, .. }: Framing) -> ColumnNames {
    let ColumnSpec { rows, color, shape, facet, group, label, .. } = layer.columns.clone();
    let RowSpec { value, per, count, time, .. } = rows;
    let (has_panels, has_regions, has_bands) =
        (layer.has_panels(), layer.is_by_region(), bands.each_ref().map(Option::is_some));
    let (cells, has_layers) = (layer.columns.cells.iter().map(|(name, _)| name.clone()).collect(), layer.is_listed);
    ColumnNames {
        value,
        per,
        count,
        color,
        shape,
        facet,
        group,
        label,
        time,
        cells,
        has_layers,
        has_panels,
        has_regions,
        has_bands,
    }
}

fn legend(framing: Framing, draws_regions: bool) -> LegendPlan {
    let Framing { page, layer, stats, .. } = framing;
    let numbers = Numbers { format: layer.number_format.clone(), locale: page.locale };
    // Dollars for the sizes say nothing of how a share is written.
    let is_of_color =
        layer.is_areas || layer.columns.rows.value.is_none() || layer.columns.rows.value == layer.columns.color;
    let of_areas = layer.legend_title.clone().filter(|_| layer.is_areas);
    let color_title = layer.color_title.clone().or(of_areas).or(layer.columns.color.clone());
    let is_off_log_scale = layer.paint.color_scale == ColorScale::Log && stats.color_values.least <= 0.0;
    LegendPlan {
        quantity: quantity(layer, false),
        merged_quantity: quantity(layer, true),
        form: layer.legend,
        color_title: color_title.unwrap_or_else(|| quantity(layer, layer.columns.aggregate != Aggregate::Sum)),
        note: layer.legend_note.clone(),
        sign_labels: layer.sign_labels.clone(),
        color_numbers: Numbers { format: numbers.format.clone().filter(|_| is_of_color), ..numbers },
        numbers,
        has_empty_region: draws_regions,
        has_positive: stats.has_positive,
        values: layer.legend_values.clone(),
        row_values: row_values(framing),
        has_negative: stats.has_negative,
        has_missing_color: (stats.has_missing_color || is_off_log_scale) && !layer.is_areas,
        rows: framing.picture_rows,
    }
}

/// What area shows, in words.
fn quantity(layer: &LayerSpec, is_merged: bool) -> String {
    let rows = &layer.columns.rows;
    let value = rows.value.as_deref().or(rows.count.as_deref()).unwrap_or("rows");
    match (&layer.legend_title, &rows.per) {
        (Some(title), _) => title.clone(),
        (None, Some(per)) if layer.size.times != 1.0 => format!("{value} per {} {per}", grouped(layer.size.times)),
        (None, Some(per)) => format!("{value} per {per}"),
        (None, None) if is_merged && rows.value.is_some() => format!("{} of {value}", layer.columns.aggregate.name()),
        (None, None) => value.to_owned(),
    }
}
