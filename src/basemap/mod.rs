//! What lies under the symbols of a map, for any view: built-in outlines, a file of shapes, or tiles.
//!
//! Every output asks for what lies within a rectangle: SVG and PDF for a whole panel, and the GPU for the parts that
//! it lacks.

mod built_in;
mod cache;
mod outlines;
mod place_name;
mod source;
mod tiles;

pub use cache::{BasemapCache, has_raster_tiles, has_shape_file};
pub use place_name::PlaceName;
pub use source::BasemapSource;
#[cfg(fuzzing)]
pub use tiles::fuzzing;
pub use tiles::{Class, TileRequest, TileView};
