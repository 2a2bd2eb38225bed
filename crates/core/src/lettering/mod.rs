//! Lays out what explains the symbols: the legend, labels and names of places.

pub mod inner_labels;
pub mod labels;
mod legend;
pub mod legend_place;
mod place_names;
mod size_legend;

pub use legend::LegendBuilder;
pub use place_names::{Candidate, PlaceNames};
pub use size_legend::LegendFacts;
