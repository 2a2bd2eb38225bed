//! From an index and a view to symbols: selects the rows, fits the scale, and merges or moves apart.

mod layers;
mod placed_layer;
mod placer;
mod request;
mod selector;
mod shared_scale;
mod unmerged;

pub use layers::place_layers;
pub use placed_layer::PlacedLayer;
pub use request::{PlaceRequest, StaleTest};
pub use selector::Selector;
pub use unmerged::{FitCache, MAX_MOVED_SYMBOLS, too_many_to_move};
