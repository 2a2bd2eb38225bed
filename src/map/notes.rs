//! What the user should hear of a view: strays that shrink it, and a floor that adds to its ink.

use super::data::Summary;
use super::framing;
use crate::settings::{Fit, Settings};
use crate::text::{counted, grouped, printable, rounded};
use glam::DVec2;

/// `--fit bulk` is offered where it would enlarge the map this many times.
const WORTHWHILE_ENLARGEMENT: f64 = 3.0;

/// What `--fit bulk` has left out, or would.
pub fn of_strays(settings: &Settings, summary: &Summary, frame_px: DVec2) -> Option<String> {
    let (survey, files) = (&summary.surveyed.survey, &summary.surveyed.table.files);
    if settings.bbox.is_some() || settings.camera.is_some() {
        return None;
    }
    let Some(strays) = &survey.strays else {
        return (settings.fit == Fit::Bulk)
            .then(|| "no row lies far from all the rest, so --fit bulk shows all".into());
    };
    let places: Vec<_> = strays.first.iter().map(|row| row.place).collect();
    let more = if strays.count > places.len() as u64 { ", …" } else { "" };
    let DVec2 { x, y } = strays.first[0].position.map(|v| rounded(v, 7));
    let spell = |v: f64| if v.abs() < 1e15 { v.to_string() } else { format!("{v:e}") };
    let (lie, at, them) = if strays.count == 1 { ("lies", "at", "it") } else { ("lie", "as at", "them") };
    let rows = counted(strays.count, "row");
    let far = format!("{lie} far from all the rest, {at} {},{} ({}{more})", spell(x), spell(y), files.places(&places));
    if settings.fit == Fit::Bulk {
        return Some(printable(&format!("--fit bulk framed the data without {rows} that {far}")));
    }
    let [all, bulk] = [Fit::All, Fit::Bulk].map(|fit| framing::world_extent(fit, survey, &summary.projector).size());
    let enlargement = match settings.is_plane() && !settings.equal_aspect {
        true => (all / bulk).max_element(),
        false => (frame_px / bulk).min_element() / (frame_px / all).min_element(),
    };
    let times = grouped(rounded(enlargement, 2));
    let offer = format!("{rows} {far}; --fit bulk frames the data without {them}, {times} times as large");
    (enlargement >= WORTHWHILE_ENLARGEMENT).then(|| printable(&offer))
}
