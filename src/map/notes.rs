//! What the user should hear of a map: how it was read, strays that shrink it, and a floor that adds to its ink.

use super::data::MapData;
use super::overlap_notes;
use super::view::Map;
use crate::spec::{Fit, ProjectionSpec, Scope};
use glam::{DVec2, dvec2};
use rayon::prelude::*;
use roundel_core::choices::Scaling;
use roundel_core::framing::bounds;
use roundel_core::geo::{Projector, albers_usa};
use roundel_core::index::{Branch, Fields};
#[cfg(any(feature = "cli", feature = "viewer"))]
use roundel_core::option::BASEMAP;
use roundel_core::option::{BBOX, BRUSH, FIT, GAP, MAX_RADIUS, MIN_RADIUS, PROJECTION};
use roundel_core::place::PlacedLayer;
use roundel_core::scale::SizeScale;
use roundel_core::spelling::Spelling;
use roundel_core::text::{counted, grouped, printable, rounded};
use roundel_io::load::{Listing, LoadedRows};

/// `--fit bulk` is offered where it would enlarge the map this many times.
const WORTHWHILE_ENLARGEMENT: f64 = 3.0;
/// The floor may add this share to the ink without a note.
const TOLERATED_INK: f64 = 0.1;

impl Map {
    /// Sentences for the user about what was guessed, skipped or doubted, in reading and in this view.
    pub fn notes(&self) -> Vec<String> {
        self.unspelled_notes().iter().map(|note| Spelling::Command.spell(note)).collect()
    }

    pub(crate) fn unspelled_notes(&self) -> Vec<String> {
        let (mut notes, fullest) = (of_data(self.data()), self.fullest_frame());
        for (map, fullest) in self.members().zip(fullest.as_ref().unwrap_or(self).members()) {
            let own = [
                of_empty_brushes(map),
                of_floor(fullest),
                overlap_notes::of_joined_regions(fullest),
                overlap_notes::of_lost(fullest),
            ];
            notes.extend(own.into_iter().flatten().map(|note| map.data().note(note)));
        }
        notes
    }
}

/// Those that hold for all its views.
pub fn of_data(data: &MapData) -> Vec<String> {
    let of_layers = data.members().flat_map(|layer| of_rows(layer).into_iter().map(|note| layer.note(note)));
    let of_strays =
        data.members().filter_map(|layer| Some(layer.note(of_strays(layer).or_else(|| of_far_islands(layer))?)));
    of_layers.chain(data.notes.iter().cloned()).chain(of_strays).collect()
}

fn of_rows(data: &MapData) -> Vec<String> {
    let (LoadedRows { table, unplaced, .. }, mut notes) = (&data.rows, Vec::new());
    if table.binding.is_position_found && !data.layer_spec().is_sample {
        notes.push(printable(&format!("position: {}", table.position())));
    }
    notes.extend(table.notes(unplaced, Listing::Few));
    notes
}

/// Where nearly all rows lie in the United States, and its far parts make that small.
fn of_far_islands(data: &MapData) -> Option<String> {
    let (view, stats) = (&data.spec.view, &data.rows.table.stats);
    let is_open = view.scope == Scope::Data
        && view.projection == ProjectionSpec::Auto
        && *data.projector() != Projector::AlbersUsa;
    if !is_open || view.fit == Fit::Bulk || stats.extent.on_globe().width() < 1.5 * albers_usa::domains()[0].width() {
        return None;
    }
    let parts =
        Vec::from_iter(stats.sample.weighted().iter().map(|(at, _)| albers_usa::placed(*at).map(|(part, _)| part)));
    let share =
        |wanted: Option<usize>| parts.iter().filter(|part| **part == wanted).count() as f64 / parts.len() as f64;
    let lost = if share(None) > 0.0 { " and leaves out the rest" } else { "" };
    (share(Some(0)) > 0.75 && share(None) < 0.02).then(|| {
        format!(
            "far states and islands make the map small; {PROJECTION}=albers-usa puts Alaska, Hawaii and Puerto Rico in \
             insets{lost}, or {BBOX} frames one part"
        )
    })
}

