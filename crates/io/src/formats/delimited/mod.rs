//! CSV and its kin.

mod blocks;
mod field_edges;
mod records;
mod regular;

pub use blocks::Delimited;
