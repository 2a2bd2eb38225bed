//! The options as users write them, alone or in a map file. One table, in `options`, ties each to its name, and
//! `to_spec` is the one way down.

mod check;
mod choices;
mod document;
mod fields;
mod layering;
pub mod map_file;
pub mod options;
mod scope;
mod size;
mod text;
mod to_spec;

pub use check::Role;
pub use choices::Projection;
pub use document::{Document, Layer};
pub use fields::Settings;
pub use layering::Layering;
pub use scope::LayerKind;
