//! Projected rows, or the sums of their cells, in trees that know the sum of every branch.

mod arrangement;
mod cells;
mod compensated;
pub mod matrix;
mod morton;
mod packed;
mod point_set;
mod square;
mod sum;
mod table_index;
mod tree;

pub use arrangement::Arrangement;
pub use cells::{CellAccumulator, CellGrid};
pub use point_set::PointSet;
pub use square::{Square, power_of_two_below};
pub use sum::Sum;
pub use table_index::Index;
pub use tree::{Node, Origin, Store, Tree};
