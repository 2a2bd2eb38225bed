//! How one table's rows become symbols, and what is said of them.

use super::paint::Paint;
use super::placing::{Method, Placing};
use super::region_names::RegionNames;
use crate::areas::AreaValue;
use crate::choices::{Aggregate, Legend};
use crate::color::Color;
use crate::format::{Fields, Numbers, Template};
use crate::rows::Extras;
use crate::scale::Coloring;
use crate::scene::MarkStyle;
use crate::stats::Range;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub struct LayerPlan {
    /// Its place among all layers, from 1.
    pub number: usize,
    pub name: Option<String>,
    pub is_hidden: bool,
    /// Whether its rows fill their regions, and have no symbols.
    pub is_areas: bool,
    /// The number of the layer whose size scale it has, which is mostly its own.
    pub scale_owner: usize,
    #[serde(skip)]
    pub placing: Placing,
    pub paint: Paint,
    pub aggregate: Aggregate,
    pub columns: ColumnNames,
    pub legend: LegendPlan,
    pub labels: LabelPlan,
    pub tooltip: Option<Template>,
    /// Whether a symbol that is moved far has a line to its place.
    pub has_leaders: bool,
    /// Whether the rows stand for countries, provinces or the like.
    pub is_of_regions: bool,
    /// Where rows are gathered into polygons.
    pub regions: Option<Arc<RegionNames>>,
    /// If its regions' polygons are drawn: as areas, or as the ground of its symbols.
    pub borders: Option<Borders>,
}

/// What is not given follows the theme and the number of regions.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Borders {
    pub color: Option<Color>,
    pub width: Option<f64>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct LabelPlan {
    /// How many of the largest symbols get one.
    pub count: usize,
    /// The symbols that get one whatever their size.
    pub names: Vec<String>,
    pub text: Option<Template>,
}

impl LabelPlan {
    pub fn are_written(&self) -> bool {
        self.count > 0 || !self.names.is_empty()
    }
}

/// The column of each role that has one.
#[derive(Clone, Default, Serialize, Deserialize)]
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
    /// Those that templates show.
    pub cells: Vec<String>,
    /// Whether it is one of a list of layers.
    pub has_layers: bool,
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

    /// Those that either has.
    pub fn or(self, other: &Self) -> Self {
        let other = other.clone();
        Self {
            per: self.per.or(other.per),
            color: self.color.or(other.color),
            shape: self.shape.or(other.shape),
            group: self.group.or(other.group),
            label: self.label.or(other.label),
            time: self.time.or(other.time),
            has_panels: self.has_panels || other.has_panels,
            has_regions: self.has_regions || other.has_regions,
            ..self
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct LegendPlan {
    pub form: Legend,
    /// What area shows, of a row and of merged rows.
    pub quantity: String,
    pub merged_quantity: String,
    pub color_title: String,
    /// Empty if they are to be round ones that suit the view.
    pub values: Vec<f64>,
    /// In place of its own sentences.
    pub note: Option<String>,
    /// The positive one first.
    pub sign_labels: Option<[String; 2]>,
    /// How values are written, and the numbers that colour shows.
    pub numbers: Numbers,
    pub color_numbers: Numbers,
    /// Whether a region in the first view has no row.
    pub has_empty_region: bool,
    /// Of the whole table, as are all that follow.
    pub row_values: Range,
    pub has_positive: bool,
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

    /// The number that fills a region of a layer of areas.
    pub fn shown_number(&self, area: AreaValue) -> Option<f64> {
        if self.columns.color.is_some() { area.color_value } else { Some(area.value * self.placing.base_rules.times) }
    }

    /// Its name, or else what it shows.
    pub fn caption(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.legend.quantity)
    }

    /// As the table of symbols gives it.
    pub fn name_or_number(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.number.to_string())
    }

    pub fn has_symbols(&self) -> bool {
        !self.is_hidden && !self.is_areas
    }

    /// Whether the look of a merged symbol depends on the categories of its rows.
    pub fn needs_categories(&self) -> bool {
        self.paint.has_color_categories() || self.columns.shape.is_some() || self.paint.has_highlight()
    }

    /// For a symbol or a region: its value, its count and its label, and the id of its largest row.
    pub fn filled(&self, template: &Template, of: (f64, u64, &str), extras: &Extras, row: Option<u32>) -> String {
        let cell = |column: &str| {
            let cells = self.columns.cells.iter().position(|name| name == column).and_then(|at| extras.cells.get(at));
            cells.zip(row).map_or("", |(cells, row)| cells.get(row as usize))
        };
        template.filled(&Fields { value: of.0, count: of.1, label: of.2, cell: &cell }, &self.legend.numbers)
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
        Self { paint, labels: LabelPlan::default(), ..self.clone() }
    }
}
