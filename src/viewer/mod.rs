//! The native viewer.
//!
//! `explorer` is its state as plain data, with no window or GPU. Slow work runs on other threads (`worker`)
//! and comes back as messages. `window` draws, `controls`, `dock`, `outlines` and `overlays` are
//! the egui parts, and `app` turns the window's events into calls on the rest.

mod app;
mod brushes;
mod controls;
mod dock;
#[cfg(test)]
mod driver;
mod explorer;
mod histogram;
mod lasso;
mod latest;
mod likeness;
mod motion;
mod navigator;
mod open;
mod outlines;
mod overlays;
mod pointer;
mod profile;
mod request;
mod run;
mod saving;
mod selecting;
#[cfg(test)]
mod selection_tests;
#[cfg(test)]
mod tests;
mod tile_loader;
mod totals;
mod view_cache;
mod window;
mod worker;

#[cfg(feature = "cli")]
pub use run::run;
