//! The steps from a spec to a plan.

use super::arrangements::{bands, shared_facets};
use super::layer::layer_draft;
use super::projection;
use crate::spec::{Anchor, Annotation, LayerSpec, OutlineSpec, Spec};
use roundel_core::choices::Aggregate;
use roundel_core::error::Result;
use roundel_core::framing::{Draft, Framing};
use roundel_core::geo::{Camera, Projector};
use roundel_core::index::Arrangement;
use roundel_core::option::{AGGREGATE, BY_REGION, FACET_ORDER, FILTER, MERGE_WITHIN, PIES, TIME};
use roundel_core::plan::{AnnotationPlan, OutlinePlan, PageKind, Plan, Target};
use roundel_core::rect::Rect;
use roundel_core::scale::Categories;
use roundel_core::scene::{Axis, ThemeColors};
use roundel_core::select::Timeline;
use roundel_core::stats::TableStats;
use roundel_io::load::{BoundTable, SurveySpec};
use roundel_io::table::{ColumnRequest, UNPIVOTED_TIME};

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
    let stats = TableStats::of_all(&Vec::from_iter(tables.iter().map(|table| &table.stats)), spec.lead);
    let (flat, mut all) = (projection::chosen(spec, tables, &stats)?, Vec::new());
    for ((layer, table), facets) in spec.layers.iter().zip(tables).zip(shared_facets(spec, tables)?) {
        let (groups, bands) = (table.categories(|names| &names.group), bands(spec, layer, table)?);
        let (is_gathered, matrix_side) =
            (layer.is_gathered(table.binding.regions.is_some()), layer.columns.position.matrix.len());
        all.push(Arrangement { projector: flat.clone(), facets, groups, bands, is_gathered, matrix_side });
    }
    if spec.view.is_plane() {
        let tables = Vec::from_iter(tables.iter().copied().zip(&all));
        let stretched = draft(spec, &tables, &mut Vec::new())?.projector();
        all.iter_mut().for_each(|arrangement| arrangement.projector = stretched.clone());
    }
    Ok(all)
}

/// Adds what the user should hear of the spec to `notes`.
pub fn plan(spec: &Spec, tables: &Tables, notes: &mut Vec<String>) -> Result<Plan> {
    let _span = tracing::info_span!("plan").entered();
    Ok(draft(spec, tables, notes)?.plan(&tables[spec.lead].1.projector))
}

/// All of a plan that does not depend on the picture's size.
pub fn draft<'a>(spec: &Spec, tables: &Tables<'a>, notes: &mut Vec<String>) -> Result<Draft<'a>> {
    let (lead_table, lead_arrangement) = tables[spec.lead];
    let (flat, theme, mut layers) = (lead_arrangement.projector.flat(), spec.page.theme_colors(), Vec::new());
    for (layer, &(table, arrangement)) in spec.layers.iter().zip(tables) {
        let mut own_notes = layer_notes(spec, layer, table, arrangement);
        let drafted = layer_draft(spec, layer, (table, arrangement), &mut own_notes);
        layers.push(drafted.map_err(|error| spec.error_of(layer, error))?);
        notes.extend(own_notes.into_iter().map(|note| spec.note_of(layer, note)));
    }
    Ok(Draft {
        page: spec.page.clone(),
        view: spec.view.clone(),
        kind: page_kind(spec, lead_table, &lead_arrangement.bands),
        layers,
        lead: spec.lead,
        outlines: spec.outlines.iter().map(|outline| outline_plan(outline, &theme)).collect(),
        annotations: spec.annotations.iter().map(|it| annotation_plan(it, &flat)).collect::<Result<_>>()?,
        flat,
        is_cumulative: spec.time.is_cumulative,
        has_outline_basemap: has_outline_basemap(spec),
        credits_towns: spec.layers.iter().zip(tables).any(|(layer, (table, _))| layer.is_sample || table.is_of_towns()),
    })
}

fn has_outline_basemap(spec: &Spec) -> bool {
    spec.basemap().is_some_and(|basemap| basemap.is_shape_file())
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

/// The projection, the viewport and the camera of a view that does not depend on the rows.
pub fn view_without_rows(spec: &Spec) -> Result<(Projector, Rect, Camera)> {
    let stats = &TableStats::default();
    let others = spec.layers.iter().filter(|layer| layer.number != spec.lead_layer().number);
    let framing = Framing {
        page: &spec.page,
        view: &spec.view,
        flat: &projection::chosen(spec, &[], stats)?,
        has_outline_basemap: has_outline_basemap(spec),
        layer: &spec.lead_layer().form(),
        stats,
        facets: &Categories::default(),
        bands: &[None, None],
        picture_rows: 0,
        other_radius: others.filter_map(|layer| layer.size.max_radius).fold(0.0, f64::max),
    };
    let projector = framing.projector();
    let layout = framing.layout(&projector);
    let camera = framing.camera(&projector, &layout);
    Ok((projector, layout.viewports[0], camera))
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

fn page_kind(spec: &Spec, table: &BoundTable, bands: &[Option<Categories>; 2]) -> PageKind {
    if spec.lead_layer().is_matrix() {
        return PageKind::Matrix;
    } else if !spec.view.is_plane() {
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
            title: spec.page.axis_titles[along].as_deref().unwrap_or(usual_title).to_owned(),
            bands: bands[along].as_ref().map(captions),
            is_whole: sample.iter().all(|(position, _)| position[along].fract() == 0.0),
            is_clock_only: request.and_then(ColumnRequest::is_clock_only),
        }
    };
    PageKind::Chart([axis(0), axis(1)])
}
