//! Data positions to world positions, and back.

use super::albers_usa;
use super::crs::Crs;
use super::curve::Curve;
use super::longitude::wrapped;
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

/// Where Web Mercator's square ends.
const MERCATOR_LIMIT_DEG: f64 = 85.051_128_779_806_6;
/// Equal Earth's polynomial (Šavrič, Patterson and Jenny, 2018).
const A: [f64; 4] = [1.340_264, -0.081_106, 0.000_893, 0.003_796];
const HALF_ROOT_3: f64 = 0.866_025_403_784_438_6;

/// Both give the length of each parallel, and its height.
static MERCATOR: LazyLock<Curve> =
    LazyLock::new(|| Curve::new(|lat| [1.0, lat.to_radians().tan().asinh() / TAU], 85.0));
static EQUAL_EARTH: LazyLock<Curve> = LazyLock::new(|| Curve::new(equal_earth_parallel, 90.0));

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Projector {
    EqualEarth {
        meridian: f64,
    },
    /// The meridian only says where the world is cut, so moving it shifts nothing that stays in one piece.
    Mercator {
        meridian: f64,
    },
    /// `stretch` multiplies y, to make a chart's two scales one.
    Plane {
        log: [bool; 2],
        stretch: f64,
    },
    Crs(Crs),
    AlbersUsa,
}

impl Projector {
    /// What a chart's y is multiplied by. It is 1 on a map.
    pub fn stretch(&self) -> f64 {
        if let Self::Plane { stretch, .. } = self { *stretch } else { 1.0 }
    }

    /// The same without any stretch.
    pub fn flat(&self) -> Self {
        if let Self::Plane { log, .. } = *self { Self::Plane { log, stretch: 1.0 } } else { self.clone() }
    }

    /// `None` where the projection has no place for the position.
    #[inline]
    pub fn world_from_data(&self, DVec2 { x, y }: DVec2) -> Option<DVec2> {
        match self {
            Self::EqualEarth { meridian } => Some(equal_earth(&EQUAL_EARTH, dvec2(x, y), *meridian)),
            Self::Mercator { meridian } => {
                Some(mercator(&MERCATOR, dvec2(x, y), *meridian)).filter(|world| !world.y.is_nan())
            }
            Self::Plane { log, stretch } => {
                let along = |v: f64, log: bool| if log { (v > 0.0).then(|| v.log10()) } else { Some(v) };
                Some(dvec2(along(x, log[0])?, along(y, log[1])? * stretch))
            }
            Self::Crs(crs) => crs.native_from_degrees(dvec2(x, y)),
            Self::AlbersUsa => albers_usa::world_from_degrees(dvec2(x, y)),
        }
    }

    /// For a point of a base map's outline, which must stay closed where part of it is hidden.
    pub fn world_of_outline(&self, degrees: DVec2) -> Option<DVec2> {
        match self {
            Self::Crs(crs) => crs.native_from_degrees(degrees).or_else(|| crs.horizon_toward(degrees)),
            Self::AlbersUsa => albers_usa::placed(degrees).map(|(_, world)| world),
            _ => self.world_from_data(degrees),
        }
    }

    /// Which of the map's separate parts a place in the world is in.
    #[inline]
    pub fn part_at(&self, world: DVec2) -> usize {
        if matches!(self, Self::AlbersUsa) { albers_usa::part_at(world) } else { 0 }
    }

    /// How many separate parts the map has.
    pub fn part_count(&self) -> usize {
        if matches!(self, Self::AlbersUsa) { albers_usa::part_count() } else { 1 }
    }

    /// Whether it takes so few nanoseconds that rows can be projected each time they are read.
    pub fn is_quick(&self) -> bool {
        matches!(self, Self::EqualEarth { .. } | Self::Mercator { .. } | Self::Plane { log: [false, false], .. })
    }

    /// Whether a projection that is quick has a place for the position.
    #[inline]
    pub fn has_place_for(&self, position: DVec2) -> bool {
        !matches!(self, Self::Mercator { .. }) || position.y.abs() <= MERCATOR_LIMIT_DEG
    }

