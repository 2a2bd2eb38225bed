//! Rows, a zoom and a scale to symbols that do not overlap. Knows no GPU, file or window.
//!
//! 1. Rows that share a lattice cell are summed. A cell is so small that they would touch anyway.
//! 2. Each tile of 128 × 128 cells settles by itself, on any core (`tile`, `clusterer`).
//! 3. The symbols of the tiles near the view settle across the seams, over an R-tree.
//!
//! Cells and tiles are anchored to the world, and the clusterer gives one result in any order, so the view only
//! decides how much of the one answer is worked out (`reach`).

#[cfg(test)]
mod aggregate_tests;
mod clusterer;
pub mod fit;
mod kmeans;
mod merged;
mod merger;
mod neighbors;
pub mod reach;
mod rules;
#[cfg(test)]
mod tests;
mod tile;

pub use kmeans::Groups;
pub use merged::{Merged, Spot};
pub use merger::{Merger, settled_tiles};
pub use rules::Rules;
