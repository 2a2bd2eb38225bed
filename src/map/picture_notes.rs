//! What the maker of a picture should hear, beyond the notes of its map.

use super::notes;
use super::view::Map;
use roundel_core::choices::Scaling;
use roundel_core::error::Result;
use roundel_core::lettering::legend_place;
use roundel_core::option::{GAP, LABEL, LABELS, LEGEND_POSITION, MAX_RADIUS, MAX_VALUE, MIN_RADIUS};
use roundel_core::scene::{Item, Scene};
use roundel_core::text::{counted, printable, quoted};

/// The options that would give this scale again, where roundel chose any from the data.
pub fn of_scales(map: &Map) -> Vec<String> {
    let has_own = |map: &&Map| map.top().plan.has_symbols() && map.top().plan.scale_owner == map.top().plan.number;
    map.members().filter(has_own).filter_map(|map| Some(map.data().note(of_scale(map)?))).collect()
}

fn of_scale(map: &Map) -> Option<String> {
    let (layer, is_large) = (map.data().layer_spec(), map.data().is_large_merge());
    let (radius, spacing) = (map.max_radius(), format!("{GAP}={} and {MIN_RADIUS}={}", map.gap(), map.min_radius()));
    if layer.size.max_value.is_none() && layer.size.scaling != Scaling::Graded {
        let fitted = format!("fitted the scale to the view: {MAX_VALUE}={} at {MAX_RADIUS}={radius}", map.max_value());
        return Some(if is_large { format!("{fitted} with {spacing}") } else { fitted });
    }

    (is_large && layer.has_open_look())
        .then(|| format!("for a table of this size, drawing at {MAX_RADIUS}={radius} with {spacing}"))
}

/// A web page has a use for them, in its tooltips and its search.
pub fn of_unused_labels(map: &Map) -> Vec<String> {
    let (spec, mut found) = (&map.data().spec, Vec::new());
    for layer in spec.layers.iter().filter(|_| !spec.page.is_bare && spec.annotations.is_empty()) {
        if layer.columns.label.is_some()
            && layer.labels.is_none()
            && layer.label_names.is_empty()
            && layer.tooltip.is_none()
        {
            let fix = format!("add {LABELS}=20 to write those of the 20 largest symbols");
            found.push(spec.note_of(layer, format!("{LABEL} only says which column has the names; {fix}")));
        }
    }
    found
}

pub fn of_what_is_unseen(map: &Map) -> Result<Vec<String>> {
    let (spec, (scene, left_out), mut found) = (&map.data().spec, map.scene_and_left_out()?, Vec::new());
    for annotation in left_out.iter().map(|index| &spec.annotations[*index]) {
        let text = printable(&quoted(&annotation.text));
        found.push(format!(
            "the annotation {text} is left out: what it points at is not in the picture, or it has no room"
        ));
    }
    found.extend(notes::of_basemap(scene));
    let hidden = legend_place::hidden_by_legend(scene);
    if hidden > 0 && spec.page.legend_corner.is_none() {
        let symbols = counted(hidden as u64, "symbol");
        found.push(format!("the legend hides {symbols}; {LEGEND_POSITION}=outside gives it a column of its own"));
    }
    Ok(found)
}

pub fn of_missing_letters(scene: &Scene) -> Option<String> {
    let over = scene.over();
    let mut items = over.iter().flat_map(|group| &group.items);
    let lacking = |item: &Item| {
        if let Item::Text(text) = item {
            text.line().glyphs.iter().find(|glyph| glyph.id == 0).map(|glyph| glyph.character)
        } else {
            None
        }
    };
    let letter = items.find_map(lacking)?;
    Some(format!("no font here has {letter:?}, so it is drawn as a box; install one for its script, such as Noto"))
}
