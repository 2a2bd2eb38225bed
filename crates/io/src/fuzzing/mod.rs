//! The ways into our parsers, for the targets in fuzz/.

mod tables;
mod tiles;

pub use tiles::parser;
