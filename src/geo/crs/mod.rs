//! Coordinate reference systems, read as PROJ reads them.
//!
//! A code is looked up in the `registry`; `wkt` and `projjson` give a `description`. Either way the result is a
//! PROJ string, whose projection proj4rs undoes, and the name of a `datum`, whose shift depends on the place.

mod datum;
mod description;
mod domain;
mod projjson;
mod registry;
#[cfg(test)]
mod tests;
mod wkt;

use crate::error::{Error, Result};
use crate::text::quoted;
use datum::Datum;
use description::Description;
use glam::{DVec2, dvec2};
use proj4rs::Proj;
use proj4rs::transform::transform;
use std::sync::{Arc, LazyLock};

const WGS84_DEFINITION: &str = "+proj=longlat +datum=WGS84";
static WGS84: LazyLock<Proj> =
    LazyLock::new(|| Proj::from_proj_string(WGS84_DEFINITION).expect("a valid constant definition"));
/// No system puts a place on the Earth farther than this from its origin.
const MAX_ORDINATE: f64 = 1e12;

#[derive(Clone, Debug)]
pub struct Crs {
    pub name: String,
    conversion: Arc<Conversion>,
}

#[derive(Debug)]
struct Conversion {
    definition: String,
    proj: Proj,
    degrees_per_unit: f64,
    shift: DatumShift,
}

#[derive(Debug)]
enum DatumShift {
    /// The datum is within a few metres of WGS 84.
    Needless,
    /// `proj` carries it.
    Stated,
    ByPlace(Box<Datum>),
    Unknown,
}

/// A position in degrees on WGS 84.
pub struct Converted {
    pub degrees: DVec2,
    /// How far the datum shift may be off, if that is worth a note; else zero. Infinite if it is not known.
    pub datum_error_m: f64,
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.definition() == other.definition()
    }
}

fn unsupported(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::data(format!(
        "the coordinate system {name} is not supported ({cause}); convert the file to EPSG:4326, \
         as with `ogr2ogr -t_srs EPSG:4326`"
    ))
}

