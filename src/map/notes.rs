//! What the user should hear of a view: strays that shrink it, and a floor that adds to its ink.

use super::data::{MapData, Summary};
use crate::option::{BASEMAP, FIT, GAP, MAX_RADIUS, MIN_RADIUS};
use crate::place::Symbolization;
use crate::plan::style::Style;
use crate::resolve::{framing, radii};
use crate::rows::Row;
use crate::scale::SizeScale;
use crate::settings::{Fit, Settings};
use crate::text::{counted, grouped, printable, rounded};
use glam::{DVec2, dvec2};
use rayon::prelude::*;

/// `--fit bulk` is offered where it would enlarge the map this many times.
const WORTHWHILE_ENLARGEMENT: f64 = 3.0;
/// The floor may add this share to the ink without a note.
const TOLERATED_INK: f64 = 0.1;
const PIECE_ROWS: usize = 1 << 16;

/// What `--fit bulk` has left out, or would.
pub fn of_strays(settings: &Settings, summary: &Summary, frame_px: DVec2) -> Option<String> {
    let (survey, files) = (&summary.surveyed.survey, &summary.surveyed.table.files);
    if settings.bbox.is_some() || settings.camera.is_some() {
        return None;
    }
    let Some(strays) = &survey.strays else {
        return (settings.fit == Fit::Bulk)
            .then(|| format!("no row lies far from all the rest, so {FIT}=bulk shows all"));
    };
    let places: Vec<_> = strays.first.iter().map(|row| row.place).collect();
    let more = if strays.count > places.len() as u64 { ", …" } else { "" };
    let DVec2 { x, y } = strays.first[0].position.map(|v| rounded(v, 7));
    let spell = |v: f64| if v.abs() < 1e15 { v.to_string() } else { format!("{v:e}") };
    let (lie, at, them) = if strays.count == 1 { ("lies", "at", "it") } else { ("lie", "as at", "them") };
    let rows = counted(strays.count, "row");
    let far = format!("{lie} far from all the rest, {at} {},{} ({}{more})", spell(x), spell(y), files.places(&places));
    if settings.fit == Fit::Bulk {
        return Some(printable(&format!("{FIT}=bulk framed the data without {rows} that {far}")));
    }
    let [all, bulk] = [Fit::All, Fit::Bulk].map(|fit| framing::world_extent(fit, survey, &summary.projector).size());
    let enlargement = match settings.is_plane() && !settings.equal_aspect {
        true => (all / bulk).max_element(),
        false => (frame_px / bulk).min_element() / (frame_px / all).min_element(),
    };
    let times = grouped(rounded(enlargement, 2));
    let offer = format!("{rows} {far}; {FIT}=bulk frames the data without {them}, {times} times as large");
    (enlargement >= WORTHWHILE_ENLARGEMENT).then(|| printable(&offer))
}

/// How much ink the least radius adds to the symbols in view, if that is much.
pub fn of_floor(data: &MapData, style: &Style, symbolization: &Symbolization) -> Option<String> {
    let Symbolization { camera, rules, merged, .. } = symbolization;
    rules
        .scale
        .floor_value()
        .filter(|floor| *floor > data.survey().magnitudes.least * rules.times || !rules.is_additive)?;
    let (frame, unfloored) = (style.layout.frames[0], SizeScale { min_radius: 0.0, ..rules.scale.clone() });
    let view = camera.world_under(frame, frame);
    // The true area, and the area that is drawn.
    let areas = |magnitude: f64| {
        let radius = unfloored.radius(magnitude * rules.times);
        let is_drawn = magnitude > 0.0 || rules.scale.draws_zero;
        dvec2(radius, if is_drawn { radius.max(rules.scale.min_radius) } else { 0.0 }).map(|radius| radius * radius)
    };
    let mut total = DVec2::ZERO;
    for (index, set) in data.points.sets.iter().enumerate() {
        if let Some(merged) = merged.get(index) {
            let in_view = merged.sums.iter().filter(|sum| rules.touches(sum, view));
            total += in_view.map(|sum| areas(sum.magnitude())).sum::<DVec2>();
            continue;
        }
        let of_rows = |rows: &[Row]| {
            let in_view = rows.iter().filter(|row| view.contains(row.position));
            in_view.map(|row| areas(set.tree.store.extras.magnitude(row))).sum::<DVec2>()
        };
        let runs = set.tree.runs(view, |bounds, _| bounds.meets(view));
        total += runs.par_iter().flat_map(|run| run.par_chunks(PIECE_ROWS)).map(of_rows).sum::<DVec2>();
    }
    let excess = Some(total.y / total.x - 1.0).filter(|excess| *excess > TOLERATED_INK && excess.is_finite())?;
    let wider_gap = if radii::keeps_ink(&style.settings) { format!(" or {GAP}") } else { String::new() };
    Some(format!(
        "enlarging small symbols to {MIN_RADIUS}={} adds {}% to the ink; lower it, or raise {MAX_RADIUS}{wider_gap}",
        rules.scale.min_radius,
        grouped(rounded(100.0 * excess, 2).max(11.0))
    ))
}

/// What the base map lacks in this view.
#[cfg(any(feature = "cli", feature = "viewer"))]
pub fn of_basemap(scene: &crate::scene::Scene) -> Option<String> {
    let basemap = scene.basemap.as_ref()?;
    if basemap.tiles.as_ref().is_some_and(|tiles| tiles.is_blank()) {
        return Some(format!(
            "{BASEMAP} has no tiles in this view, so the ground is empty; check that it covers the data"
        ));
    }
    let offer = format!(
        "the built-in base map is too coarse for a city; {BASEMAP}=streets fetches a street map over the network"
    );
    (basemap.source.strength(scene.camera) < 1.0).then_some(offer)
}
