//! The map file: a whole map as TOML. It is a stored format, so every later release must open what this one writes.

mod paths;
mod read;
#[cfg(feature = "cli")]
mod schema;
mod values;
#[cfg(any(feature = "cli", feature = "viewer"))]
mod write;

pub use paths::is_map_file;
pub use read::{read, read_style};
#[cfg(feature = "cli")]
pub use schema::schema;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use write::write;
