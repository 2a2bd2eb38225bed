//! A table of each format, and the choice between them.

#[cfg(feature = "parquet")]
mod arrow;
mod delimited;
#[cfg(feature = "gis")]
mod gis;
mod header;
mod json_stream;
pub mod json_table;
mod open;
#[cfg(feature = "spreadsheets")]
mod spreadsheets;
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
mod xml;

#[cfg(feature = "parquet")]
pub use arrow::{ArrowMemory, DataFrame};
pub use json_stream::JsonStream;
pub use open::open;
