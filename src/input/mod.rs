//! Files to usable rows. All the mess of real files ends here.
//!
//! Each format is a `Table` that scans some of its columns in batches. A [`FileSet`] joins the tables of many
//! files, a [`Binding`] says which columns the settings mean, and a [`Reader`] filters and checks the rows.

mod batch;
mod binding;
mod cell;
mod column_cache;
mod damage;
mod file_set;
mod formats;
mod free_memory;
mod json;
mod locate;
mod memory;
mod number;
mod packed_column;
mod packed_numbers;
mod parts;
mod plain;
mod position;
mod report;
mod rows;
mod shapes;
mod source;
mod table;
mod well_known;

pub use batch::Lines;
#[cfg(feature = "viewer")]
pub use batch::{ColumnRequest, ReadAs};
pub use binding::{Binding, ByRole};
pub use column_cache::{CachedBatches, InputTable};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use file_set::Kind;
pub use file_set::{FileSet, Place};
pub use free_memory::free_bytes;
pub use memory::Column;
pub use number::Evidence;
pub use packed_numbers::PackedNumbers;
#[cfg(feature = "viewer")]
pub use parts::as_pattern;
pub use report::{Cause, Report};
pub use rows::{Chunk, Combinations, Extras, Reader, Row};
pub use shapes::read_shapes;
pub use table::GroupTest;
