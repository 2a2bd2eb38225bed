//! The library's face: an [`Input`] is opened as a [`Dataset`], which gives a [`Map`].

mod data;
mod dataset;
mod far_groups;
mod frames;
#[cfg(test)]
mod index_tests;
mod input;
mod loader;
pub mod notes;
mod open_input;
mod output;
mod overlap_notes;
mod picking;
#[cfg(feature = "cli")]
pub mod picture_notes;
mod request;
mod streaming;
#[cfg(test)]
mod tests;
mod view;
mod warnings;
mod web;

#[cfg(feature = "cli")]
pub use data::Ground;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use data::{Loaded, MapData};
pub use dataset::Dataset;
pub use input::Input;
#[cfg(feature = "cli")]
pub use loader::Loader;
#[cfg(any(feature = "cli", test))]
pub use loader::RowLimits;
#[cfg(feature = "cli")]
pub use open_input::OpenInput;
pub use output::Image;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use request::{MARGIN_PX, ViewRequest};
#[cfg(test)]
pub use tests::{settings, towns};
pub use view::Map;
#[cfg(feature = "bindings")]
pub use web::alt;
#[cfg(feature = "cli")]
pub use web::check_spec;
