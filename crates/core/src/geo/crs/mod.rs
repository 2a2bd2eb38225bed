//! Coordinate reference systems: a projection that proj4rs undoes, and a `datum`, whose shift depends on the place.

mod datum;
mod domain;
mod system;

pub use datum::Shift;
pub use system::{Converted, Crs, WGS84_DEFINITION, unsupported};
