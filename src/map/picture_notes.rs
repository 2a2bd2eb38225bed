//! What the maker of a picture should hear, beyond the notes of its map.

use super::notes;
use super::view::Map;
use crate::option::{GAP, LABEL, LABELS, LEGEND_POSITION, MAX_RADIUS, MAX_VALUE, MIN_RADIUS};
use crate::resolve::radii;
use crate::scene::{Item, Scene, type_setting};
use crate::settings::{Scaling, Settings};
use crate::text::counted;

/// The options that would give this scale again, where roundel chose any from the data.
pub fn of_scale(settings: &Settings, map: &Map) -> Option<String> {
    let is_large = radii::is_large_merge(settings, map.data.survey());
    let (radius, spacing) = (map.max_radius(), format!("{GAP}={} and {MIN_RADIUS}={}", map.gap(), map.min_radius()));
    if settings.max_value.is_none() && settings.scaling != Scaling::Graded {
        let fitted = format!("fitted the scale to the view: {MAX_VALUE}={} at {MAX_RADIUS}={radius}", map.max_value());
        return Some(if is_large { format!("{fitted} with {spacing}") } else { fitted });
    }
    let has_chosen = [settings.max_radius, settings.gap, settings.min_radius].contains(&None);
    (is_large && has_chosen)
        .then(|| format!("for a table of this size, drawing at {MAX_RADIUS}={radius} with {spacing}"))
}

pub fn of_what_is_unseen(settings: &Settings, scene: &Scene) -> Vec<String> {
    let mut found = Vec::new();
    if settings.label.is_some() && settings.labels.is_none() && !settings.bare {
        let fix = format!("add {LABELS}=20 to write those of the 20 largest symbols");
        found.push(format!("{LABEL} only says which column has the names; {fix}"));
    }
    found.extend(notes::of_basemap(scene));
    let hidden = scene.hidden_by_legend();
    if hidden > 0 && settings.legend_position.is_none() {
        let symbols = counted(hidden as u64, "symbol");
        found.push(format!("the legend hides {symbols}; {LEGEND_POSITION}=outside gives it a column of its own"));
    }
    found
}

pub fn of_missing_letters(scene: &Scene) -> Option<String> {
    let over = scene.over();
    let mut items = over.iter().flat_map(|group| &group.items);
    let lacking = |item: &Item| {
        if let Item::Text(text) = item { type_setting::lacking(&text.text).first().copied() } else { None }
    };
    let letter = items.find_map(lacking)?;
    Some(format!("no font here has {letter:?}, so it is drawn as a box; install one for its script, such as Noto"))
}
