//! Regions that are filled by what their rows add up to.

mod region_shapes;
mod region_sums;

pub use region_shapes::{RegionShape, RegionShapes};
pub use region_sums::{AreaValue, RegionSums};
