//! The options as users write them. One table, in `options`, ties each to its name, and `to_spec` is the one way down.

mod check;
mod choices;
mod fields;
pub mod options;
mod text;
mod to_spec;

pub use choices::Projection;
pub use fields::Settings;
