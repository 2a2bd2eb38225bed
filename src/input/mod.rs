//! Files to usable rows. All the mess of real files ends here.
//!
//! Each format is a `Table` that scans some of its columns in batches. A [`FileSet`] joins the tables of many
//! files, a [`Binding`] says which columns the settings mean, and a [`Reader`] filters and checks the rows.

mod batch;
mod binding;
mod cell;
mod charset;
mod column_cache;
mod column_types;
mod damage;
#[cfg(feature = "http")]
mod download;
mod evidence;
mod file_set;
mod filter_binding;
mod filtering;
mod formats;
mod free_memory;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod headings;
#[cfg(feature = "http")]
pub mod http;
mod json;
mod kind;
mod locate;
mod memory;
mod number;
mod packed_column;
mod packed_numbers;
mod parts;
mod plain;
mod position;
mod regions;
mod report;
mod rows;
mod shapes;
mod source;
mod split_angle;
mod table;
mod texts;
mod time;
mod towns;
mod unpivot;
mod variables;
mod well_known;

#[cfg(feature = "viewer")]
pub use batch::ReadAs;
pub use batch::{ColumnRequest, Lines};
pub use binding::{Binding, ByRole};
pub use column_cache::{CachedBatches, InputTable};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use column_types::ColumnTypes;
pub use column_types::Findings;
pub use evidence::Evidence;
pub use file_set::{FileSet, Place};
pub use filtering::Tally;
#[cfg(feature = "bindings")]
pub use formats::arrow_memory::DataFrame;
pub use free_memory::free_bytes;
#[cfg(feature = "viewer")]
pub use kind::Kind;
pub use memory::Column;
pub use packed_numbers::PackedNumbers;
#[cfg(feature = "viewer")]
pub use parts::as_pattern;
pub use regions::{Gazetteer, file_of as regions_file};
pub use report::{Cause, Report};
pub use rows::{Chunk, Combinations, Extras, Reader, Row};
pub use shapes::read_shapes;
pub use source::unreadable;
pub use table::GroupTest;
pub use time::{month, weekday};
pub use towns::{Town, by_size as towns, whereabouts};
pub use variables::Variable;
