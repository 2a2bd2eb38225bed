//! The columns that a layer uses, by name, and how their cells are written.

use crate::parse::{Decimal, Filter};
use crate::table::Hints;
use roundel_core::choices::{Aggregate, Step};
use roundel_core::spelling::OptionName;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ColumnSpec {
    pub position: PositionSpec,
    pub rows: RowSpec,
    pub aggregate: Aggregate,
    pub color: Option<String>,
    pub color_type: ColorType,
    pub shape: Option<String>,
    pub facet: Option<String>,
    /// Rows merge only if they agree in it.
    pub group: Option<String>,
    pub label: Option<String>,
    /// Those that templates show, each with an option that does.
    pub cells: Vec<(String, OptionName)>,
    pub highlight: Option<Filter>,
    /// Those with a brush, unless the matrix has them already.
    pub brushed: Vec<String>,
}

/// Where rows lie. What it leaves open is looked for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PositionSpec {
    pub x: Option<String>,
    pub y: Option<String>,
    pub crs: Option<String>,
    pub region: Option<String>,
    pub regions: Option<String>,
    pub region_key: Option<String>,
    pub within: Option<String>,
    /// The set or file of polygons that rows are gathered into.
    pub by_region: Option<String>,
    pub is_plane: bool,
    /// The categories whose bands come first, separated by commas.
    pub band_order: String,
    /// Each is a column, or `log(column)`. Empty unless it is a matrix.
    pub matrix: Vec<String>,
}

/// Which of the placed rows are usable, and when each is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RowSpec {
    pub value: Option<String>,
    pub per: Option<String>,
    pub count: Option<String>,
    pub filters: Vec<Filter>,
    /// Whether a value of zero is shown, as in a region that is filled by it.
    pub shows_zeros: bool,
    pub time: Option<String>,
    pub step: Option<Step>,
    pub notation: Notation,
}

/// How numbers and times are written. What it leaves open is found for each column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notation {
    pub decimal: Option<Decimal>,
    pub date_format: Option<String>,
    pub time_zone: Option<String>,
}

/// What the colour column is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ColorType {
    #[default]
    ByCells,
    Categories,
    Numbers,
}

/// The column within `log(…)`.
pub fn without_log(entry: &str) -> Option<&str> {
    entry.strip_prefix("log(")?.strip_suffix(')')
}

impl PositionSpec {
    pub fn is_matrix(&self) -> bool {
        !self.matrix.is_empty()
    }

    pub fn asks_for_keys(&self) -> bool {
        self.region.is_some() || self.regions.is_some() || self.within.is_some()
    }

    /// Keys that are not asked for are looked for only where there are no coordinates.
    pub fn may_have_keys(&self, has_coordinates: impl FnOnce() -> bool) -> bool {
        let may_guess = self.x.is_none() && self.crs.is_none() && !self.is_plane && self.by_region.is_none();
        !self.is_matrix() && (self.asks_for_keys() || may_guess && !has_coordinates())
    }
}

impl ColumnSpec {
    /// Whether rows are chosen after they are read, and so must all be kept.
    pub fn selects_rows(&self) -> bool {
        self.rows.time.is_some() || !self.brushed.is_empty() || self.position.is_matrix()
    }

    /// Whether some text of each row is shown.
    pub fn has_texts(&self) -> bool {
        self.label.is_some() || !self.cells.is_empty()
    }

    /// Every column that it names.
    pub fn names(&self) -> Vec<String> {
        let Self { position, rows, color, shape, facet, group, label, brushed, .. } = self;
        let placing = [&position.x, &position.y, &position.region];
        let measured = [&rows.value, &rows.per, &rows.count, &rows.time];
        let shown = [color, shape, facet, group, label];
        let mut names: Vec<String> = placing.into_iter().chain(measured).chain(shown).flatten().cloned().collect();
        names.extend(rows.filters.iter().chain(&self.highlight).map(|filter| filter.column.clone()));
        names.extend(self.cells.iter().map(|(name, _)| name.clone()));
        names.extend_from_slice(&position.matrix);
        names.extend(position.matrix.iter().filter_map(|entry| without_log(entry)).map(str::to_owned));
        names.extend_from_slice(brushed);
        names
    }

    pub fn hints(&self) -> Hints {
        Hints {
            named_columns: self.names(),
            x: self.position.x.clone(),
            is_plane: self.position.is_plane,
            has_crs: self.position.crs.is_some(),
            date_format: self.rows.notation.date_format.clone(),
        }
    }
}
