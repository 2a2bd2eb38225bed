//! Projected rows, or the sums of their cells, in trees that know the sum of every branch.

mod arrangement;
mod bit_packing;
mod block;
mod branch;
mod buckets;
mod builder;
mod cells;
mod compensated;
mod division;
mod leaf_sum;
pub mod matrix;
mod morton;
mod packed;
mod point_set;
mod sorted_rows;
mod sorter;
mod square;
mod store;
mod sum;
mod table_index;
mod tallies;
#[cfg(test)]
mod tests;
mod tree;
mod unpacked;

pub use arrangement::Arrangement;
pub use block::Unsorted;
pub use branch::{Branch, Span};
pub use cells::{CellAccumulator, CellGrid, PlaceSum, PlaceSums};
pub use point_set::{PointSet, UnsortedRows};
pub use sorted_rows::{Fields, RowReader};
pub use square::{Square, power_of_two_below};
pub use store::{Origin, Store};
pub use sum::Sum;
pub use table_index::Index;
pub use tallies::Counter;
pub use tree::{Node, Total, Tree, runs};
