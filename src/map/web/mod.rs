//! A map as a web page.

mod description;
mod fitting;
mod ground;
mod page;

#[cfg(feature = "bindings")]
pub use description::alt;
pub use page::{WebPage, check_spec};
