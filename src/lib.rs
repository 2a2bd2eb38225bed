//! Proportional symbol maps and bubble charts for millions of points. Area shows the value, and symbols that
//! touch are merged.
//!
//! An [`Input`] and some [`Settings`] make a [`Map`], which gives its [`Symbol`]s, an [`Image`] or a file. A
//! [`Dataset`] is an input that is loaded once, for any number of maps. A [`Renderer`] draws a map with your own
//! wgpu device, from any [`Camera`].
//!
//! ```
//! use roundel::{Input, Map, Settings};
//!
//! let input = Input::points(&[2.35, 2.3501, 13.4], &[48.85, 48.8501, 52.5]).with_numbers("value", &[1.0, 10.0, 5.0]);
//! let mut settings = Settings::default();
//! settings.value = Some("value".into());
//! let symbols = Map::new(&input, &settings)?.symbols();
//! assert_eq!((symbols[0].value, symbols[0].count), (11.0, 2));
//! # Ok::<(), roundel::Error>(())
//! ```
//!
//! The default features can each be turned off: `cli`, `viewer`, `parquet` (and Arrow), `spreadsheets`,
//! `gis` (Shapefile, GeoPackage, FlatGeobuf, KML, GPX and MBTiles), and `http` (URLs of inputs and tiles).
#![warn(missing_docs)]

// In the order that data flows. No module imports one below it.
mod spelling;

mod option;
mod text;

mod error;

mod calendar;
mod calendar_names;
mod choices;
mod color;
mod counting_sort;
#[cfg(any(feature = "cli", feature = "viewer"))]
mod fault;
mod parallel;
mod progress;
mod rect;
mod rounding;
mod symbol;

mod geo;

mod rows;

mod stats;

mod scale;

mod select;

mod index;

mod merge;

mod ground;

mod scene;

mod plan;

mod place;

mod lettering;

mod compose;

mod source;

mod parse;

mod crs;

mod table;

mod formats;

mod columns;

mod places;

mod bind;

mod load;

mod tiles;

mod basemap;

mod system_fonts;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

mod cpu;

mod gpu;

mod export;

mod spec;

mod resolve;

mod settings;

mod map;

mod live;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "bindings")]
#[doc(hidden)]
pub mod bindings;

pub use crate::choices::{Aggregate, Classify, Corner, Legend, Scaling, Shape, Step, Theme};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use crate::cli::cli_main;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use crate::cli::stages as bench_stages;
pub use crate::color::Color;
pub use crate::error::{Error, ErrorKind, Result};
pub use crate::export::Backend;
pub use crate::geo::Camera;
pub use crate::gpu::Uploader;
pub use crate::live::{PreparedView, Renderer};
pub use crate::map::{Dataset, Image, Input, Map};
pub use crate::parse::Decimal;
pub use crate::settings::{Projection, Settings};
pub use crate::spec::{Basemap, ColorScale, Fit, Overlap};
pub use crate::symbol::Symbol;
/// The wgpu that a [`Renderer`] takes its device from.
pub use wgpu;
