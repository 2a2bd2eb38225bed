//! What the features of the Protomaps, OpenMapTiles and Shortbread schemas are to a muted map.
//!
//! Their layers have different names, and where a name is shared so is its meaning. So no schema is ever chosen.

use super::mvt::{Feature, Form};
use roundel_core::ground::Class;

#[derive(Clone, Copy, PartialEq)]
pub enum Theme {
    Earth,
    Land,
    Park,
    Water,
    Buildings,
    Roads,
    Boundaries,
    Places,
}

pub fn theme(layer: &str) -> Option<Theme> {
    Some(match layer {
        "earth" => Theme::Earth,
        "landuse" | "landcover" | "land" | "natural" => Theme::Land,
        "park" => Theme::Park,
        "water" | "waterway" | "ocean" | "water_polygons" | "water_lines" | "physical_line" => Theme::Water,
        "buildings" | "building" => Theme::Buildings,
        "roads" | "transit" | "transportation" | "streets" => Theme::Roads,
        "boundaries" | "boundary" => Theme::Boundaries,
        "places" | "place" | "place_labels" => Theme::Places,
        _ => return None,
    })
}

/// Whether only that schema has such a layer.
pub fn is_of_open_map_tiles(layer: &str) -> bool {
    ["transportation", "waterway", "building", "boundary", "place", "park", "water_name"].contains(&layer)
}

fn kind<'a>(feature: &Feature<'a>) -> &'a str {
    ["kind", "class", "pmap:kind"].into_iter().find_map(|key| feature.text(key)).unwrap_or("")
}

/// OpenStreetMap's own values are texts, such as `yes` or `culvert`.
fn is_set(feature: &Feature, key: &str) -> bool {
    let by_text = || feature.text(key).is_some_and(|text| !["", "no", "false"].contains(&text));
    feature.number(key).map_or_else(by_text, |number| number != 0)
}

fn is_disputed(feature: &Feature) -> bool {
    is_set(feature, "disputed") || is_set(feature, "is_disputed")
}

fn is_underground(feature: &Feature) -> bool {
    is_set(feature, "is_tunnel") || is_set(feature, "tunnel") || feature.text("brunnel") == Some("tunnel")
}

/// Below this zoom, woods would be a patchwork over whole countries.
const PARKS_FROM_ZOOM: u8 = 9;

pub fn class(theme: Theme, feature: &Feature, zoom: u8) -> Option<Class> {
    match (theme, feature.form?) {
        (Theme::Earth, Form::Polygon) => Some(Class::Earth),
        (Theme::Land | Theme::Park, Form::Polygon) if zoom < PARKS_FROM_ZOOM => None,
        (Theme::Park, Form::Polygon) => Some(Class::Park),
        (Theme::Land, Form::Polygon) => {
            let green = ["park", "forest", "wood", "grass", "garden", "golf_course", "cemetery", "recreation_ground"];
            green.contains(&kind(feature)).then_some(Class::Park)
        }
        (Theme::Water, Form::Polygon) => {
            let is_left_out = ["swimming_pool", "glacier"].contains(&kind(feature)) || is_underground(feature);
            (!is_left_out).then_some(Class::Water)
        }
        (Theme::Water, Form::Line) => {
            (["river", "canal"].contains(&kind(feature)) && !is_underground(feature)).then_some(Class::River)
        }
        (Theme::Buildings, Form::Polygon) => Some(Class::Building),
        (Theme::Roads, Form::Line) => road(feature),
        (Theme::Boundaries, Form::Line) if is_set(feature, "maritime") || is_set(feature, "claimed_by") => None,
        (Theme::Boundaries, Form::Line) => match (kind(feature), feature.number("admin_level")) {
            ("country", _) | (_, Some(..=2)) if is_disputed(feature) => Some(Class::DisputedBorder),
            ("region", _) | (_, Some(..=4)) if is_disputed(feature) => Some(Class::DisputedStateLine),
            ("country", _) | (_, Some(..=2)) => Some(Class::Border),
            ("region", _) | (_, Some(..=4)) => Some(Class::StateLine),
            _ => None,
        },
        _ => None,
    }
}

fn road(feature: &Feature) -> Option<Class> {
    match kind(feature) {
        "highway" | "motorway" | "trunk" => Some(Class::Motorway),
        "major_road" | "medium_road" | "primary" | "secondary" | "tertiary" => Some(Class::MainRoad),
        "minor_road" | "minor" | "residential" | "unclassified" | "living_street" | "pedestrian" => Some(Class::Street),
        // Pavements would double every street.
        "path" if matches!(feature.text("kind_detail"), Some("sidewalk" | "crossing")) => None,
        "path" | "footway" | "cycleway" | "track" | "service" => Some(Class::Footpath),
        "rail" | "narrow_gauge" if feature.text("service").is_none() && !is_underground(feature) => Some(Class::Rail),
        _ => None,
    }
}

/// A settlement's name, and its importance: by its kind, and then by its people or its rank.
pub fn place<'a>(feature: &Feature<'a>) -> Option<(&'a str, [i64; 2])> {
    let level = match feature.text("kind_detail").filter(|_| kind(feature) == "locality").unwrap_or(kind(feature)) {
        "capital" | "state_capital" | "city" => 5,
        // Protomaps gives an empty place, such as a field's name, no people.
        "locality" if feature.number("population") == Some(0) => 0,
        "town" | "locality" if kind(feature) != "locality" || feature.number("population").is_some() => 4,
        "village" | "suburb" | "macrohood" => 3,
        "quarter" | "neighbourhood" => 2,
        "hamlet" => 1,
        _ => return None,
    };
    let within = feature.number("population").filter(|people| *people > 0);
    let within = within.or_else(|| ["rank", "min_zoom"].into_iter().find_map(|key| feature.number(key)?.checked_neg()));
    // The built-in type has Latin, Greek and Cyrillic letters.
    let local = feature.text("name");
    let english = || feature.text("name:en").or(feature.text("name_en"));
    let name = local
        .filter(|name| name.chars().all(|c| c < '\u{500}' || ('\u{1E00}'..'\u{2100}').contains(&c)))
        .or_else(english)
        .or(local);
    Some((name.filter(|name| !name.is_empty())?, [level, within.unwrap_or(i64::MIN)]))
}
