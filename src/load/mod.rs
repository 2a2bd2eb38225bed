//! Two passes over a table: the first gives its statistics, and the second its index.

mod bound_table;
mod combinations;
mod packed_rows;
mod reader;
mod report;
mod row_cache;

pub use bound_table::{LoadOptions, Surveyed};
pub use reader::Chunk;
pub use report::{Cause, Report};
pub use row_cache::IndexedPoints;
#[cfg(feature = "cli")]
pub use row_cache::RowCache;
