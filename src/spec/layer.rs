//! One table, and how its rows become symbols.

use super::choices::{ColorScale, Leaders};
use roundel_core::choices::{Classify, Legend, Overlap, Scaling, Shape};
use roundel_core::color::Color;
use roundel_core::format::{NumberFormat, Template};
use roundel_core::framing::{LayerForm, SizeSpec};
use roundel_io::bind::{ColumnSpec, polygons_file, regions_file};
use roundel_io::table::Opening;
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub struct LayerSpec {
    /// Its place among all layers, from 1.
    pub number: usize,
    pub name: Option<String>,
    /// Whether it is one of a list of layers, and not just a table.
    pub is_listed: bool,
    pub is_hidden: bool,
    /// Whether its rows fill their regions, and have no symbols.
    pub is_areas: bool,
    /// The number of the layer whose size scale it has, which is mostly its own.
    pub scale_owner: usize,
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
    pub legend: Legend,
    pub legend_note: Option<String>,
    pub sign_labels: Option<[String; 2]>,
    pub number_format: Option<NumberFormat>,
    pub labels: Option<usize>,
    /// The symbols that are labelled whatever their size.
    pub label_names: Vec<String>,
    pub label_text: Option<Template>,
    pub tooltip: Option<Template>,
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
    pub fn is_by_region(&self) -> bool {
        self.columns.position.by_region.is_some()
    }

    /// Whether each row or region has a symbol of its own, which is placed and not just blended from the index.
    pub fn is_unmerged(&self) -> bool {
        self.overlap == Overlap::Apart || self.is_by_region() && !self.is_areas
    }

    /// Whether all the rows of a region make one symbol. `has_keys` says that they are placed by keys.
    pub fn is_gathered(&self, has_keys: bool) -> bool {
        self.is_by_region() && !self.is_areas || self.overlap == Overlap::Apart && has_keys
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

    pub fn form(&self) -> LayerForm {
        let (columns, rows) = (&self.columns, &self.columns.rows);
        let shape = if columns.shape.is_some() { Some(Shape::Triangle) } else { self.paint.shape };
        let finds_classes = self.size.scaling == Scaling::Graded && self.size.breaks.is_empty();
        LayerForm {
            size: self.size.clone(),
            classes: finds_classes.then_some((self.class_count, self.classify)),
            overlap: self.overlap,
            gap: self.gap,
            kmeans_groups: self.kmeans_groups,
            aggregate: columns.aggregate,
            shape_reach: shape.unwrap_or_default().reach(),
            matrix_side: columns.position.matrix.len(),
            is_areas: self.is_areas,
            is_unmerged: self.is_unmerged(),
            is_plane: columns.position.is_plane,
            is_counted: rows.value.is_none() && rows.count.is_none(),
            is_rate: rows.per.is_some(),
            has_color: columns.color.is_some(),
            has_panels: self.has_panels(),
            has_time: self.has_time(),
        }
    }

    /// Whether any of the radii and the gap is left to the size of the table.
    pub fn has_open_look(&self) -> bool {
        [self.size.max_radius, self.size.min_radius, self.gap].contains(&None)
    }
}

impl PaintSpec {
    pub fn has_colors_by_name(&self) -> bool {
        self.palette.as_deref().is_some_and(has_colors_by_name)
    }
}

/// Whether a palette is of the form `A=red,B=blue`.
pub fn has_colors_by_name(palette: &str) -> bool {
    palette.contains('=')
}
