//! Finds the header among the first rows of a text table or a sheet.

use crate::parse::number::with_either_mark;
use crate::parse::position;
use roundel_core::option::SKIP_ROWS;

#[derive(Debug, PartialEq)]
pub struct Header {
    /// The index of the header, or of the first data row if there is none.
    pub row: usize,
    pub is_present: bool,
    pub names: Vec<String>,
}

/// The number of fields up to the last that is not blank.
pub fn reach<S: AsRef<str>>(fields: &[S]) -> usize {
    fields.iter().rposition(|field| !field.as_ref().trim().is_empty()).map_or(0, |last| last + 1)
}

/// The header is the first row about as full as the rows usually are. With `is_first`, the user has said which.
pub fn find(rows: &[Vec<String>], is_first: bool) -> Option<Header> {
    let filled = |row: &Vec<String>| row.iter().filter(|field| !field.trim().is_empty()).count();
    let mut counts: Vec<usize> = rows.iter().map(filled).filter(|count| *count > 0).collect();
    counts.sort_unstable();
    let usual = *counts.get(counts.len() * 3 / 4)?;
    let is_full = |row: &Vec<String>| filled(row) >= (usual - usual / 5).max(1);
    // pandas leaves the name of its index blank.
    let is_indexed = |row: &Vec<String>| row.len() > 2 && row[0].is_empty() && filled(row) + 1 >= usual.max(3);
    let row = rows.iter().position(|row| if is_first { filled(row) > 0 } else { is_full(row) || is_indexed(row) })?;
    let fields = &rows[row];
    let numbers = || fields.iter().filter_map(|field| with_either_mark(field));
    let holds_data = numbers().count() == filled(fields)
        || numbers().filter(|number| number.fract() != 0.0).count() >= 2
        || fields.iter().any(|field| position::parse(field, true).is_some());
    let names = if holds_data { vec![String::new(); fields.len()] } else { fields.clone() };
    Some(Header { row, is_present: !holds_data, names })
}

impl Header {
    /// What the user should hear, given the line or row that the header stands on.
    pub fn notes(&self, line: u64, was_given: bool) -> Vec<String> {
        let skipped = format!("the table starts on line {line}; what is above is ignored ({SKIP_ROWS} overrides)");
        let absent = "there is no header, so the columns are called column1, column2 and so on".to_owned();
        [(self.row > 0 && !was_given).then_some(skipped), (!self.is_present).then_some(absent)]
            .into_iter()
            .flatten()
            .collect()
    }
}
