//! From an index and a view to symbols: selects the rows, fits the scale, and merges.

mod placer;
mod request;
mod selector;
mod shared_scale;

pub use request::{PlaceRequest, PlacedLayer, StaleTest};
pub use selector::Selector;
