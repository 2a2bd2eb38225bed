//! Longitudes, which come round, and distances on the globe.

use glam::DVec2;

const EARTH_RADIUS_M: f64 = 6_371_000.0;

/// The same longitude, within 180° of the meridian.
#[inline]
pub fn wrapped(lon: f64, meridian: f64) -> f64 {
    if (lon - meridian).abs() <= 180.0 {
        return lon;
    }
    std::hint::cold_path();
    lon - ((lon - meridian) / 360.0).round() * 360.0
}

/// Along a great circle, between two positions in degrees.
pub fn metres_between(a: DVec2, b: DVec2) -> f64 {
    let (a, b) = (a.map(f64::to_radians), b.map(f64::to_radians));
    let half = ((b - a) / 2.0).map(f64::sin);
    2.0 * EARTH_RADIUS_M * (half.y * half.y + a.y.cos() * b.y.cos() * half.x * half.x).sqrt().min(1.0).asin()
}
