//! The three steps from a spec to a plan.

use super::framing::Framing;
use super::layer::layer_plan;
use super::paint::paint_of;
use super::{page, projection};
use crate::spec::{LayerSpec, Scope, Spec, ViewSpec};
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Camera, Projector};
use roundel_core::index::{Arrangement, matrix};
use roundel_core::option::{FACET, FACET_ORDER, FILTER, TIME};
use roundel_core::plan::{PageKind, PagePlan, PlaceNameCount, Plan, ViewPlan};
use roundel_core::rect::Rect;
use roundel_core::scale::Categories;
use roundel_core::scene::{Axis, Layout};
use roundel_core::select::Timeline;
use roundel_core::stats::TableStats;
use roundel_core::text::{counted, quoted};
use roundel_io::basemap::BasemapChoice;
use roundel_io::load::{BoundTable, SurveySpec};
use roundel_io::table::{ColumnRequest, UNPIVOTED_TIME};
use std::sync::Arc;

const MAX_PANELS: usize = 100;
const TOWNS_CREDIT: &str = "Cities: GeoNames (CC BY 4.0)";

/// What the first pass over a layer's table is to find.
pub fn survey(spec: &Spec, layer: &LayerSpec) -> Result<SurveySpec> {
    let projector = projection::before_survey(&spec.view.projection)?;
    Ok(SurveySpec { columns: layer.columns.clone(), projector, with_histograms: layer.needs_histograms() })
}

/// How the second pass is to project and divide the rows.
pub fn arrange(spec: &Spec, layer: &LayerSpec, table: &BoundTable) -> Result<Arrangement> {
    let _span = tracing::info_span!("arrange").entered();
    let (facets, basemap) = (facets(layer, table)?, spec.basemap());
    let framing = framing(spec, basemap.as_ref(), layer, table, &facets);
    let projector = projection::chosen(Framing { page: &page::settled(framing)?, ..framing })?;
    let groups = table.categories(|names| &names.group);
    Ok(Arrangement { projector, facets, groups, matrix_side: layer.columns.position.matrix.len() })
}

/// With a table and its arrangement for each layer. Adds what the user should hear of the spec to `notes`.
pub fn plan(spec: &Spec, tables: &[(&BoundTable, &Arrangement)], notes: &mut Vec<String>) -> Result<Plan> {
    let _span = tracing::info_span!("plan").entered();
    let ((first_table, Arrangement { projector, facets, .. }), basemap) = (tables[0], spec.basemap());
    let asked = framing(spec, basemap.as_ref(), spec.first_layer(), first_table, facets);
    let first = Framing { page: &page::settled(asked)?, ..asked };
    let (layout, theme) = (first.layout(projector), first.theme());
    let mut layers = Vec::new();
    for (layer, (table, arrangement)) in spec.layers.iter().zip(tables) {
        notes.extend(layer_notes(spec, layer, table, &arrangement.facets));
        let paint = paint_of(layer, table, spec.page.theme, &theme, notes)?;
        let framing = framing(spec, basemap.as_ref(), layer, table, facets);
        layers.push(Arc::new(layer_plan(framing, projector, &layout, spec.time.is_cumulative, paint)));
    }
    let view = view_plan(first, projector, &layout, first_table);
    let uses_towns = spec.layers.iter().zip(tables).any(|(layer, (table, _))| layer.is_sample || table.is_of_towns());
    let page = PagePlan {
        layout,
        ratio: spec.page.ratio,
        theme,
        kind: page_kind(first, first_table),
        legend: spec.page.legend,
        legend_corner: first.page.legend_corner,
        data_credit: uses_towns.then_some(TOWNS_CREDIT),
    };
    Ok(Plan { page, view, layers })
}

