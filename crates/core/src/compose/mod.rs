//! Puts a scene together from a plan and its placed symbols.

pub mod blend;
mod bubble;
pub mod controls;
mod guide_builder;
mod layer_builder;
mod leaders;
mod listing;
mod merged_rows;
mod name_writer;
mod named_symbols;
mod page_growth;
mod scene_builder;
mod shadings;
mod speck_sums;
mod summed_blend;
mod symbol_index;
mod symbol_rows;
pub mod tooltip;

pub use bubble::Bubble;
pub use guide_builder::matrix_axis;
pub use layer_builder::LayerBuilder;
pub use listing::{extras, properties, symbol_columns, symbols};
pub use named_symbols::named_symbols;
pub use page_growth::{Grown, Growth};
pub use scene_builder::{Composed, SceneBuilder, facts_of_any_view, ground_scene};
pub use shadings::{LayerData, ShadingBuilder};
pub use symbol_index::SymbolIndex;
pub use symbol_rows::{SymbolRows, described};