    /// No lattice cell up to this side lies in two parts.
    pub fn greatest_cell_side(&self) -> f64 {
        if matches!(self, Self::AlbersUsa) { albers_usa::EDGE_STEP } else { f64::INFINITY }
    }

    /// Turns many data positions into world positions. One that has no place gets a y of NaN.
    pub fn project<'a>(&self, points: impl Iterator<Item = &'a mut DVec2>) {
        match *self {
            Self::EqualEarth { meridian } => {
                let curve = &*EQUAL_EARTH;
                points.for_each(|point| *point = equal_earth(curve, *point, meridian));
            }
            Self::Mercator { meridian } => {
                let curve = &*MERCATOR;
                points.for_each(|point| *point = mercator(curve, *point, meridian));
            }
            _ => points.for_each(|point| *point = self.world_from_data(*point).unwrap_or(DVec2::NAN)),
        }
    }

    /// `None` off the edge of the map.
    pub fn data_from_world(&self, DVec2 { x, y }: DVec2) -> Option<DVec2> {
        match self {
            Self::EqualEarth { meridian } => {
                let newton = |theta: f64, _| theta - (equal_earth_height(theta) - y * TAU) / equal_earth_slope(theta);
                let theta = (0..7).fold(y * TAU / A[0], newton);
                let (sine, lon) = (theta.sin() / HALF_ROOT_3, x * 360.0 / equal_earth_width(theta));
                let on_map = theta.abs() <= PI / 3.0 + 1e-9 && lon.abs() <= 180.000_001;
                on_map.then(|| {
                    dvec2(wrapped(lon.clamp(-180.0, 180.0) + meridian, 0.0), sine.clamp(-1.0, 1.0).asin().to_degrees())
                })
            }
            Self::Mercator { .. } => Some(dvec2(wrapped(x * 360.0, 0.0), (y * TAU).sinh().atan().to_degrees())),
            Self::Plane { log, stretch } => {
                let along = |v: f64, log: bool| if log { 10f64.powf(v) } else { v };
                Some(dvec2(along(x, log[0]), along(y / stretch, log[1])))
            }
            Self::Crs(crs) => crs.degrees_from_native(dvec2(x, y)),
            Self::AlbersUsa => albers_usa::degrees_from_world(dvec2(x, y)),
        }
    }

    /// The world rectangle that holds a box of data positions. On a map, east may run past 180.
    pub fn world_bounds(&self, data: Rect) -> Rect {
        let data = match self {
            Self::Mercator { .. } => {
                let [min, max] = [data.min, data.max]
                    .map(|corner| corner.with_y(corner.y.clamp(-MERCATOR_LIMIT_DEG, MERCATOR_LIMIT_DEG)));
                Rect { min, max }
            }
            _ => data,
        };
        let widest_lat = 0f64.clamp(data.min.y, data.max.y);
        let extremes = data.corners().into_iter().chain([data.min.with_y(widest_lat), data.max.with_y(widest_lat)]);
        let curved_edges = data.samples(64).filter(|_| matches!(self, Self::Crs(_) | Self::AlbersUsa));
        Rect::bounding(extremes.chain(curved_edges).filter_map(|point| self.world_from_data(point)))
    }

    /// The boxes of degrees that a base map is cut to.
    pub fn domains(&self) -> Vec<Rect> {
        match self {
            Self::Crs(crs) => crs.domains(),
            Self::AlbersUsa => albers_usa::domains(),
            _ => vec![self.domain()],
        }
    }

    /// The degrees within which the map is not cut.
    pub fn domain(&self) -> Rect {
        match self {
            Self::EqualEarth { meridian } => Rect::new(meridian - 180.0, -90.0, meridian + 180.0, 90.0),
            Self::Mercator { meridian } => Rect::new(meridian - 180.0, -85.05, meridian + 180.0, 85.05),
            Self::Plane { .. } | Self::AlbersUsa => Rect::EMPTY,
            Self::Crs(crs) => crs.domain(),
        }
    }

    /// Roughly how much ground a world unit covers.
    pub fn metres_per_unit(&self) -> f64 {
        match self {
            Self::Crs(crs) if crs.is_degrees() => 111_000.0,
            Self::Crs(_) | Self::AlbersUsa => 1.0,
            _ => 40_075_000.0,
        }
    }
}

