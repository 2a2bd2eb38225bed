//! Which columns are meant, and how each is read: positions, regions, types and filters.

mod binding;
mod column_types;
mod filter_binding;
mod filtering;
mod locate;
mod regions;
mod split_angle;
mod variables;

pub use binding::{Binding, ByRole};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use column_types::ColumnTypes;
pub use column_types::Findings;
pub use filtering::{Tally, Verdict};
pub use regions::regions_file;
pub use variables::Variable;
