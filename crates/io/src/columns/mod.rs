//! The columns of a whole input: many files as one table, and what is kept of it in memory.

mod column_cache;
mod file_set;
mod packed_column;
mod packed_numbers;
mod shapes;

pub use column_cache::{CachedBatches, InputTable};
pub use file_set::FileSet;
pub use packed_numbers::PackedNumbers;
pub use shapes::{Features, in_degrees, read_features, read_native_features, read_shapes};
