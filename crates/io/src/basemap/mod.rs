//! Finds what lies under the symbols of a map: built-in outlines, a file of shapes, or tiles.

mod built_in;
mod cache;
mod choice;
mod source;
mod towns;

pub use cache::BasemapCache;
pub use choice::BasemapChoice;
pub use source::BasemapSource;
