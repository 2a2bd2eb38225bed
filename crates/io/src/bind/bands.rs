//! An axis of a chart that has a band for each value of a column of text.

use super::column_spec::PositionSpec;
use super::column_types::ColumnTypes;
use crate::columns::FileSet;
use crate::parse::kind::{Kind, number_in};
use roundel_core::error::Error;
use roundel_core::option::{FILTER, X, Y};
use roundel_core::rows::Texts;
use roundel_core::text::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

pub const MAX_BANDS: usize = 100;
/// A column with more different numbers than this holds numbers, whatever stands between them.
const MAX_NUMBERS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Bands {
    /// `None` for the single band of `none`.
    pub column: Option<usize>,
    /// In order. They are not known until the rows have been surveyed once.
    pub names: Vec<String>,
}

impl Bands {
    /// Those of a column, if it holds text.
    pub fn of_column(column: usize, axis: usize, types: &ColumnTypes) -> Option<Self> {
        let cells = &types.files.sample[column];
        let numbers = Vec::from_iter(cells.iter().filter_map(number_in).map(f64::to_bits));
        let has_numbers = 2 * numbers.len() >= cells.len() || FxHashSet::from_iter(numbers).len() > MAX_NUMBERS;
        (types.kind(column) == Kind::Text && !has_numbers)
            .then(|| Self { column: Some(column), names: types.findings.band_names[axis].clone() })
    }

    pub fn single() -> Self {
        Self { column: None, names: vec![String::new()] }
    }

    /// Bands count rightward from 0 along x, and downward along y.
    pub fn positions(&self, axis: usize, texts: &Texts, rows: usize) -> Vec<f64> {
        let numbers = FxHashMap::from_iter(self.names.iter().map(String::as_str).zip(0..));
        let number = |row: usize| numbers.get(texts.get(row)).filter(|_| self.column.is_some()).copied().unwrap_or(0);
        (0..rows).map(|row| f64::from([1, -1][axis] * number(row))).collect()
    }
}

/// Whether x, and y, is `none`. A column of that name comes first.
pub fn are_none(position: &PositionSpec, files: &FileSet) -> [bool; 2] {
    let is_none = |name: &String| name.eq_ignore_ascii_case("none") && files.column(name, X).is_err();
    [&position.x, &position.y].map(|name| name.as_ref().is_some_and(is_none))
}

pub fn too_many(axis: usize, column: &str) -> Error {
    Error::data(format!(
        "{} {} holds text, and has more than {MAX_BANDS} values to give a band each; name a coarser column, or {FILTER} it",
        [X, Y][axis],
        quoted(column)
    ))
}
