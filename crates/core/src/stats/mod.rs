//! What a table's rows are like as a whole, in bounded memory and in whatever order they come.
//!
//! The projection, the view and the scales depend on [`TableStats`], so those come before any index.

mod edges;
mod extent;
mod histogram;
mod sample;
mod strays;
mod table_stats;

pub use extent::{Extent, Range};
pub use histogram::Histogram;
pub use sample::Sample;
pub use strays::Strays;
pub use table_stats::TableStats;
