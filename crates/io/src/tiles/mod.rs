//! Base maps of vector or raster tiles.
//!
//! A `provider` gives a tile's bytes, from an archive or a server. The `store` decodes and projects them, keeps them,
//! and gives a `TileView` of those under a camera.

mod attribution;
mod contents;
mod cover;
mod dashes;
#[cfg(feature = "http")]
mod disk_cache;
#[cfg(feature = "http")]
mod fetch;
mod id;
#[cfg(feature = "gis")]
mod mbtiles;
mod mvt;
mod open;
mod picture;
mod pmtiles;
mod protobuf;
mod provider;
mod schema;
#[cfg(feature = "http")]
mod server;
mod store;
mod tile;

#[cfg(any(fuzzing, test))]
pub use attribution::plain_text;
#[cfg(any(fuzzing, test))]
pub use id::TileId;
pub use open::Address;
#[cfg(any(fuzzing, test))]
pub use pmtiles::{PmTiles, Ranges};
#[cfg(any(fuzzing, test))]
pub use provider::Provider;
pub use store::TileStore;
#[cfg(any(fuzzing, test))]
pub use tile::Tile;
