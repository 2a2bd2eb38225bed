//! The steps from a spec to a plan.

use super::arrangements::{bands, shared_facets};
use super::framing::Framing;
use super::layer::layer_plan;
use super::paint::paint_of;
use super::{page, projection};
use crate::spec::{Anchor, Annotation, LayerSpec, OutlineSpec, PageSpec, Scope, Spec, ViewSpec};
use roundel_core::choices::Aggregate;
use roundel_core::compose::facts_of_any_view;
use roundel_core::error::Result;
use roundel_core::geo::{Camera, Projector};
use roundel_core::index::Arrangement;
use roundel_core::lettering::LegendBuilder;
use roundel_core::option::{AGGREGATE, BY_REGION, FACET_ORDER, FILTER, MERGE_WITHIN, PIES, TIME};
use roundel_core::plan::{
    AnnotationPlan, LayerPlan, OutlinePlan, PageKind, PagePlan, PlaceNameCount, Plan, Target, ViewPlan,
};
use roundel_core::rect::Rect;
use roundel_core::scale::{Categories, SizeScale};
use roundel_core::scene::{Axis, Layout, ThemeColors};
use roundel_core::select::Timeline;
use roundel_core::stats::TableStats;
use roundel_io::basemap::BasemapChoice;
use roundel_io::load::{BoundTable, SurveySpec};
use roundel_io::table::{ColumnRequest, UNPIVOTED_TIME};
use std::borrow::Cow;
use std::sync::Arc;

const TOWNS_CREDIT: &str = "Cities: GeoNames (CC BY 4.0)";

/// What the first pass over a layer's table is to find.
pub fn survey(spec: &Spec, layer: &LayerSpec) -> Result<SurveySpec> {
    let projector = projection::before_survey(&spec.view.projection)?;
    Ok(SurveySpec { columns: layer.columns.clone(), projector, with_histograms: layer.needs_histograms() })
}

/// A table and its arrangement for each layer.
type Tables<'a> = [(&'a BoundTable, &'a Arrangement)];

/// How the second pass is to project and divide the rows of each layer.
pub fn arrange(spec: &Spec, tables: &[&BoundTable]) -> Result<Vec<Arrangement>> {
    let _span = tracing::info_span!("arrange").entered();
    let mut all = Vec::new();
    for ((layer, table), facets) in spec.layers.iter().zip(tables).zip(shared_facets(spec, tables)?) {
        let (groups, bands) = (table.categories(|names| &names.group), bands(spec, layer, table)?);
        let (is_gathered, matrix_side) =
            (layer.is_gathered(table.binding.regions.is_some()), layer.columns.position.matrix.len());
        all.push(Arrangement { projector: Projector::AlbersUsa, facets, groups, bands, is_gathered, matrix_side });
    }
    let fit = |page: &PageSpec, all: &mut Vec<Arrangement>| -> Result<()> {
        let tables = Vec::from_iter(tables.iter().copied().zip(&*all));
        let (basemap, stats) = (spec.basemap(), shared_stats(spec, &tables));
        let asked = Framing { page, ..shared_framing(spec, basemap.as_ref(), &tables, &stats) };
        let projector = projection::chosen(Framing { page: &page::settled(asked)?, ..asked })?;
        all.iter_mut().for_each(|arrangement| arrangement.projector = projector.clone());
        Ok(())
    };
    fit(&spec.page, &mut all)?;
    // A chart is stretched to the room that the legend leaves it.
    if let Some((page, _)) = without_strip(spec, &Vec::from_iter(tables.iter().copied().zip(&all)))? {
        fit(&page, &mut all)?;
    }
    Ok(all)
}

/// Adds what the user should hear of the spec to `notes`.
pub fn plan(spec: &Spec, tables: &Tables, notes: &mut Vec<String>) -> Result<Plan> {
    let _span = tracing::info_span!("plan").entered();
    let Some((page, height)) = without_strip(spec, tables)? else { return plan_on(&spec.page, spec, tables, notes) };
    let mut plan = plan_on(&page, spec, tables, notes)?;
    plan.page.layout.add_legend_strip(page.legend_corner.unwrap_or_default(), height);
    Ok(plan)
}

