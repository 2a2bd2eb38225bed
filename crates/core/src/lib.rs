//! The part of [roundel](https://docs.rs/roundel) that needs no file, GPU or C: from usable rows and a plan to a scene.
//!
//! It runs on one thread if it must, and builds for wasm32. It is for roundel's own use, and any version may change
//! it. The few types that roundel re-exports hide what only its crates need.
#![allow(clippy::len_without_is_empty, reason = "it offers only what roundel calls")]

// No module imports one below it.
pub mod spelling;

pub mod option;
pub mod text;

pub mod error;

pub mod calendar;
pub mod calendar_names;
pub mod color;
pub mod counting_sort;
pub mod format;
pub mod parallel;
pub mod progress;
pub mod rect;
pub mod rounding;
pub mod symbol;

pub mod choices;

pub mod geo;

pub mod rows;

pub mod stats;

pub mod scale;

pub mod select;

pub mod index;

pub mod merge;

pub mod apart;

pub mod ground;

pub mod areas;

pub mod scene;

pub mod plan;

pub mod place;

pub mod lettering;

pub mod compose;

pub mod framing;

pub mod pack;
