//! Sums rows into the lattice cells of one view as they are read, so that they need not be kept.

mod accumulator;
mod cell_table;
mod local_cells;
mod place_sums;
mod plain_sum;

pub use accumulator::{CellAccumulator, CellGrid, CellSums};
pub use place_sums::{PlaceSum, PlaceSums};
pub(super) use plain_sum::PlainSum;
