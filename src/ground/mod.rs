//! What a scene needs of a base map, wherever that comes from.

mod class;
mod outlines;

pub use class::Class;
pub use outlines::{Outlines, paths_within, projected};
