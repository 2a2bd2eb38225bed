//! CSV and its kin.

mod cutter;
mod field_edges;
mod records;
mod regular;
mod table;

pub use table::Delimited;
