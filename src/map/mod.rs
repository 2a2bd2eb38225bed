//! The library's face: an [`Input`] is opened as a [`Dataset`], which gives a [`Map`].

mod data;
mod dataset;
mod frames;
mod input;
pub mod notes;
#[cfg(feature = "cli")]
pub mod picture_notes;
mod single_view;
#[cfg(test)]
mod tests;
mod view;

pub use data::{MapData, Summary};
pub use dataset::Dataset;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use dataset::Loading;
pub use input::Input;
#[cfg(test)]
pub use tests::{settings, towns};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use view::MARGIN_PX;
pub use view::{Image, Map};
