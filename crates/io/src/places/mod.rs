//! The built-in towns and regions, by name and by place.

mod area;
pub mod county_outlines;
mod gazetteer;
pub mod keys;
mod local_codes;
mod lookup;
mod matching;
pub mod packed_lines;
pub mod province_outlines;
pub mod region_sets;
pub mod towns;

pub use area::Area;
pub use gazetteer::{Candidate, Gazetteer, KeyKind, Place, Set, hash};
pub use local_codes::{Level, Reliance};
pub use lookup::{Lookup, areas_named, look_up};
pub use matching::{Key, Match, Matches, match_keys, narrow};