/// The projection, the viewport and the camera of a view that does not depend on the rows.
pub fn view_without_rows(spec: &Spec) -> Result<(Projector, Rect, Camera)> {
    let basemap = spec.basemap();
    let framing = Framing {
        page: &spec.page,
        view: &spec.view,
        basemap: basemap.as_ref(),
        layer: spec.first_layer(),
        stats: &TableStats::default(),
        facets: &Categories::default(),
        picture_rows: 0,
        is_of_united_states: false,
        is_of_one_country: false,
    };
    let projector = projection::chosen(framing)?;
    let layout = framing.layout(&projector);
    let camera = framing.camera(&projector, &layout);
    Ok((projector, layout.viewports[0], camera))
}

fn framing<'a>(
    spec: &'a Spec,
    basemap: Option<&'a BasemapChoice>,
    layer: &'a LayerSpec,
    table: &'a BoundTable,
    facets: &'a Categories,
) -> Framing<'a> {
    let fullest_step = table.timeline.as_ref().and_then(|timeline| timeline.counts.iter().copied().max());
    Framing {
        page: &spec.page,
        view: &spec.view,
        basemap,
        layer,
        stats: &table.stats,
        facets,
        picture_rows: fullest_step.filter(|_| !spec.time.is_cumulative).unwrap_or(table.stats.rows),
        is_of_united_states: table.is_of_united_states(),
        is_of_one_country: table.provinces().chunk_by(|a, b| a.country() == b.country()).count() == 1,
    }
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

fn layer_notes(spec: &Spec, layer: &LayerSpec, table: &BoundTable, facets: &Categories) -> Vec<String> {
    let (_, absent) = facets.led_by_list(&layer.facet_order);
    let mut notes = Vec::from_iter(facets.absence(FACET_ORDER, &absent));
    notes.extend(table.timeline.as_deref().filter(|_| spec.time.window.is_none()).map(Timeline::description));
    let tells_times_apart = layer.columns.names().iter().any(|name| name.eq_ignore_ascii_case(UNPIVOTED_TIME));
    if layer.opening.unpivot && !tells_times_apart {
        notes.push(format!("the values of all times are drawn together; add {TIME}=time, or {FILTER}=time=…"));
    }
    notes
}

fn view_plan(framing: Framing, projector: &Projector, layout: &Layout, table: &BoundTable) -> ViewPlan {
    let view = framing.view;
    let place_names = match view.place_names {
        Some(count) => PlaceNameCount::AtMost(count),
        // Among frames they would flicker.
        None if layout.viewports.len() > 1 || framing.layer.has_time() => PlaceNameCount::AtMost(0),
        // Beside symbols that stand for whole countries or states, they would seem to name those.
        None if table.is_of_regions() => PlaceNameCount::ByRoomOnTiles,
        None => PlaceNameCount::ByRoom,
    };
    let of_all = Framing { view: &ViewSpec { scope: Scope::Data, ..view.clone() }, ..framing };
    ViewPlan {
        projector: projector.clone(),
        first: framing.camera(projector, layout),
        whole: of_all.camera(projector, layout),
        place_names,
        raster_opacity: view.raster_opacity.map(|opacity| opacity as f32),
    }
}

fn page_kind(framing: Framing, table: &BoundTable) -> PageKind {
    if framing.layer.is_matrix() {
        return PageKind::Matrix;
    } else if !framing.view.is_plane() {
        return PageKind::Map;
    }
    let sample = table.stats.sample.weighted();
    let axis = |along: usize| {
        let request = table.binding.requests.get(along).filter(|_| table.binding.is_pair);
        let column = request.map(|request| &table.table.files.columns[request.column]);
        let title = framing.page.axis_titles[along].as_ref().or(column);
        Axis {
            title: title.map_or(["x", "y"][along], String::as_str).to_owned(),
            is_whole: sample.iter().all(|(position, _)| position[along].fract() == 0.0),
            is_clock_only: request.and_then(ColumnRequest::is_clock_only),
        }
    };
    PageKind::Chart([axis(0), axis(1)])
}
