//! Usable rows, projected and ordered in space.
//!
//! A [`Survey`] of all rows comes first, because the projection and the view depend on it. The rows are then
//! either kept, or summed into the small cells of one view. Both end as [`PointSet`]s that merge alike.

mod cell_table;
mod cells;
mod edges;
mod extent;
mod histogram;
mod local_cells;
mod mask;
mod morton;
mod packed;
mod point_set;
mod row_cache;
mod sample;
mod square;
mod strays;
mod sum;
mod survey;
mod tree;

pub use cells::CellGrid;
pub use histogram::Histogram;
pub use mask::Mask;
pub use point_set::{Partition, PointSet};
pub use row_cache::{IndexedPoints, RowCache};
pub use square::{Square, power_of_two_below};
pub use strays::Strays;
pub use sum::Sum;
pub use survey::Survey;
#[cfg(test)]
pub use tree::Store;
pub use tree::{Node, Tree};
