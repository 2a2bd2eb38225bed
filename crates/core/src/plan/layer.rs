//! How one table's rows become symbols, and what is said of them.

use super::paint::Paint;
use super::placing::{Method, Placing};
use super::region_names::RegionNames;
use crate::choices::Aggregate;
use crate::color::Color;
use crate::scale::Coloring;
use crate::scene::MarkStyle;
use crate::stats::Range;
use std::sync::Arc;

#[derive(Clone)]
pub struct LayerPlan {
    pub placing: Placing,
    pub paint: Paint,
    pub aggregate: Aggregate,
    pub columns: ColumnNames,
    pub legend: LegendPlan,
    /// How many of the largest symbols get their names written.
    pub labels: usize,
    /// Whether a symbol that is moved far has a line to its place.
    pub has_leaders: bool,
    /// Whether the rows stand for countries, provinces or the like.
    pub is_of_regions: bool,
    /// Where rows are gathered into polygons.
    pub regions: Option<Arc<RegionNames>>,
}

/// The column of each role that has one.
#[derive(Clone, Default)]
pub struct ColumnNames {
    pub value: Option<String>,
    pub per: Option<String>,
    pub count: Option<String>,
    pub color: Option<String>,
    pub shape: Option<String>,
    pub facet: Option<String>,
    pub group: Option<String>,
    pub label: Option<String>,
    pub time: Option<String>,
    /// A matrix has panels and no facet.
    pub has_panels: bool,
    /// Whether rows are gathered into polygons, which have codes and names.
    pub has_regions: bool,
    /// Whether x, and y, have a band for each category.
    pub has_bands: [bool; 2],
}

impl ColumnNames {
    pub fn has_labels(&self) -> bool {
        self.label.is_some() || self.has_regions
    }
}

#[derive(Clone)]
pub struct LegendPlan {
    /// What area shows, of a row and of merged rows.
    pub quantity: String,
    pub merged_quantity: String,
    pub color_title: String,
    /// Empty if they are to be round ones that suit the view.
    pub values: Vec<f64>,
    /// Of the whole table, as are all that follow.
    pub row_values: Range,
    pub has_negative: bool,
    pub has_missing_color: bool,
    /// The most that one picture has.
    pub rows: u64,
}

impl LayerPlan {
    /// Whether each row is drawn straight from the index, with no list of symbols.
    pub fn is_blended(&self) -> bool {
        self.placing.method == Method::Blend
    }

    /// Whether symbols that touch become one.
    pub fn merges(&self) -> bool {
        matches!(self.placing.method, Method::Merge | Method::KMeans { .. })
    }

    pub fn is_moved(&self) -> bool {
        matches!(self.placing.method, Method::Unmerged(how) if how.is_moved)
    }

    /// What area shows, in words.
    pub fn quantity(&self, is_merged: bool) -> &str {
        if is_merged { &self.legend.merged_quantity } else { &self.legend.quantity }
    }

    /// For the rows of a matrix that lie outside its brushes.
    pub fn paled(&self, color: Color) -> Self {
        let marks = MarkStyle { stroke_width: Some(0.0), ..self.paint.marks };
        let paint = Paint {
            coloring: Coloring::Plain,
            fill: color,
            negative_fill: color,
            marks,
            has_pies: false,
            ..self.paint.clone()
        };
        Self { paint, labels: 0, ..self.clone() }
    }
}
