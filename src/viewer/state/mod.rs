//! The viewer's state as plain data, with no window or GPU, so that tests can drive it.

pub mod brushes;
mod explorer;
mod likeness;
mod motion;
mod navigator;
mod open;
mod pointer;
pub mod request;
mod selecting;
pub mod view_cache;

pub use explorer::{
    Explorer, HISTOGRAMS_HEIGHT, Loading, TIME_BAR_HEIGHT, WARNING, WindowSize, ZOOM_STEP, dock_height,
};
#[cfg(test)]
pub use motion::glide;
