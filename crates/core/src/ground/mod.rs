//! What a scene needs of a base map, wherever that comes from.

mod class;
mod outlines;
mod place_name;
mod source;
mod tile_view;

pub use class::Class;
pub use outlines::{Outlines, globe_within, paths_within, projected};
pub use place_name::PlaceName;
pub use source::{Ground, ScaleLimits, strength_within};
pub use tile_view::{TileContents, TileRequest, TileView};
