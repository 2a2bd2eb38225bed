//! The part of the globe that a system can show as a map.

use super::system::Crs;
use crate::rect::Rect;
use glam::{DVec2, DVec3, dvec2};

/// An azimuthal projection spreads the far side of the globe all round its rim, so this much around it is left out.
const ANTIPODE_DEG: f64 = 15.0;
const HORIZON_STEPS: usize = 14;

fn on_sphere(degrees: DVec2) -> DVec3 {
    let DVec2 { x: lon, y: lat } = degrees.map(f64::to_radians);
    (DVec2::from_angle(lon) * lat.cos()).extend(lat.sin())
}

impl Crs {
    /// In degrees.
    pub fn origin(&self) -> DVec2 {
        let proj = &self.conversion.proj;
        dvec2(proj.longitude_of_origin() + proj.from_greenwich(), proj.latitude_of_origin()).map(f64::to_degrees)
    }

    fn has_horizon(&self) -> bool {
        matches!(self.conversion.proj.projname(), "ortho" | "geos" | "nsper" | "tpers")
    }

    /// The degrees within which the projection is smooth enough for a base map.
    pub fn domain(&self) -> Rect {
        let (proj, DVec2 { x: lon, y: lat }) = (&self.conversion.proj, self.origin());
        let (half_width, [south, north]) = match proj.projname() {
            "tmerc" | "etmerc" | "utm" | "cass" | "poly" | "omerc" | "somerc" | "krovak" => (40.0, [-89.0, 89.0]),
            "laea" | "aeqd" | "stere" | "sterea" | "aea" | "lcc" | "eqdc" => (179.999, [lat - 85.0, lat + 85.0]),
            "gnom" => (55.0, [lat - 55.0, lat + 55.0]),
            "merc" | "webmerc" => (179.999, [-85.0, 85.0]),
            _ => (179.999, [-90.0, 90.0]),
        };
        Rect::new(lon - half_width, south.max(-89.999), lon + half_width, north.min(89.999))
    }

    /// The domain, in boxes that leave out the antipode where they must.
    pub fn domains(&self) -> Vec<Rect> {
        let (whole, antipode_lat) = (self.domain(), -self.origin().y);
        let is_azimuthal =
            self.has_horizon() || matches!(self.conversion.proj.projname(), "laea" | "aeqd" | "stere" | "sterea");
        if !is_azimuthal || !(whole.min.y..whole.max.y).contains(&antipode_lat.clamp(-89.0, 89.0)) {
            return vec![whole];
        }
        let (west, east) = (whole.min.x + ANTIPODE_DEG, whole.max.x - ANTIPODE_DEG);
        let (south, north) = (antipode_lat - ANTIPODE_DEG, antipode_lat + ANTIPODE_DEG);
        let boxes = [
            Rect::new(whole.min.x, north, whole.max.x, whole.max.y),
            Rect::new(west, south.max(whole.min.y), east, north.min(whole.max.y)),
            Rect::new(whole.min.x, whole.min.y, whole.max.x, south),
        ];
        // Near a pole, those longitudes are too short a way.
        let is_kept =
            |(index, domain): &(usize, Rect)| !domain.is_empty() && (*index != 1 || antipode_lat.abs() < 75.0);
        boxes.into_iter().enumerate().filter(is_kept).map(|(_, domain)| domain).collect()
    }

    /// On a view of the globe, the point of the horizon in the direction of a place behind it.
    pub fn horizon_toward(&self, hidden: DVec2) -> Option<DVec2> {
        let mut found = self.has_horizon().then(|| self.native_from_degrees(self.origin()))??;
        let (mut near, mut far) = (on_sphere(self.origin()), on_sphere(hidden));
        for _ in 0..HORIZON_STEPS {
            let middle = (near + far).try_normalize()?;
            match self.native_from_degrees(dvec2(middle.y.atan2(middle.x), middle.z.asin()).map(f64::to_degrees)) {
                Some(position) => (near, found) = (middle, position),
                None => far = middle,
            }
        }
        Some(found)
    }
}