/// Where a legend's strip is to be taken from a given height: the page that is left, and the strip's height.
fn without_strip(spec: &Spec, tables: &Tables) -> Result<Option<(PageSpec, f64)>> {
    let page = &spec.page;
    let is_taken = page.has_legend && !page.has_auto_height && page.layout.is_none();
    let Some(side) = page.legend_corner.filter(|corner| corner.is_strip() && is_taken) else { return Ok(None) };
    let mut plan = plan_on(page, spec, tables, &mut Vec::new())?;
    plan.page.layout.add_legend_strip(side, 0.0);
    let at_most = |layer: &Arc<LayerPlan>| {
        let rules = layer.placing.rules(plan.view.first.zoom, layer.placing.given_max_value);
        (rules.scale.clone(), facts_of_any_view(layer, &rules))
    };
    let legend = LegendBuilder { plan: &plan, scales: plan.layers.iter().map(at_most).collect(), has_backing: false };
    // The legend's largest circle is a round value, and may be larger than the one that was measured.
    let spare = plan.layers.iter().filter(|it| it.has_symbols()).map(|it| 0.4 * it.placing.base_rules.scale.max_radius);
    let height = (legend.strip_height() + spare.fold(0.0, f64::max)).min(0.6 * page.size.y).floor();
    let rest = PageSpec { size: page.size.with_y(page.size.y - height), ..page.clone() };
    Ok(plan.page.layout.has_text.then_some((rest, height)))
}

fn plan_on(page: &PageSpec, spec: &Spec, tables: &Tables, notes: &mut Vec<String>) -> Result<Plan> {
    let ((lead_table, Arrangement { projector, .. }), basemap) = (tables[spec.lead], spec.basemap());
    let stats = shared_stats(spec, tables);
    let asked = Framing { page, ..shared_framing(spec, basemap.as_ref(), tables, &stats) };
    let shared = Framing { page: &page::settled(asked)?, ..asked };
    let (layout, theme) = (shared.layout(projector), shared.theme());
    // The radii follow the page without its strips.
    let bare_layout = Layout { size: shared.page.size, ..layout.clone() };
    let view = view_plan(shared, projector, &bare_layout, tables.iter().any(|(table, _)| table.is_of_regions()));
    let mut layers = Vec::new();
    for (layer, (table, arrangement)) in spec.layers.iter().zip(tables) {
        let mut own_notes = layer_notes(spec, layer, table, arrangement);
        let paint =
            paint_of(spec, layer, table, &theme, &mut own_notes).map_err(|error| spec.error_of(layer, error))?;
        notes.extend(own_notes.into_iter().map(|note| spec.note_of(layer, note)));
        let framing = framing(spec, basemap.as_ref(), layer, table, arrangement);
        layers.push(layer_plan(framing, table, &view, &bare_layout, spec.time.is_cumulative, paint));
    }
    share_scales(&mut layers);
    let uses_towns = spec.layers.iter().zip(tables).any(|(layer, (table, _))| layer.is_sample || table.is_of_towns());
    let page = PagePlan {
        layout,
        ratio: page.ratio,
        theme,
        kind: page_kind(shared, lead_table),
        legend_corner: shared.page.legend_corner,
        data_credit: uses_towns.then_some(TOWNS_CREDIT),
        given_credit: page.credit.clone(),
        is_for_print: page.is_for_print,
    };
    let annotations = spec.annotations.iter().map(|it| annotation_plan(it, projector)).collect::<Result<_>>()?;
    let outlines = spec.outlines.iter().map(|outline| outline_plan(outline, &theme)).collect();
    Ok(Plan { page, view, layers: layers.into_iter().map(Arc::new).collect(), outlines, annotations })
}

/// All that share a scale get the radii and the classes of its owner, and the range of all their rows.
fn share_scales(layers: &mut [LayerPlan]) {
    for owner in layers.to_vec() {
        let mut values = owner.legend.row_values;
        layers.iter().filter(|it| it.scale_owner == owner.number).for_each(|it| values.add(it.legend.row_values));
        let min_value = if values.least.is_finite() { values.least } else { 0.0 };
        for layer in layers.iter_mut().filter(|layer| layer.scale_owner == owner.number) {
            let scale = &mut layer.placing.base_rules.scale;
            let (max_value, draws_zero) = (scale.max_value, scale.draws_zero);
            *scale = SizeScale { max_value, min_value, draws_zero, ..owner.placing.base_rules.scale.clone() };
            layer.legend.row_values = values;
        }
    }
}

