//! What lies under the symbols of a map, as outlines for any view.
//!
//! Every output asks a [`BasemapSource`] for the outlines within a rectangle: SVG and PDF for a whole panel, and
//! the GPU for the tiles that it lacks. Another kind of base map needs only to answer that question.

mod built_in;
mod cache;
mod outlines;
mod source;

pub use cache::BasemapCache;
pub use source::BasemapSource;
