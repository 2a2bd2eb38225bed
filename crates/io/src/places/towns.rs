//! The built-in cities, and where a place lies among them.

use glam::{DVec2, dvec2};
use roundel_core::geo::metres_between;
use roundel_core::rect::Rect;
use roundel_core::text::{grouped, rounded};
use std::sync::LazyLock;

pub const CITIES_CSV_ZST: &[u8] = include_bytes!("../../assets/cities.csv.zst");
const COUNTRIES_TSV: &str = include_str!("../../assets/countries.tsv");
/// Rows that spread over more degrees than this lie in no one place.
const REGIONAL_DEGREES: f64 = 40.0;
const AROUND_KM: f64 = 50.0;
const LEAST_DEGREE_M: f64 = 111_000.0;

pub struct Town {
    pub name: &'static str,
    pub country: &'static str,
    pub position: DVec2,
    pub people: u32,
}

/// Of a built-in file.
pub(super) fn unpacked(packed: &[u8]) -> String {
    String::from_utf8(zstd::decode_all(packed).expect("a valid built-in file")).expect("a valid built-in file")
}

/// In the order of their table.
pub(super) fn listed() -> impl Iterator<Item = Town> {
    static TABLE: LazyLock<String> = LazyLock::new(|| unpacked(CITIES_CSV_ZST));
    TABLE.lines().filter_map(|line| {
        // From the end, since only the name may hold a comma.
        let mut fields = line.rsplitn(5, [',']);
        let (people, lat, lon) =
            (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
        Some(Town {
            people,
            position: dvec2(lon, lat),
            country: fields.next()?,
            name: fields.next()?.trim_matches('"'),
        })
    })
}

/// The largest first.
pub fn towns() -> &'static [Town] {
    static TOWNS: LazyLock<Vec<Town>> = LazyLock::new(|| {
        let mut towns = Vec::from_iter(listed());
        towns.sort_by_key(|town| std::cmp::Reverse(town.people));
        towns
    });
    &TOWNS
}

/// With its distance in metres.
fn nearest(place: DVec2) -> Option<(&'static Town, f64)> {
    let mut best: Option<(&Town, f64)> = None;
    for town in towns() {
        let least = best.map_or(f64::INFINITY, |(_, distance)| distance);
        if (town.position.y - place.y).abs() * LEAST_DEGREE_M < least && metres_between(place, town.position) < least {
            best = Some((town, metres_between(place, town.position)));
        }
    }
    best
}

/// `around Lyon, France`, if the extent is no more than a region.
pub fn whereabouts(extent: Rect) -> Option<String> {
    if extent.is_empty() || extent.size().max_element() > REGIONAL_DEGREES {
        return None;
    }
    let (&Town { name, country, .. }, distance) = nearest(extent.center())?;
    let country =
        COUNTRIES_TSV.lines().find_map(|line| line.strip_prefix(country)?.strip_prefix('\t')).unwrap_or(country);
    let km = distance / 1000.0;
    Some(if km < AROUND_KM {
        format!("around {name}, {country}")
    } else {
        format!("around a point {} km from {name}, {country}", grouped(rounded(km, 2)))
    })
}