fn annotation_plan(annotation: &Annotation, projector: &Projector) -> Result<AnnotationPlan> {
    let target = match &annotation.anchor {
        Anchor::Label(name) => Target::Name(name.clone()),
        Anchor::At([x, y]) => {
            let is_place = matches!(projector, Projector::Plane { .. }) || x.abs() <= 360.0 && y.abs() <= 90.0;
            let world = projector.world_from_data([*x, *y].into()).filter(|world| is_place && world.is_finite());
            Target::Place(world.ok_or_else(|| {
                annotation.fault(&format!("{x}, {y} is not on this map; give the longitude or x first"))
            })?)
        }
    };
    Ok(AnnotationPlan { text: annotation.text.clone(), target, offset: annotation.offset.map(Into::into) })
}

fn outline_plan(outline: &OutlineSpec, theme: &ThemeColors) -> OutlinePlan {
    let OutlineSpec { number, name, is_hidden, fill, stroke, stroke_width, opacity, .. } = outline.clone();
    let opacity = opacity.unwrap_or(1.0) as f32;
    let (fill, stroke) = (fill.map(|fill| fill.faded(opacity)), stroke.unwrap_or(theme.faint_text).faded(opacity));
    OutlinePlan { number, name, is_hidden, fill, stroke, stroke_width: stroke_width.unwrap_or(1.0) }
}

/// Those of the lead, with the extent of all layers.
fn shared_stats<'a>(spec: &Spec, tables: &Tables<'a>) -> Cow<'a, TableStats> {
    let mut stats = Cow::Borrowed(&tables[spec.lead].0.stats);
    let others = (0..tables.len()).filter(|layer| *layer != spec.lead);
    others.for_each(|layer| stats.to_mut().widen_to(&tables[layer].0.stats));
    stats
}

fn shared_framing<'a>(
    spec: &'a Spec,
    basemap: Option<&'a BasemapChoice>,
    tables: &Tables<'a>,
    stats: &'a TableStats,
) -> Framing<'a> {
    let ((table, arrangement), lead) = (tables[spec.lead], spec.lead_layer());
    let own = framing(spec, basemap, lead, table, arrangement);
    let is_of_united_states = tables.iter().all(|(table, _)| table.is_of_united_states());
    Framing { stats, is_of_united_states, other_radius: other_radius(spec), ..own }
}

fn other_radius(spec: &Spec) -> f64 {
    let others = spec.layers.iter().filter(|layer| layer.number != spec.lead_layer().number);
    others.filter_map(|layer| layer.size.max_radius).fold(0.0, f64::max)
}

/// The projection, the viewport and the camera of a view that does not depend on the rows.
pub fn view_without_rows(spec: &Spec) -> Result<(Projector, Rect, Camera)> {
    let basemap = spec.basemap();
    let framing = Framing {
        page: &spec.page,
        view: &spec.view,
        basemap: basemap.as_ref(),
        layer: spec.lead_layer(),
        stats: &TableStats::default(),
        facets: &Categories::default(),
        bands: &[None, None],
        picture_rows: 0,
        is_of_united_states: false,
        is_of_one_country: false,
        other_radius: other_radius(spec),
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
    Arrangement { facets, bands, .. }: &'a Arrangement,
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
        other_radius: 0.0,
    }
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
    notes.extend(
        table
            .timeline
            .as_deref()
            .filter(|_| spec.time.window.is_none() && layer == spec.lead_layer())
            .map(Timeline::description),
    );
    let tells_times_apart = layer.columns.names().iter().any(|name| name.eq_ignore_ascii_case(UNPIVOTED_TIME));
    if layer.opening.unpivot && !tells_times_apart {
        notes.push(format!("the values of all times are drawn together; add {TIME}=time, or {FILTER}=time=…"));
    }
    notes
}

fn view_plan(framing: Framing, projector: &Projector, layout: &Layout, is_of_regions: bool) -> ViewPlan {
    let view = framing.view;
    let place_names = match view.place_names {
        Some(count) => PlaceNameCount::AtMost(count),
        // Among frames they would flicker.
        None if layout.viewports.len() > 1 || framing.layer.has_time() => PlaceNameCount::AtMost(0),
        // Beside symbols that stand for whole countries or states, they would seem to name those.
        None if is_of_regions => PlaceNameCount::ByRoomOnTiles,
        None => PlaceNameCount::ByRoom,
    };
    let of_all = Framing { view: &ViewSpec { scope: Scope::Data, ..view.clone() }, ..framing };
    ViewPlan {
        projector: projector.clone(),
        first: framing.camera(projector, layout),
        whole: of_all.camera(projector, layout),
        is_exact: view.exact().is_some(),
        empty_insets: Vec::new(),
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
