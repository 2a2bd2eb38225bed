//! A map that moves: what the viewer, the frame-time benchmark and a program's own window share.
//!
//! Slow work makes a [`PreparedView`] on any thread. Each redraw then draws the latest one for the camera of the
//! moment, until the next arrives.

#[cfg(feature = "viewer")]
mod members;
#[cfg(feature = "viewer")]
mod picker;
mod prepared_view;
mod renderer;
#[cfg(test)]
mod tests;

#[cfg(feature = "viewer")]
pub use members::Members;
#[cfg(feature = "bindings")]
pub use picker::Picker;
pub use prepared_view::PreparedView;
pub use renderer::Renderer;