/// What `--fit bulk` has left out, or would.
fn of_strays(data: &MapData) -> Option<String> {
    let (view, stats, files) = (&data.spec.view, &data.rows.table.stats, data.rows.files());
    if view.scope != Scope::Data {
        return None;
    }
    let Some(strays) = &stats.strays else {
        return (view.fit == Fit::Bulk).then(|| format!("no row lies far from all the rest, so {FIT}=bulk shows all"));
    };
    let places: Vec<_> = strays.first.iter().map(|row| row.place).collect();
    let more = if strays.count > places.len() as u64 { ", …" } else { "" };
    let DVec2 { x, y } = strays.first[0].position.map(|v| rounded(v, 7));
    let spell = |v: f64| if v.abs() < 1e15 { v.to_string() } else { format!("{v:e}") };
    let (lie, at, them) = if strays.count == 1 { ("lies", "at", "it") } else { ("lie", "as at", "them") };
    let rows = counted(strays.count, "row");
    let far = format!("{lie} far from all the rest, {at} {},{} ({}{more})", spell(x), spell(y), files.places(&places));
    if view.fit == Fit::Bulk {
        return Some(printable(&format!("{FIT}=bulk framed the data without {rows} that {far}")));
    }
    let [all, bulk] = [Fit::All, Fit::Bulk].map(|fit| bounds::of_data_in_world(fit, stats, data.projector()).size());
    let viewport_px = data.plan.page.viewport().size();
    let enlargement = match view.is_stretched() {
        true => (all / bulk).max_element(),
        false => (viewport_px / bulk).min_element() / (viewport_px / all).min_element(),
    };
    let times = grouped(rounded(enlargement, 2));
    let offer = format!("{rows} {far}; {FIT}=bulk frames the data without {them}, {times} times as large");
    (enlargement >= WORTHWHILE_ENLARGEMENT).then(|| printable(&offer))
}

fn of_empty_brushes(map: &Map) -> Option<String> {
    let index = &map.top().index;
    // Of several frames, only the first is at hand, but its histogram counts the rows of all.
    let has_rows =
        !index.sets.is_empty() || map.frame_count() > 1 && index.histograms.steps.iter().any(|rows| *rows > 0);
    (!has_rows && !map.request.selection.brushes.is_empty())
        .then(|| format!("no row lies within {BRUSH}, so nothing is selected; widen its range"))
}

/// How much ink the least radius adds to the symbols in view, if that is much.
fn of_floor(map: &Map) -> Option<String> {
    let PlacedLayer { plan, index, camera, rules, merged, .. } = map.top();
    let floor = rules
        .scale
        .floor_value()
        .filter(|floor| plan.has_symbols() && (*floor > plan.legend.row_values.least || !rules.is_additive))?;
    let (viewport, unfloored) = (map.page().viewport(), SizeScale { min_radius: 0.0, ..rules.scale.clone() });
    let view = camera.world_under(viewport, viewport);
    // The true area, and the area that is drawn.
    let areas = |magnitude: f64| {
        let radius = unfloored.radius(magnitude * rules.times);
        let is_drawn = magnitude > 0.0 || rules.scale.draws_zero;
        dvec2(radius, if is_drawn { radius.max(rules.scale.min_radius) } else { 0.0 }).map(|radius| radius * radius)
    };
    let mut total = DVec2::ZERO;
    for (at, set) in index.sets.iter().enumerate() {
        if let Some(merged) = merged.get(at) {
            total += merged.touching(rules, view).map(|(_, sum)| areas(sum.magnitude())).sum::<DVec2>();
            continue;
        }
        let is_summed = rules.scale.scaling == Scaling::Area && set.tree.store.is_plain();
        let of_piece = |piece: &Branch| {
            let (mut total, mut reader) = (DVec2::ZERO, set.tree.reader(Fields::ALL));
            piece.descend(&mut |branch| {
                if is_summed && branch.sum.peak * rules.times <= floor && view.covers(branch.bounds) {
                    let mean = branch.sum.get().weight() / f64::from(branch.len);
                    total += areas(mean) * f64::from(branch.len);
                    return false;
                } else if branch.is_leaf() {
                    reader.read(&branch.span, |batch| {
                        let in_view = batch.rows.iter().filter(|row| view.contains(row.position));
                        total += in_view.map(|row| areas(set.tree.store.extras.magnitude(row))).sum::<DVec2>();
                    });
                }
                true
            });
            total
        };
        total += set.tree.pieces(view, |bounds, _| bounds.meets(view)).into_par_iter().map(of_piece).sum::<DVec2>();
    }
    let excess = Some(total.y / total.x - 1.0).filter(|excess| *excess > TOLERATED_INK && excess.is_finite())?;
    let wider_gap = if map.data().keeps_ink() { format!(" or {GAP}") } else { String::new() };
    Some(format!(
        "enlarging small symbols to {MIN_RADIUS}={} adds {}% to the ink; lower it, or raise {MAX_RADIUS}{wider_gap}",
        rules.scale.min_radius,
        grouped(rounded(100.0 * excess, 2).max(11.0))
    ))
}

/// What the base map lacks in this view.
#[cfg(any(feature = "cli", feature = "viewer"))]
pub fn of_basemap(scene: &roundel_core::scene::Scene) -> Option<String> {
    let basemap = scene.basemap.as_ref()?;
    if basemap.tiles.as_ref().is_some_and(|tiles| tiles.is_blank) {
        return Some(format!(
            "{BASEMAP} has no tiles in this view, so the ground is empty; check that it covers the data"
        ));
    }
    let offer = format!(
        "the built-in base map is too coarse for a city; {BASEMAP}=streets fetches a street map over the network"
    );
    (basemap.source.is_built_in() && !basemap.is_muted && basemap.source.strength(scene.camera) < 1.0).then_some(offer)
}
