//! Proportional symbol maps.
#![allow(dead_code)]
mod color;
mod error;
mod geo;
mod progress;
mod rect;
mod settings;
mod words;
pub use settings::*;
