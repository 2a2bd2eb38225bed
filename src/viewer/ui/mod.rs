//! The window: `app` turns its events into calls on the explorer, `window` draws, and the rest are egui's parts.

pub mod app;
mod controls;
mod dock;
mod histogram;
mod layers;
mod outlines;
mod overlays;
mod window;

pub use window::without_window;
