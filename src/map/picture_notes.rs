//! What the maker of a picture should hear, beyond the notes of its map.

use super::notes;
use super::view::Map;
use crate::spec::Spec;
use roundel_core::choices::Scaling;
use roundel_core::lettering::legend_place;
use roundel_core::option::{GAP, LABEL, LABELS, LEGEND_POSITION, MAX_RADIUS, MAX_VALUE, MIN_RADIUS};
use roundel_core::scene::{Item, Scene, type_setting};
use roundel_core::text::counted;

/// The options that would give this scale again, where roundel chose any from the data.
pub fn of_scale(map: &Map) -> Option<String> {
    let (layer, is_large) = (map.data().spec.first_layer(), map.data().radii().is_large_merge());
    let (radius, spacing) = (map.max_radius(), format!("{GAP}={} and {MIN_RADIUS}={}", map.gap(), map.min_radius()));
    if layer.size.max_value.is_none() && layer.size.scaling != Scaling::Graded {
        let fitted = format!("fitted the scale to the view: {MAX_VALUE}={} at {MAX_RADIUS}={radius}", map.max_value());
        return Some(if is_large { format!("{fitted} with {spacing}") } else { fitted });
    }

    (is_large && layer.has_open_look())
        .then(|| format!("for a table of this size, drawing at {MAX_RADIUS}={radius} with {spacing}"))
}

pub fn of_what_is_unseen(spec: &Spec, scene: &Scene) -> Vec<String> {
    let layer = spec.first_layer();
    let mut found = Vec::new();
    if layer.columns.label.is_some() && layer.labels.is_none() && !spec.page.is_bare {
        let fix = format!("add {LABELS}=20 to write those of the 20 largest symbols");
        found.push(format!("{LABEL} only says which column has the names; {fix}"));
    }
    found.extend(notes::of_basemap(scene));
    let hidden = legend_place::hidden_by_legend(scene);
    if hidden > 0 && spec.page.legend_corner.is_none() {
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
