//! One coordinate system, and its way to and from degrees of WGS 84.

use super::datum::{Datum, Shift};
use crate::error::{Error, Result};
use crate::spelling::Wording;
use glam::{DVec2, dvec2};
use proj4rs::Proj;
use proj4rs::transform::transform;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::{Arc, LazyLock};

pub const WGS84_DEFINITION: &str = "+proj=longlat +datum=WGS84";
static WGS84: LazyLock<Proj> =
    LazyLock::new(|| Proj::from_proj_string(WGS84_DEFINITION).expect("a valid constant definition"));
/// No system puts a place on the Earth farther than this from its origin.
const MAX_ORDINATE: f64 = 1e12;

#[derive(Clone, Debug)]
pub struct Crs {
    pub name: String,
    pub(super) conversion: Arc<Conversion>,
}

#[derive(Debug)]
pub(super) struct Conversion {
    definition: String,
    pub(super) proj: Proj,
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

impl Serialize for Crs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Conversion { definition, degrees_per_unit, shift, .. } = &*self.conversion;
        let shifts = if let DatumShift::ByPlace(datum) = shift { Some(datum.shifts()) } else { None };
        (&self.name, definition, degrees_per_unit, shifts).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Crs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, definition, degrees_per_unit, shifts): (_, String, _, _) = Deserialize::deserialize(deserializer)?;
        Self::new(name, &definition, degrees_per_unit, |_| shifts).map_err(|_| de::Error::custom("an unknown system"))
    }
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.definition() == other.definition()
    }
}

pub fn unsupported(name: &str, cause: impl std::fmt::Display) -> Error {
    let tool = Wording { command: "`ogr2ogr -t_srs EPSG:4326`", python: "GeoPandas' `to_crs(4326)`" };
    Error::data(format!(
        "the coordinate system {name} is not supported ({cause}); convert the file to EPSG:4326, as with {tool}"
    ))
}

impl Crs {
    /// `shifts` gives those of its datum, by the ellipsoid's semi-major axis. They count if the definition states none.
    pub fn new(
        name: String,
        definition: &str,
        degrees_per_unit: f64,
        shifts: impl FnOnce(f64) -> Option<Vec<Shift>>,
    ) -> Result<Self> {
        let proj = Proj::from_proj_string(definition).map_err(|cause| unsupported(&name, &cause).caused_by(cause))?;
        if proj.is_geocent() || !proj.has_inverse() {
            return Err(unsupported(&name, "it does not give places on a map"));
        }
        // The datum keeps its ellipsoid where the projection uses a sphere.
        let on_ellipsoid = Proj::from_proj_string(&definition.replace("+R_A", ""));
        let (major_m, minor_m) = on_ellipsoid.as_ref().unwrap_or(&proj).ellipse_parameters();
        let is_modern = (major_m - 6_378_137.0).abs() < 3.0 && (minor_m - 6_356_752.3).abs() < 3.0;
        let is_stated = ["+towgs84=", "+nadgrids=", "+datum="].iter().any(|term| definition.contains(term));
        let known = || Datum::new(shifts(major_m)?, major_m, minor_m);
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

    /// The position in the data that [`convert`](Self::convert) brings to these degrees.
    pub fn native_from_data(&self, degrees: DVec2) -> Option<DVec2> {
        let near = self.native_from_degrees(degrees)?;
        if !matches!(self.conversion.shift, DatumShift::ByPlace(_)) {
            return Some(near);
        }
        // The best shift for the place differs from the smooth one by some metres.
        self.native_from_degrees(degrees + (degrees - self.convert(near)?.degrees))
    }

    /// As a PROJ string.
    pub fn definition(&self) -> &str {
        &self.conversion.definition
    }
}

fn convert(from: &Proj, to: &Proj, position: DVec2) -> Option<DVec2> {
    let is_sound = |position: DVec2| position.x.abs() < MAX_ORDINATE && position.y.abs() < MAX_ORDINATE;
    let mut point = (position.x, position.y, 0.0);
    is_sound(position).then(|| transform(from, to, &mut point).ok())??;
    Some(dvec2(point.0, point.1)).filter(|converted| is_sound(*converted))
}
