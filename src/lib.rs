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

// No module imports one below it.
#[cfg(any(feature = "cli", feature = "viewer"))]
mod fault;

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

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use crate::cli::{cli_main, stages as bench_stages};
pub use crate::export::Backend;
pub use crate::gpu::Uploader;
pub use crate::live::{PreparedView, Renderer};
pub use crate::map::{Dataset, Image, Input, Map};
pub use crate::settings::{Layer, Projection, Settings};
pub use crate::spec::{Annotation, Basemap, ColorScale, Fit, Leaders, Overlap};
/// The Arrow whose batches [`Input::record_batches`] takes.
#[cfg(feature = "parquet")]
pub use arrow_array;
pub use roundel_core::choices::{Aggregate, Classify, Corner, Legend, Scaling, Shape, Step, Theme};
pub use roundel_core::color::Color;
pub use roundel_core::error::{Error, ErrorKind, Result};
pub use roundel_core::geo::Camera;
pub use roundel_core::symbol::Symbol;
pub use roundel_io::parse::Decimal;
/// The wgpu that a [`Renderer`] takes its device from.
pub use wgpu;
