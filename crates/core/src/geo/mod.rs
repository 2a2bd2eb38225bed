//! Projections, the camera, and the geometry of lines and polygons.
//!
//! *Data* positions are degrees, or a plane's own units. *World* positions are projected, with y upward and
//! the same scale on both axes. *Px* positions are in the picture, before the pixel ratio, with y downward.

pub mod albers_usa;
mod camera;
pub mod clip;
mod crs;
mod curve;
mod geometry;
mod limit;
mod longitude;
mod path;
mod polygons;
mod projection;
mod row_projector;

pub use camera::Camera;
pub use crs::{Converted, Crs, Shift, WGS84_DEFINITION, unsupported};
pub use geometry::{Geometry, polygons_of_rings, signed_area};
pub use limit::Limit;
pub use longitude::{metres_between, wrapped};
pub use path::Path;
pub use polygons::{Polygon, PolygonIndex};
pub use projection::Projector;
pub use row_projector::RowProjector;
