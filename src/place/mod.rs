//! From an index and a view to symbols: selects the rows, fits the scale, and merges.

mod placer;
mod selector;
mod shared_scale;

pub use placer::{StaleTest, Symbolization, Symbolizer, ViewRequest, kmeans_cell_side};
pub use selector::{Selector, Symbolized};
