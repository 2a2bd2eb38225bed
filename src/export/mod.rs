//! Scenes and symbols to files.

mod animation;
pub mod apng;
mod backend;
mod destination;
mod draft;
pub mod gif;
pub mod html;
pub mod mp4;
mod output;
pub mod pdf;
pub mod png;
mod quantize;
mod rasteriser;
pub mod svg;
pub mod table;
pub mod vector;

pub use animation::Animation;
pub use backend::Backend;
pub use destination::{Destination, Format};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub use output::Output;
pub use rasteriser::Rasteriser;
