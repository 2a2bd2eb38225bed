//! Reads coordinate reference systems as PROJ reads them.
//!
//! A code is looked up in the `registry`; `wkt` and `projjson` give a `description`. Either way the result is a PROJ
//! string and the name of a datum.

mod description;
mod naming;
mod projjson;
mod registry;
#[cfg(test)]
mod tests;
mod wkt;

pub use naming::{from_code, is_undefined, parse};
