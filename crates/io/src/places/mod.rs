//! The built-in towns and regions, by name and by place.

mod gazetteer;
pub mod region_sets;
pub mod towns;

pub use gazetteer::{Gazetteer, Match, normalised};