#[inline(always)]
fn mercator(curve: &Curve, DVec2 { x: lon, y: lat }: DVec2, meridian: f64) -> DVec2 {
    let y = if lat.abs() <= MERCATOR_LIMIT_DEG { curve.at(lat)[1].copysign(lat) } else { f64::NAN };
    dvec2(wrapped(lon, meridian) / 360.0, y)
}

#[inline(always)]
fn equal_earth(curve: &Curve, DVec2 { x: lon, y: lat }: DVec2, meridian: f64) -> DVec2 {
    let (turns, [width, height]) = ((wrapped(lon, meridian) - meridian) / 360.0, curve.at(lat));
    dvec2(turns * width, height.copysign(lat))
}

fn equal_earth_parallel(lat: f64) -> [f64; 2] {
    let theta = equal_earth_angle(lat);
    [equal_earth_width(theta), equal_earth_height(theta) / TAU]
}

fn equal_earth_angle(lat: f64) -> f64 {
    (HALF_ROOT_3 * lat.to_radians().sin()).asin()
}

fn equal_earth_height(theta: f64) -> f64 {
    let square = theta * theta;
    theta * (A[0] + A[1] * square + square.powi(3) * (A[2] + A[3] * square))
}

fn equal_earth_slope(theta: f64) -> f64 {
    let square = theta * theta;
    A[0] + 3.0 * A[1] * square + square.powi(3) * (7.0 * A[2] + 9.0 * A[3] * square)
}

fn equal_earth_width(theta: f64) -> f64 {
    theta.cos() / (HALF_ROOT_3 * equal_earth_slope(theta))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_are_within_a_micrometre_of_the_formulas() {
        let mut rng = fastrand::Rng::with_seed(3);
        for lat in (0..50_000).map(|_| 180.0 * rng.f64() - 90.0).chain([-90.0, 0.0, 85.0, 85.05, 90.0]) {
            let (theta, sine) = (equal_earth_angle(lat), lat.to_radians().sin());
            let exact = [
                (
                    Projector::EqualEarth { meridian: 0.0 },
                    [equal_earth_width(theta) / 2.0, equal_earth_height(theta) / TAU],
                ),
                (Projector::Mercator { meridian: 0.0 }, [0.5, sine.atanh() / TAU]),
            ];
            for (projector, expected) in exact.into_iter().take(if lat.abs() <= 85.05 { 2 } else { 1 }) {
                let world = projector.world_from_data(dvec2(180.0, lat)).unwrap();
                let ground = if matches!(projector, Projector::Mercator { .. }) { lat.to_radians().cos() } else { 1.0 };
                assert!(world.distance(expected.into()) * projector.metres_per_unit() * ground < 1e-6, "{lat}");
            }
        }
    }

    #[test]
    fn own_projections_agree_with_proj4rs_and_invert() {
        let pairs =
            [(Projector::EqualEarth { meridian: 0.0 }, "eqearth"), (Projector::Mercator { meridian: 0.0 }, "merc")];
        for (ours, name) in pairs {
            let theirs = Crs::new(name.to_string(), &format!("+proj={name} +R=1000000"), 1.0, |_| None).unwrap();
            for degrees in Rect::new(-179.0, -84.0, 179.0, 84.0).samples(14) {
                let world = ours.world_from_data(degrees).unwrap();
                let expected = theirs.native_from_degrees(degrees).unwrap().map(|metres| metres / 1e6 / TAU);
                assert!(world.distance(expected) < 1e-9, "{name} at {degrees:?}");
                assert!(DVec2::distance(ours.data_from_world(world).unwrap(), degrees) < 1e-10);
            }
        }
    }
}
