//! The three steps from a spec to a plan.

use super::framing::Framing;
use super::layer::layer_plan;
use super::paint::paint_of;
use super::{page, projection};
use crate::spec::{LayerSpec, Scope, Spec, ViewSpec};
use roundel_core::choices::Aggregate;
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Camera, Projector};
use roundel_core::index::{Arrangement, matrix};
use roundel_core::option::{
    AGGREGATE, BY_REGION, FACET, FACET_ORDER, FILTER, LOG_X, LOG_Y, MERGE_WITHIN, PIES, TIME, X, Y,
};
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
    let (facets, bands, basemap) = (facets(layer, table)?, bands(spec, layer, table)?, spec.basemap());
    let framing = framing(spec, basemap.as_ref(), layer, table, (&facets, &bands));
    let projector = projection::chosen(Framing { page: &page::settled(framing)?, ..framing })?;
    let groups = table.categories(|names| &names.group);
    let is_gathered = layer.is_gathered(table.binding.regions.is_some());
    Ok(Arrangement { projector, facets, groups, bands, is_gathered, matrix_side: layer.columns.position.matrix.len() })
}

/// With a table and its arrangement for each layer. Adds what the user should hear of the spec to `notes`.
pub fn plan(spec: &Spec, tables: &[(&BoundTable, &Arrangement)], notes: &mut Vec<String>) -> Result<Plan> {
    let _span = tracing::info_span!("plan").entered();
    let ((first_table, Arrangement { projector, facets, bands, .. }), basemap) = (tables[0], spec.basemap());
    let asked = framing(spec, basemap.as_ref(), spec.first_layer(), first_table, (facets, bands));
    let first = Framing { page: &page::settled(asked)?, ..asked };
    let (layout, theme) = (first.layout(projector), first.theme());
    let view = view_plan(first, projector, &layout, first_table);
    let mut layers = Vec::new();
    for (layer, (table, arrangement)) in spec.layers.iter().zip(tables) {
        notes.extend(layer_notes(spec, layer, table, arrangement));
        let paint = paint_of(layer, table, spec.page.theme, &theme, notes)?;
        let framing = framing(spec, basemap.as_ref(), layer, table, (facets, bands));
        layers.push(Arc::new(layer_plan(framing, table, &view, &layout, spec.time.is_cumulative, paint)));
    }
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
        bands: &[None, None],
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
    (facets, bands): (&'a Categories, &'a [Option<Categories>; 2]),
) -> Framing<'a> {
    let fullest_step = table.timeline.as_ref().and_then(|timeline| timeline.counts.iter().copied().max());
    let rows = fullest_step.filter(|_| !spec.time.is_cumulative).unwrap_or(table.stats.rows);
    Framing {
        page: &spec.page,
        view: &spec.view,
        basemap,
        layer,
        stats: &table.stats,
        facets,
        bands,
        picture_rows: if layer.is_gathered(table.binding.regions.is_some()) {
            table.place_count().min(rows)
        } else {
            rows
        },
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

/// Those of x and of y, in their order.
fn bands(spec: &Spec, layer: &LayerSpec, table: &BoundTable) -> Result<[Option<Categories>; 2]> {
    let is_log = spec.view.plane().map_or([false; 2], |plane| plane.is_log);
    if let Some(axis) = (0..2).find(|axis| is_log[*axis] && table.binding.bands[*axis].is_some()) {
        return Err(Error::data(format!("{} holds no numbers; drop {}", [X, Y][axis], [LOG_X, LOG_Y][axis])));
    } else if !layer.columns.position.band_order.is_empty() && !table.binding.has_bands() {
        return Err(Error::usage(format!("{FACET_ORDER} needs {FACET}, or an axis of text")));
    }
    Ok(table.bands())
}

fn layer_notes(spec: &Spec, layer: &LayerSpec, table: &BoundTable, arrangement: &Arrangement) -> Vec<String> {
    let Arrangement { facets, bands, .. } = arrangement;
    let (_, absent) = facets.led_by_list(&layer.facet_order);
    let mut notes = Vec::from_iter(facets.absence(FACET_ORDER, &absent));
    let absences = bands.iter().flatten().map(|bands| (bands, bands.led_by_list(&layer.columns.position.band_order).1));
    let meant = absences.min_by_key(|(_, absent)| absent.len());
    notes.extend(meant.and_then(|(bands, absent)| bands.absence(FACET_ORDER, &absent)));
    let combines_rows =
        layer.columns.aggregate != Aggregate::Sum || layer.paint.has_pies || layer.columns.group.is_some();
    if layer.is_unmerged() && !arrangement.is_gathered && combines_rows {
        notes.push(format!(
            "each row has a symbol of its own, so {AGGREGATE}, {PIES} and {MERGE_WITHIN} combine nothing; {BY_REGION} gathers rows"
        ));
    }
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
        let is_single = table.binding.bands[along].as_ref().is_some_and(|bands| bands.column.is_none());
        let usual_title = if is_single { "" } else { column.map_or(["x", "y"][along], String::as_str) };
        let captions = |bands: &Categories| {
            (0..bands.names.len()).map(|band| if is_single { "" } else { bands.caption(band) }.to_owned()).collect()
        };
        Axis {
            title: framing.page.axis_titles[along].as_deref().unwrap_or(usual_title).to_owned(),
            bands: framing.bands[along].as_ref().map(captions),
            is_whole: sample.iter().all(|(position, _)| position[along].fract() == 0.0),
            is_clock_only: request.and_then(ColumnRequest::is_clock_only),
        }
    };
    PageKind::Chart([axis(0), axis(1)])
}
