//! A coordinate system from any way to name it.

use super::description::Description;
use super::{projjson, registry, wkt};
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Crs, WGS84_DEFINITION, unsupported};
use roundel_core::option::{CRS, PROJECTION};
use roundel_core::text::quoted;

/// Reads `EPSG:N`, `ESRI:N`, an OGC URN or URL, a PROJ string, WKT or PROJJSON.
pub fn parse(text: &str) -> Result<Crs> {
    let text = text.trim();
    if text.starts_with('+') {
        return from_proj_string(text);
    }
    if !text.contains(['[', '{']) {
        return code_in(text).map(from_code).unwrap_or_else(|| {
            Err(Error::data(format!("{} is not a coordinate system; give one as {CRS}=EPSG:2154", quoted(text))))
        });
    }
    let description = if text.starts_with('{') { projjson::describe(text) } else { wkt::describe(text) };
    let description = description.ok_or_else(|| {
        Error::data(format!(
            "cannot read the coordinate system {}; name it with {CRS}=EPSG:N, or chart the positions with \
             {PROJECTION}=plane",
            quoted(text)
        ))
    })?;
    // Old WKT leaves it to the code to say that axes are turned, or that a sphere stands in for the ellipsoid.
    let says_more = |code: &u32| {
        let definition = registry::system(*code).map_or("", |system| system.definition);
        definition.contains("+R_A") || definition.contains("+axis=") && description.directions.is_empty()
    };
    if let Some(code) = description.code.filter(says_more) {
        return from_code(code);
    }
    let described = from_description(&description);
    described.or_else(|error| description.code.and_then(|code| from_code(code).ok()).ok_or(error))
}

/// Whether the text only says that the system is not known, as GDAL writes for data that has none.
pub fn is_undefined(text: &str) -> bool {
    let start: String = text.chars().take(200).collect::<String>().to_lowercase();
    let is_local = ["local_cs", "engcrs", "engineeringcrs"].iter().any(|keyword| start.contains(keyword));
    start.trim() == "undefined" || is_local && (start.contains("\"undefined") || start.contains("\"unknown"))
}

/// By its EPSG or ESRI code.
pub fn from_code(code: u32) -> Result<Crs> {
    let name = name_of(code);
    if code == 4326 {
        return with_datum(name, WGS84_DEFINITION, 1.0, &[]);
    }
    // Retired codes that files still carry.
    let current = match code {
        900_913 | 102_100 => 3857,
        3752 => 3994,
        _ => code,
    };
    match registry::system(current) {
        None => Err(Error::data(format!("{name} is not a known coordinate system; check the code at epsg.org"))),
        Some(system) if system.definition.is_empty() => Err(unsupported(&name, "its projection is a rare one")),
        Some(system) => with_datum(name, system.definition, system.degrees_per_unit, &[system.datum]),
    }
}

fn from_description(description: &Description) -> Result<Crs> {
    let name = description.code.map_or_else(|| quoted(&description.name), name_of);
    let mut definition = description.definition().map_err(|cause| unsupported(&name, cause))?;
    // Zeros are how old files say that they have no shift.
    if description.helmert.iter().any(|number| *number != 0.0) {
        let numbers: Vec<String> = description.helmert.iter().map(f64::to_string).collect();
        definition += &format!(" +towgs84={}", numbers.join(","));
    }
    let datum_names: Vec<&str> = description.datum_names.iter().map(String::as_str).collect();
    with_datum(name, &definition, description.unit, &datum_names)
}

fn from_proj_string(text: &str) -> Result<Crs> {
    let term = |name: &str| text.split_whitespace().find_map(|term| term.strip_prefix(name));
    if let Some(code) = term("+init=").and_then(code_in) {
        return from_code(code);
    }
    // These two stand for grids, which proj4rs would look for.
    let definition = text.replace("+datum=NAD27", "+ellps=clrk66").replace("+datum=potsdam", "+ellps=bessel");
    with_datum(quoted(text), &definition, 1.0, &[term("+datum=").unwrap_or("").replace("potsdam", "DHDN").as_str()])
}

/// The first of the datum's names that the registry knows gives its shifts.
fn with_datum(name: String, definition: &str, degrees_per_unit: f64, datum_names: &[&str]) -> Result<Crs> {
    let mut named = datum_names.iter().filter(|name| !name.is_empty());
    Crs::new(name, definition, degrees_per_unit, |major_m| named.find_map(|name| registry::shifts(name, major_m)))
}

fn name_of(code: u32) -> String {
    format!("{}:{code}", if code > 32_767 && code != 900_913 { "ESRI" } else { "EPSG" })
}

/// The code in `EPSG:2154`, `EPSG:27700+5701`, `urn:ogc:def:crs:EPSG::2154` and the like.
fn code_in(text: &str) -> Option<u32> {
    let lower = text.to_ascii_lowercase();
    let (authority, last) = lower.rsplit_once([':', '/']).unwrap_or(("epsg", &lower));
    match last.split('+').next()?.trim() {
        "crs84" | "crs84h" | "wgs84" | "wgs 84" => Some(4326),
        "crs83" => Some(4269),
        "crs27" => Some(4267),
        code if ["epsg", "esri", "srid"].iter().any(|known| authority.contains(known)) => code.parse().ok(),
        _ => None,
    }
}
