//! The last of a plan, which can be settled only once the rows are indexed.

use super::paint::of_numbers;
use super::selection::selection_of;
use crate::spec::{Anchor, Annotation, LayerSpec, Spec};
use roundel_core::areas::{RegionShapes, RegionSums};
use roundel_core::compose::LayerData;
use roundel_core::error::Result;
use roundel_core::geo::{Projector, albers_usa};
use roundel_core::index::Index;
use roundel_core::option::{HIGHLIGHT, LABEL, LABEL_ONLY};
use roundel_core::plan::{LayerPlan, Plan};
use roundel_core::rect::Rect;
use roundel_core::select::Window;
use roundel_core::stats::TableStats;
use roundel_core::text::{noted, printable, quoted, suggestion};
use roundel_io::load::LoadedRows;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A name that is like a missing one is looked for among so many.
const MAX_COMPARED_NAMES: usize = 50_000;

#[derive(Clone)]
pub struct LayerRows {
    pub rows: LoadedRows,
    /// Those of its regions, if they are drawn.
    pub shapes: Option<Arc<RegionShapes>>,
    /// Of a layer of areas.
    pub sums: Option<Arc<RegionSums>>,
}

impl LayerRows {
    pub fn data(&self) -> LayerData {
        LayerData { index: self.rows.index.clone(), shapes: self.shapes.clone(), sums: self.sums.clone() }
    }
}

/// The spec then remembers which part of the world has ranked the colours.
pub fn finish_plan(spec: &mut Spec, plan: &mut Plan, layers: &[LayerRows], notes: &mut Vec<String>) -> Result<()> {
    let first_view = plan.view.first.world_under(plan.page.viewport(), plan.page.viewport());
    spec.view.colored_area = spec.view.colored_area.or(spec.view.bbox().map(|_| first_view));
    if plan.view.projector == Projector::AlbersUsa {
        let has_rows =
            |inset: Rect| layers.iter().flat_map(|it| &it.rows.index.sets).any(|set| inset.covers(set.tree.bounds()));
        plan.view.empty_insets = albers_usa::insets().filter(|inset| !has_rows(*inset)).collect();
    }
    for ((layer, loaded), planned) in spec.layers.iter().zip(layers).zip(&mut plan.layers) {
        let planned = Arc::make_mut(planned);
        if let Some(area) = spec.view.colored_area.filter(|_| !layer.paint.has_colors_by_name() && !layer.is_areas) {
            rank_colors(planned, &loaded.rows.index, area);
        }
        let is_seen = |shapes: &RegionShapes, region| shapes.is_seen(region, first_view, &plan.view.empty_insets);
        let mut own_notes = Vec::new();
        if let Some(shapes) = &loaded.shapes {
            let lacks_data = match &loaded.sums {
                Some(sums) => shade(spec, layer, (planned, &plan.page.theme), sums, &loaded.rows)?,
                None => shapes.are_named().iter().map(|is_named| !is_named).collect(),
            };
            planned.legend.has_empty_region =
                (0..).zip(lacks_data).any(|(region, lacks)| lacks && is_seen(shapes, region));
            own_notes.extend(of_unshaped(shapes).filter(|_| layer.is_areas));
        }
        if planned.paint.has_highlight()
            && !loaded.rows.table.stats.combination_weights.keys().any(|it| !planned.paint.pale[*it as usize])
        {
            own_notes.push(format!("no row passes {HIGHLIGHT}, so all are pale; check how its value is spelled"));
        }
        let absent = absent_names(&layer.label_names, planned, &loaded.rows.index);
        own_notes.extend(
            absent.map(|(absent, hint)| format!("{LABEL_ONLY} names {}, which no row has.{hint}", noted(absent))),
        );
        notes.extend(own_notes.into_iter().map(|note| spec.note_of(layer, printable(&note))));
    }
    spec.annotations.iter().try_for_each(|annotation| check_label(annotation, plan, layers))
}

/// Gives the colours to the heaviest categories in an area, where there are too few for all.
fn rank_colors(plan: &mut LayerPlan, index: &Index, area: Rect) {
    let (count, paint) = (plan.paint.coloring.category_count(), &mut plan.paint);
    let named = paint.colors.names.iter().filter(|name| !name.is_empty()).count();
    if count == 0 || named <= count {
        return;
    }
    let mut weights = vec![0.0; paint.colors.names.len()];
    for set in &index.sets {
        let mut counter = set.tree.counter();
        set.tree.nodes(area, f64::INFINITY, |node| counter.add(&node.span()));
        counter.take(|combination, tally| {
            weights.get_mut(paint.categories(combination).color).into_iter().for_each(|weight| *weight += tally.weight);
        });
    }
    // Single precision hides the order in which the weights were added.
    let mut seen = Vec::from_iter((0..named).filter(|category| weights[*category] > 0.0));
    seen.sort_by(|a, b| (weights[*b] as f32).total_cmp(&(weights[*a] as f32)));
    seen.truncate(count);
    if plan.columns.shape == plan.columns.color {
        paint.shapes = paint.shapes.led_by(&seen);
    }
    paint.colors = paint.colors.led_by(&seen);
    if let roundel_core::scale::Coloring::Categories(colors) = &mut paint.coloring {
        colors.truncate(if seen.is_empty() { count } else { seen.len() });
    }
}

