//! Puts a scene together from a plan and its placed symbols.

pub mod blend;
mod bubble;
mod guide_builder;
mod layer_builder;
mod leaders;
mod merged_rows;
mod name_writer;
mod named_symbols;
mod scene_builder;
mod speck_sums;
mod summed_blend;
mod symbol_index;

pub use bubble::Bubble;
pub use guide_builder::matrix_axis;
pub use layer_builder::LayerBuilder;
pub use scene_builder::{Composed, SceneBuilder, facts_of_any_view, ground_scene};
pub use symbol_index::SymbolIndex;
