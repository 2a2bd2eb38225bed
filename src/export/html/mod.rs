//! A web page: one file with a map, its engine, its script and a still.

mod document;
mod script;
mod shader;
mod small_png;

pub use document::{Document, deflated};
#[cfg(feature = "bindings")]
pub use script::widget_script;
pub use small_png::small_png;
