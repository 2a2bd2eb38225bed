//! A map that moves: what the viewer, the frame-time benchmark and a program's own window share.
//!
//! Slow work makes a [`PreparedView`] on any thread. Each frame then draws the latest one for the camera of the
//! moment, until the next arrives.

mod prepared_view;
mod renderer;
#[cfg(feature = "viewer")]
mod symbol_index;
#[cfg(test)]
mod tests;

pub use prepared_view::PreparedView;
pub use renderer::Renderer;
