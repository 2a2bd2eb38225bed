//! The part of [roundel](https://docs.rs/roundel) that reads: from files and URLs to an index of rows, and base maps.
//!
//! It is for roundel's own use, and any version may change it.
#![allow(clippy::len_without_is_empty, reason = "it offers only what roundel calls")]

// No module imports one below it.
pub mod source;

pub mod parse;

pub mod crs;

pub mod table;

pub mod formats;

pub mod places;

pub mod columns;

pub mod bind;

pub mod load;

pub mod tiles;

pub mod basemap;

pub mod system_fonts;
pub mod typefaces;

#[cfg(any(fuzzing, test))]
pub mod fuzzing;
