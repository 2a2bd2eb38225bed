//! The polygons that `by_region` gathers rows into. Each row is moved to the point where its polygon's symbol stands.

mod built_in;
mod choice;
mod file;
mod region_polygons;

pub use built_in::code_of;
pub use choice::{polygons_file, polygons_of};
pub use file::coded_shapes;
pub use region_polygons::{PolygonRegion, RegionPolygons};
