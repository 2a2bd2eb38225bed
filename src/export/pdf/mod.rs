//! PDF with real curves and text.

mod deflate;
mod document;
mod fonts;

pub use document::write;
