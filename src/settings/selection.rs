//! The text of `--window`, `--brush` and `--matrix`.

use super::fields::Settings;
use crate::bind::without_log;

/// The two ends of `FROM..TO`, either of which may be blank. A single value is both.
pub fn ends(range: &str) -> [&str; 2] {
    let (from, to) = range.split_once("..").unwrap_or((range, range));
    [from.trim(), to.trim()]
}

/// `COL=FROM..TO`, or a column alone, which keeps every row.
pub struct Brush<'a> {
    pub column: &'a str,
    pub ends: [&'a str; 2],
}

impl<'a> Brush<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (column, range) = text.rsplit_once('=').unwrap_or((text, ""));
        Self { column: column.trim(), ends: ends(range) }
    }
}

impl Settings {
    pub(crate) fn is_matrix(&self) -> bool {
        self.matrix.is_some()
    }

    pub(crate) fn has_panels(&self) -> bool {
        self.facet.is_some() || self.is_matrix()
    }

    pub(crate) fn matrix_entries(&self) -> Vec<&str> {
        self.matrix.iter().flat_map(|list| list.split(',')).map(str::trim).collect()
    }

    /// Those that the matrix does not already have.
    pub(crate) fn brushed_columns(&self) -> Vec<&str> {
        let entries = self.matrix_entries();
        let is_in_matrix = |column: &str| {
            let is_it = |name: &str| name.eq_ignore_ascii_case(column);
            entries.iter().any(|entry| is_it(entry) || without_log(entry).is_some_and(is_it))
        };
        self.brush.iter().map(|text| Brush::parse(text).column).filter(|column| !is_in_matrix(column)).collect()
    }
}
