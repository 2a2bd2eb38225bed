//! Projected rows, or the sums of their cells, in trees that know the sum of every branch.

mod cells;
pub mod matrix;
mod morton;
mod point_set;
mod square;
mod sum;
mod tree;

pub use cells::{CellAccumulator, CellGrid};
pub use point_set::{Partition, PointSet};
pub use square::{Square, power_of_two_below};
pub use sum::Sum;
pub use tree::{Node, Origin, Store, Tree};