/// Fits the colours to what the regions show in all frames, and says for each whether it lacks that in one.
fn shade(
    spec: &Spec,
    layer: &LayerSpec,
    (plan, theme): (&mut LayerPlan, &roundel_core::scene::ThemeColors),
    sums: &RegionSums,
    rows: &LoadedRows,
) -> Result<Vec<bool>> {
    let windows = windows(spec, rows)?;
    let (mut lacks_data, mut numbers) = (vec![false; sums.len()], Vec::new());
    for (window, region) in windows.iter().flat_map(|window| (0..sums.len()).map(move |region| (window, region))) {
        let area = sums.value(region, *window, &plan.paint.colors);
        let number = area.and_then(|area| plan.shown_number(area));
        let is_off_scale =
            layer.paint.color_scale == crate::spec::ColorScale::Log && number.is_some_and(|it| it <= 0.0);
        lacks_data[region] |=
            if plan.paint.has_color_categories() { area.is_none() } else { number.is_none() || is_off_scale };
        numbers.extend(number);
    }
    if !plan.paint.has_color_categories() {
        let coloring = of_numbers(spec, layer, &TableStats::of_color_values(numbers.into_iter()), theme);
        plan.paint.coloring = coloring.map_err(|error| spec.error_of(layer, error))?;
    }
    Ok(lacks_data)
}

/// All that are as long as the spec's own.
fn windows(spec: &Spec, rows: &LoadedRows) -> Result<Vec<Option<Window>>> {
    let asked = selection_of(&spec.time, &[], &rows.table)?.window;
    let Some((timeline, [first, last])) = rows.index.timeline().zip(asked) else { return Ok(vec![None]) };
    let length = if spec.time.is_cumulative { 0 } else { last - first };
    let window = |end: usize| Some([if spec.time.is_cumulative { 0 } else { end - length }, end]);
    Ok((length..timeline.len()).map(window).collect())
}

fn of_unshaped(shapes: &RegionShapes) -> Option<String> {
    let named = shapes.are_named().into_iter().zip(shapes.outlines.iter().zip(&shapes.names));
    let names =
        Vec::from_iter(named.filter(|(is_named, (shape, _))| *is_named && shape.rings.is_empty()).map(|it| it.1.1));
    (!names.is_empty()).then(|| format!("there is no outline to fill for {}", noted(names)))
}

/// Those of the names that no row has, if there are some, and a hint for the first.
fn absent_names<'a>(names: &'a [String], plan: &LayerPlan, index: &Index) -> Option<(Vec<&'a String>, String)> {
    let (mut absent, mut others) = (Vec::from_iter(names), FxHashSet::default());
    for set in index.sets.iter().take_while(|_| !names.is_empty()) {
        set.tree.rows_within(Rect::EVERYTHING, |row| {
            let name = match plan.regions.as_ref().filter(|_| plan.columns.label.is_none()) {
                _ if absent.is_empty() => return,
                Some(regions) => regions.at(row.position).map_or("", |region| &region.name),
                None => set.tree.store.extras.labels.get(row.id as usize),
            };
            absent.retain(|wanted| *wanted != name);
            others.extend((others.len() < MAX_COMPARED_NAMES).then_some(name));
        });
    }
    let hint = suggestion(absent.first()?, others);
    Some((absent, hint))
}

fn check_label(annotation: &Annotation, plan: &Plan, layers: &[LayerRows]) -> Result<()> {
    let Anchor::Label(name) = &annotation.anchor else { return Ok(()) };
    let mut fault = format!("it names a symbol, and no layer of symbols has a {LABEL}; add one, or give a position");
    for (layer, loaded) in plan.layers.iter().zip(layers).filter(|(it, _)| it.columns.has_labels() && !it.is_areas) {
        match absent_names(std::slice::from_ref(name), layer, &loaded.rows.index) {
            Some((_, hint)) => fault = format!("no symbol has the label {}.{hint}", quoted(name)),
            None => return Ok(()),
        }
    }
    Err(annotation.fault(&fault))
}
