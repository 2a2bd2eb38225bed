//! One table, and how its rows become symbols.

use super::choices::{ColorScale, Leaders, Overlap};
use roundel_core::choices::{Aggregate, Classify, Scaling, Shape};
use roundel_core::color::Color;
use roundel_io::bind::{ColumnSpec, polygons_file, regions_file};
use roundel_io::table::Opening;
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub struct LayerSpec {
    pub opening: Opening,
    pub columns: ColumnSpec,
    /// Whether the table is the built-in one, which has a credit of its own.
    pub is_sample: bool,
    /// The values whose panels come first, separated by commas.
    pub facet_order: String,
    /// Each is `COL=FROM..TO`.
    pub brushes: Vec<String>,
    pub size: SizeSpec,
    /// How many graded sizes or classed colours are found, and how.
    pub class_count: usize,
    pub classify: Classify,
    pub overlap: Overlap,
    pub gap: Option<f64>,
    pub leaders: Leaders,
    pub kmeans_groups: usize,
    pub paint: PaintSpec,
    pub legend_values: Vec<f64>,
    pub legend_title: Option<String>,
    pub color_title: Option<String>,
    pub labels: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SizeSpec {
    pub scaling: Scaling,
    pub times: f64,
    pub max_radius: Option<f64>,
    pub max_value: Option<f64>,
    pub min_radius: Option<f64>,
    pub breaks: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PaintSpec {
    pub palette: Option<String>,
    pub color_scale: ColorScale,
    pub color_breaks: Vec<f64>,
    pub has_pies: bool,
    pub shape: Option<Shape>,
    pub fill: Option<Color>,
    pub negative_fill: Option<Color>,
    pub opacity: Option<f64>,
    pub stroke: Option<Color>,
    pub stroke_width: Option<f64>,
}

impl LayerSpec {
    /// Whether a merged symbol has the area of all its rows together.
    pub fn is_additive(&self) -> bool {
        self.columns.rows.per.is_none() && self.columns.aggregate == Aggregate::Sum
    }

    pub fn is_by_region(&self) -> bool {
        self.columns.position.by_region.is_some()
    }

    /// Whether each row or region has a symbol of its own, which is placed and not just blended from the index.
    pub fn is_unmerged(&self) -> bool {
        self.overlap == Overlap::Apart || self.is_by_region()
    }

    /// Whether all the rows of a region make one symbol. `has_keys` says that they are placed by keys.
    pub fn is_gathered(&self, has_keys: bool) -> bool {
        self.is_by_region() || self.overlap == Overlap::Apart && has_keys
    }

    /// The user's own polygons, which place or gather the rows.
    pub fn regions_file(&self) -> Option<&Path> {
        regions_file(&self.columns.position).or(polygons_file(&self.columns.position))
    }

    pub fn is_matrix(&self) -> bool {
        self.columns.position.is_matrix()
    }

    pub fn has_panels(&self) -> bool {
        self.columns.facet.is_some() || self.is_matrix()
    }

    pub fn has_time(&self) -> bool {
        self.columns.rows.time.is_some()
    }

    pub fn needs_histograms(&self) -> bool {
        self.size.scaling == Scaling::Graded || self.paint.color_scale == ColorScale::Classed
    }

    /// Whether any of the radii and the gap is left to the size of the table.
    pub fn has_open_look(&self) -> bool {
        [self.size.max_radius, self.size.min_radius, self.gap].contains(&None)
    }
}

/// Whether a palette is of the form `A=red,B=blue`.
pub fn has_colors_by_name(palette: &str) -> bool {
    palette.contains('=')
}
