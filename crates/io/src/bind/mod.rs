//! Which columns are meant, and how each is read: positions, regions, types and filters.

mod bands;
mod binding;
mod brush_binding;
mod column_spec;
mod column_types;
mod filter_binding;
mod filtering;
mod locate;
mod polygons;
mod regions;
mod split_angle;
mod swapped_axes;

pub use bands::{Bands, MAX_BANDS, too_many as too_many_bands};
pub use binding::{Binding, ByRole};
pub use column_spec::{ColorType, ColumnSpec, Notation, PositionSpec, RowSpec, without_log};
pub use column_types::{ColumnTypes, Findings};
pub use filtering::{Tally, Verdict};
pub use locate::NO_ROWS;
pub use polygons::{PolygonRegion, RegionPolygons, code_of, coded_shapes, polygons_file};
pub use regions::{Outcome, PlacedKey, Regions, Remark, regions_file};
