//! The built-in cities, and where a place lies among them.

use crate::rect::Rect;
use crate::text::{grouped, rounded};
use glam::{DVec2, dvec2};

pub const CITIES_CSV_ZST: &[u8] = include_bytes!("../../assets/cities.csv.zst");
const COUNTRIES_TSV: &str = include_str!("../../assets/countries.tsv");
/// Rows that spread over more degrees than this lie in no one place.
const REGIONAL_DEGREES: f64 = 40.0;
const AROUND_KM: f64 = 50.0;
const EARTH_RADIUS_KM: f64 = 6371.0;

struct Town<'a> {
    name: &'a str,
    country: &'a str,
    /// In degrees of arc.
    distance: f64,
}

fn arc_between(a: DVec2, b: DVec2) -> f64 {
    let (a, b) = (a.map(f64::to_radians), b.map(f64::to_radians));
    let half = ((b - a) / 2.0).map(f64::sin);
    2.0 * (half.y * half.y + a.y.cos() * b.y.cos() * half.x * half.x).sqrt().min(1.0).asin().to_degrees()
}

fn nearest(table: &str, place: DVec2) -> Option<Town<'_>> {
    let mut best: Option<Town> = None;
    for line in table.lines().skip(1) {
        // From the end, since only the name may hold a comma.
        let mut fields = line.rsplitn(5, ',').skip(1);
        let lat: f64 = fields.next()?.parse().ok()?;
        let least = best.as_ref().map_or(f64::INFINITY, |town| town.distance);
        if (lat - place.y).abs() < least {
            let distance = arc_between(place, dvec2(fields.next()?.parse().ok()?, lat));
            if distance < least {
                best = Some(Town { country: fields.next()?, name: fields.next()?.trim_matches('"'), distance });
            }
        }
    }
    best
}

/// `around Lyon, France`, if the extent is no more than a region.
pub fn whereabouts(extent: Rect) -> Option<String> {
    if extent.is_empty() || extent.size().max_element() > REGIONAL_DEGREES {
        return None;
    }
    let table = String::from_utf8(zstd::decode_all(CITIES_CSV_ZST).ok()?).ok()?;
    let Town { name, country, distance } = nearest(&table, extent.center())?;
    let country =
        COUNTRIES_TSV.lines().find_map(|line| line.strip_prefix(country)?.strip_prefix('\t')).unwrap_or(country);
    let km = distance.to_radians() * EARTH_RADIUS_KM;
    Some(if km < AROUND_KM {
        format!("around {name}, {country}")
    } else {
        format!("around a point {} km from {name}, {country}", grouped(rounded(km, 2)))
    })
}
