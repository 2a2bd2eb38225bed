//! Usable rows, projected and ordered in space.
//!
//! A [`Survey`] of all rows comes first, because the projection and the view depend on it. The rows are then
//! either kept, or summed into the small cells of one view. Both end as [`Layer`]s that merge alike.

mod cells;
mod gather;
mod histogram;
mod morton;
mod packed;
mod square;
mod sum;
mod survey;
mod tree;

pub use cells::CellGrid;
pub use gather::{Gathered, Layer, Supply};
pub use histogram::Histogram;
pub use square::{Square, power_of_two_below};
pub use sum::Sum;
pub use survey::Survey;
#[cfg(test)]
pub use tree::Store;
pub use tree::{Part, Tree};
