//! As much of a layer's spec as its sizes and the room for it depend on.

use crate::choices::{Aggregate, Classify, Overlap, Scaling};
use crate::stats::{Range, TableStats};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SizeSpec {
    pub scaling: Scaling,
    pub times: f64,
    pub max_radius: Option<f64>,
    pub max_value: Option<f64>,
    pub min_radius: Option<f64>,
    pub breaks: Vec<f64>,
}

impl SizeSpec {
    pub fn row_values(&self, stats: &TableStats) -> Range {
        Range { least: stats.magnitudes.least * self.times, greatest: stats.magnitudes.greatest * self.times }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LayerForm {
    pub size: SizeSpec,
    /// How many graded sizes are found, and how, unless their breaks are given.
    pub classes: Option<(usize, Classify)>,
    pub overlap: Overlap,
    pub gap: Option<f64>,
    pub kmeans_groups: usize,
    pub aggregate: Aggregate,
    /// How far the farthest corner of any shape lies from its centre, in radii.
    pub shape_reach: f64,
    /// Zero unless it is a matrix.
    pub matrix_side: usize,
    pub is_areas: bool,
    /// Whether each row or region has a symbol of its own.
    pub is_unmerged: bool,
    pub is_plane: bool,
    /// Whether every row weighs one.
    pub is_counted: bool,
    pub is_rate: bool,
    pub has_color: bool,
    pub has_panels: bool,
    pub has_time: bool,
}

impl LayerForm {
    /// Whether a merged symbol has the area of all its rows together.
    pub fn is_additive(&self) -> bool {
        !self.is_rate && self.aggregate == Aggregate::Sum
    }

    pub fn is_matrix(&self) -> bool {
        self.matrix_side > 0
    }
}