impl Crs {
    /// Reads `EPSG:N`, `ESRI:N`, an OGC URN or URL, a PROJ string, WKT or PROJJSON.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.starts_with('+') {
            return Self::from_proj_string(text);
        }
        if !text.contains(['[', '{']) {
            return code_in(text).map(Self::from_code).unwrap_or_else(|| {
                Err(Error::data(format!("{} is not a coordinate system; give one as --crs EPSG:2154", quoted(text))))
            });
        }
        let description = if text.starts_with('{') { projjson::describe(text) } else { wkt::describe(text) };
        let description = description.ok_or_else(|| {
            Error::data(format!(
                "cannot read the coordinate system {}; name it with --crs EPSG:N, or chart the positions with \
                 --projection plane",
                quoted(text)
            ))
        })?;
        // Old WKT leaves it to the code to say that axes are turned, or that a sphere stands in for the ellipsoid.
        let says_more = |code: &u32| {
            let definition = registry::system(*code).map_or("", |system| system.definition);
            definition.contains("+R_A") || definition.contains("+axis=") && description.directions.is_empty()
        };
        if let Some(code) = description.code.filter(says_more) {
            return Self::from_code(code);
        }
        let described = Self::from_description(&description);
        described.or_else(|error| description.code.and_then(|code| Self::from_code(code).ok()).ok_or(error))
    }

    /// Whether the text only says that the system is not known, as GDAL writes for data that has none.
    pub fn is_undefined(text: &str) -> bool {
        let start: String = text.chars().take(200).collect::<String>().to_lowercase();
        let is_local = ["local_cs", "engcrs", "engineeringcrs"].iter().any(|keyword| start.contains(keyword));
        start.trim() == "undefined" || is_local && (start.contains("\"undefined") || start.contains("\"unknown"))
    }

    /// By its EPSG or ESRI code.
    pub fn from_code(code: u32) -> Result<Self> {
        let name = name_of(code);
        if code == 4326 {
            return Self::new(name, WGS84_DEFINITION, 1.0, &[]);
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
            Some(system) => Self::new(name, system.definition, system.degrees_per_unit, &[system.datum]),
        }
    }

    fn from_description(description: &Description) -> Result<Self> {
        let name = description.code.map_or_else(|| quoted(&description.name), name_of);
        let mut definition = description.definition().map_err(|cause| unsupported(&name, cause))?;
        // Zeros are how old files say that they have no shift.
        if description.helmert.iter().any(|number| *number != 0.0) {
            let numbers: Vec<String> = description.helmert.iter().map(f64::to_string).collect();
            definition += &format!(" +towgs84={}", numbers.join(","));
        }
        let datum_names: Vec<&str> = description.datum_names.iter().map(String::as_str).collect();
        Self::new(name, &definition, description.unit, &datum_names)
    }

    fn from_proj_string(text: &str) -> Result<Self> {
        let term = |name: &str| text.split_whitespace().find_map(|term| term.strip_prefix(name));
        if let Some(code) = term("+init=").and_then(code_in) {
            return Self::from_code(code);
        }
        // These two stand for grids, which proj4rs would look for.
        let definition = text.replace("+datum=NAD27", "+ellps=clrk66").replace("+datum=potsdam", "+ellps=bessel");
        Self::new(quoted(text), &definition, 1.0, &[term("+datum=").unwrap_or("").replace("potsdam", "DHDN").as_str()])
    }

    fn new(name: String, definition: &str, degrees_per_unit: f64, datum_names: &[&str]) -> Result<Self> {
        let proj = Proj::from_proj_string(definition).map_err(|cause| unsupported(&name, cause))?;
        if proj.is_geocent() || !proj.has_inverse() {
            return Err(unsupported(&name, "it does not give places on a map"));
        }
        // The datum keeps its ellipsoid where the projection uses a sphere.
        let on_ellipsoid = Proj::from_proj_string(&definition.replace("+R_A", ""));
        let (major_m, minor_m) = on_ellipsoid.as_ref().unwrap_or(&proj).ellipse_parameters();
        let is_modern = (major_m - 6_378_137.0).abs() < 3.0 && (minor_m - 6_356_752.3).abs() < 3.0;
        let is_stated = ["+towgs84=", "+nadgrids=", "+datum="].iter().any(|term| definition.contains(term));
        let known = || {
            let mut named = datum_names.iter().filter(|name| !name.is_empty());
            Datum::new(named.find_map(|name| registry::shifts(name, major_m))?, major_m, minor_m)
        };
        let shift = if is_stated {
            let has_numbers = definition
                .split_whitespace()
                .filter_map(|term| term.strip_prefix("+towgs84="))
                .any(|list| list.split(',').any(|number| number.parse().is_ok_and(|number: f64| number != 0.0)));
            let is_needless = is_modern && !has_numbers && !definition.contains("GGRS87");
            if is_needless { DatumShift::Needless } else { DatumShift::Stated }
        } else if let Some(datum) = known() {
            DatumShift::ByPlace(Box::new(datum))
        } else if is_modern || major_m == minor_m {
            DatumShift::Needless
        } else {
            DatumShift::Unknown
        };
        let degrees_per_unit = if proj.is_latlong() { degrees_per_unit } else { 1.0 };
        Ok(Self {
            name,
            conversion: Arc::new(Conversion { definition: definition.to_owned(), proj, degrees_per_unit, shift }),
        })
    }

    /// Whether positions are angles: degrees, or now and then grads.
    pub fn is_degrees(&self) -> bool {
        self.conversion.proj.is_latlong()
    }

    /// Whether positions need no conversion.
    pub fn is_wgs84(&self) -> bool {
        let Conversion { proj, degrees_per_unit, shift, .. } = &*self.conversion;
        let is_plain = *degrees_per_unit == 1.0 && proj.from_greenwich() == 0.0 && proj.is_normalized_axis();
        self.is_degrees() && is_plain && matches!(shift, DatumShift::Needless)
    }

    /// Whether both convert a spread of positions alike, whatever they are called.
    pub fn is_like(&self, other: &Self) -> bool {
        let [lon, lat] = [self.conversion.proj.longitude_of_origin(), self.conversion.proj.latitude_of_origin()];
        let middle = dvec2(lon.to_degrees(), lat.to_degrees().clamp(-80.0, 80.0));
        [dvec2(-1.0, 1.0), dvec2(2.0, -2.0)].into_iter().all(|step| {
            let again = self.native_from_degrees(middle + step).and_then(|native| other.degrees_from_native(native));
            again.is_some_and(|again| again.distance(middle + step) < 1e-5)
        })
    }

    /// A position in the data, by the best shift for its place.
    pub fn convert(&self, native: DVec2) -> Option<Converted> {
        let local = self.unprojected(native)?;
        let (radians, datum_error_m) = match &self.conversion.shift {
            DatumShift::Needless | DatumShift::Stated => (local, 0.0),
            DatumShift::Unknown => (local, f64::INFINITY),
            DatumShift::ByPlace(datum) => {
                let (geographic, datum_error_m) = datum.shift_at(local.map(f64::to_degrees));
                (convert(geographic, &WGS84, local)?, datum_error_m)
            }
        };
        Some(Converted { degrees: radians.map(f64::to_degrees), datum_error_m })
    }

    /// Radians from Greenwich, still on a datum that is shifted by place.
    fn unprojected(&self, native: DVec2) -> Option<DVec2> {
        let conversion = &self.conversion;
        let native =
            if self.is_degrees() { (native * conversion.degrees_per_unit).map(f64::to_radians) } else { native };
        convert(&conversion.proj, &WGS84, native)
    }

    /// The system as a map's projection: smooth, by one shift everywhere.
    pub fn degrees_from_native(&self, native: DVec2) -> Option<DVec2> {
        let mut radians = self.unprojected(native)?;
        if let DatumShift::ByPlace(datum) = &self.conversion.shift {
            radians = convert(datum.widest_shift(), &WGS84, radians)?;
        }
        Some(radians.map(f64::to_degrees))
    }

    pub fn native_from_degrees(&self, degrees: DVec2) -> Option<DVec2> {
        let mut radians = degrees.map(f64::to_radians);
        if let DatumShift::ByPlace(datum) = &self.conversion.shift {
            radians = convert(&WGS84, datum.widest_shift(), radians)?;
        }
        let native = convert(&WGS84, &self.conversion.proj, radians)?;
        Some(if self.is_degrees() { native.map(f64::to_degrees) / self.conversion.degrees_per_unit } else { native })
    }

    /// As a PROJ string.
    pub fn definition(&self) -> &str {
        &self.conversion.definition
    }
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

fn convert(from: &Proj, to: &Proj, position: DVec2) -> Option<DVec2> {
    let is_sound = |position: DVec2| position.x.abs() < MAX_ORDINATE && position.y.abs() < MAX_ORDINATE;
    let mut point = (position.x, position.y, 0.0);
    is_sound(position).then(|| transform(from, to, &mut point).ok())??;
    Some(dvec2(point.0, point.1)).filter(|converted| is_sound(*converted))
}
