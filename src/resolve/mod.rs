//! Turns a spec and its table's statistics into a plan. Every default that depends on the data is decided here.

pub mod framing;
mod page;
pub mod radii;

pub use page::Page;
