//! Longitudes, which come round.

/// The same longitude, within 180° of the meridian.
#[inline]
pub fn wrapped(lon: f64, meridian: f64) -> f64 {
    if (lon - meridian).abs() <= 180.0 { lon } else { lon - ((lon - meridian) / 360.0).round() * 360.0 }
}
