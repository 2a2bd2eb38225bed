//! Lays out what explains the symbols: the legend, labels, annotations and names of places.

pub mod annotations;
pub mod caption_place;
pub mod inner_labels;
pub mod labels;
mod layer_legend;
mod legend;
mod legend_pen;
pub mod legend_place;
mod place_names;
mod size_legend;
mod stack;

pub use legend::LegendBuilder;
pub use place_names::{Candidate, PlaceNames};
pub use size_legend::LegendFacts;
