//! A map in few bytes, as a web page holds it. The program that unpacks it is in the same page, so the form is free
//! to change.

mod cells;
mod columns;
mod ground;
mod package;
mod paths;
mod rows;
#[cfg(test)]
mod tests;
mod tiles;

pub use cells::Cells;
pub use ground::{GroundRequest, PackedGround, UnpackedGround};
pub use package::{Package, PackedLayer, PackedSample};
pub use paths::{PackedOutlines, PackedPaths, PackedRegions};
pub use rows::{PackedRows, RowTable};
pub use tiles::{TileLevel, Tiles};
