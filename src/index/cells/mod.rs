//! Sums rows into the lattice cells of one view as they are read, so that they need not be kept.

mod accumulator;
mod cell_table;
mod local_cells;

pub use accumulator::{CellAccumulator, CellGrid, CellSums};
