//! What a layer's symbols show, and what its legend says.

use super::paint::paint_of;
use crate::spec::{ColorScale, LayerSpec, Leaders, Overlap, Spec};
use roundel_core::choices::Aggregate;
use roundel_core::error::Result;
use roundel_core::format::Numbers;
use roundel_core::framing::LayerDraft;
use roundel_core::geo::Projector;
use roundel_core::index::Arrangement;
use roundel_core::plan::{Borders, ColumnNames, LabelPlan, LayerPlan, LegendPlan, Placing, RegionName, RegionNames};
use roundel_core::scale::classes;
use roundel_core::text::grouped;
use roundel_io::bind::{ColumnSpec, RowSpec};
use roundel_io::load::BoundTable;
use std::borrow::Cow;
use std::sync::Arc;

pub fn layer_draft<'a>(
    spec: &Spec,
    layer: &LayerSpec,
    (table, arrangement): (&'a BoundTable, &Arrangement),
    notes: &mut Vec<String>,
) -> Result<LayerDraft<'a>> {
    let Arrangement { projector, facets, bands, .. } = arrangement;
    let (mut form, has_bands) = (layer.form(), bands.each_ref().map(Option::is_some));
    if let Some((count, classify)) = form.classes {
        form.size.breaks = classes::breaks(&table.stats.magnitude_histogram, layer.size.times, count, classify);
    }
    let paint = paint_of(spec, layer, table, &spec.page.theme_colors(), notes)?;
    let plan = LayerPlan {
        number: layer.number,
        name: layer.name.clone(),
        is_hidden: layer.is_hidden,
        is_areas: layer.is_areas,
        scale_owner: layer.scale_owner,
        placing: Placing::default(),
        paint,
        aggregate: layer.columns.aggregate,
        columns: column_names(layer, has_bands),
        legend: legend(spec, layer, table),
        labels: LabelPlan {
            count: layer.labels.unwrap_or(0),
            names: layer.label_names.clone(),
            text: layer.label_text.clone(),
        },
        tooltip: layer.tooltip.clone(),
        has_leaders: layer.overlap == Overlap::Apart && layer.leaders == Leaders::Auto && !has_bands.contains(&true),
        is_of_regions: table.is_of_regions(),
        borders: match layer.is_areas {
            true => Some(Borders { color: layer.paint.stroke, width: layer.paint.stroke_width }),
            false => spec.draws_regions_of(layer).then(Borders::default),
        },
        regions: layer.is_by_region().then(|| Arc::new(region_names(table, projector))),
    };
    Ok(LayerDraft { form, plan, stats: Cow::Borrowed(&table.stats), facets: facets.clone(), bands: bands.clone() })
}

/// The most usable rows that one picture has, or the regions that they are gathered into.
fn picture_rows(spec: &Spec, layer: &LayerSpec, table: &BoundTable) -> u64 {
    let fullest_step = table.timeline.as_ref().and_then(|timeline| timeline.counts.iter().copied().max());
    let rows = fullest_step.filter(|_| !spec.time.is_cumulative).unwrap_or(table.stats.rows);
    if layer.is_gathered(table.binding.regions.is_some()) { table.place_count().min(rows) } else { rows }
}

fn region_names(table: &BoundTable, projector: &Projector) -> RegionNames {
    RegionNames::new(table.polygon_regions().filter_map(|region| {
        let name = RegionName { code: region.code.clone(), name: region.name.clone() };
        Some((projector.world_from_data(region.anchor)?, name))
    }))
}

fn column_names(layer: &LayerSpec, has_bands: [bool; 2]) -> ColumnNames {
    let ColumnSpec { rows, color, shape, facet, group, label, .. } = layer.columns.clone();
    let RowSpec { value, per, count, time, .. } = rows;
    let (has_panels, has_regions) = (layer.has_panels(), layer.is_by_region());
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

fn legend(spec: &Spec, layer: &LayerSpec, table: &BoundTable) -> LegendPlan {
    let (page, stats) = (&spec.page, &table.stats);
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
        has_empty_region: table.shapes.is_some(),
        has_positive: stats.has_positive,
        values: layer.legend_values.clone(),
        row_values: layer.size.row_values(stats),
        has_negative: stats.has_negative,
        has_missing_color: (stats.has_missing_color || is_off_log_scale) && !layer.is_areas,
        rows: picture_rows(spec, layer, table),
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
