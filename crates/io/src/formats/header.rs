//! Finds the header among the first rows of a text table or a sheet.

use crate::parse::Cell;
use crate::parse::headings::likeness;
use crate::parse::kind::{is_position, number_in};
use crate::parse::number::{is_missing, with_either_mark};
use roundel_core::option::SKIP_ROWS;
use roundel_core::text::noted;
use std::collections::HashSet;
use std::ops::Range;

const YEARS: Range<f64> = 1500.0..2200.0;

#[derive(Debug, PartialEq)]
pub struct Header {
    /// The index of the header, or of the first data row if there is none.
    pub row: usize,
    pub is_present: bool,
    /// Without a header, they come from any lesser headings above the rows, and are else blank.
    pub names: Vec<String>,
}

/// The number of fields up to the last that is not blank.
pub fn reach<S: AsRef<str>>(fields: &[S]) -> usize {
    fields.iter().rposition(|field| !field.as_ref().trim().is_empty()).map_or(0, |last| last + 1)
}

/// The header is the first row about as full as the rows usually are. With `is_first`, the user has said which.
/// `wanted` are the columns that options name.
pub fn find(rows: &[Vec<String>], is_first: bool, wanted: &[String]) -> Option<Header> {
    let filled = |row: &Vec<String>| row.iter().filter(|field| !field.trim().is_empty()).count();
    let mut counts: Vec<usize> = rows.iter().map(filled).filter(|count| *count > 0).collect();
    counts.sort_unstable();
    let usual = *counts.get(counts.len() * 3 / 4)?;
    let is_full = |row: &Vec<String>| filled(row) >= (usual - usual / 5).max(1);
    // pandas leaves the name of its index blank.
    let is_indexed = |row: &Vec<String>| row.len() > 2 && row[0].is_empty() && filled(row) + 1 >= usual.max(3);
    let row = rows.iter().position(|row| if is_first { filled(row) > 0 } else { is_full(row) || is_indexed(row) })?;
    let row = row + usize::from(!is_first && has_header_below(&rows[row..], wanted));
    let fields = &rows[row];
    if has_years_under_headings(&rows[..=row])
        && let Some(gap) = rows[row + 1..].iter().position(|row| filled(row) > 0)
    {
        let width = fields.len().max(rows[row + 1 + gap].len());
        return Some(Header { row: row + 1 + gap, is_present: false, names: names_above(&rows[..=row], width) });
    }
    let numbers = || fields.iter().filter_map(|field| with_either_mark(field));
    let holds_data = numbers().count() == filled(fields)
        || numbers().filter(|number| number.fract() != 0.0).count() >= 2
        || fields.iter().any(|field| is_position(field));
    if !holds_data && (is_first || !is_like_those_below(&rows[row..])) {
        return Some(Header { row, is_present: true, names: fields.clone() });
    }
    // Where the row can only be data, what is above it may as well be remarks.
    let names = names_above(if holds_data { &[] } else { &rows[..row] }, fields.len());
    Some(Header { row, is_present: false, names })
}

/// Whether the first row names groups of columns, and the second has the names that are wanted, or those of a position.
fn has_header_below(rows: &[Vec<String>], wanted: &[String]) -> bool {
    let [upper, lower, _, ..] = rows else { return false };
    let has = |row: &[String], name: &String| row.iter().any(|field| field.trim().eq_ignore_ascii_case(name.trim()));
    let has_position = |row: &[String]| {
        [0, 1].iter().all(|axis| row.iter().any(|field| likeness(field, *axis).is_some_and(|(score, _)| score > 2)))
    };
    let lacks_a_name = wanted.iter().any(|name| has(lower, name) && !has(upper, name));
    let loses_a_name = wanted.iter().any(|name| has(upper, name) && !has(lower, name));
    // A wide table's years are names too, but a row that merely holds a wanted number is data.
    let has_data = lower.iter().filter_map(|field| with_either_mark(field)).any(|number| !YEARS.contains(&number));
    !has_data && !loses_a_name && (lacks_a_name || has_position(lower) && !has_position(upper))
}

/// Whether the last row holds only years, and leaves the first column to be named by a heading above.
/// A year that stands under two groups would name neither.
fn has_years_under_headings(rows: &[Vec<String>]) -> bool {
    let [above @ .., last] = rows else { return false };
    let years = Vec::from_iter(last.iter().map(|field| field.trim()).filter(|field| !field.is_empty()));
    last[0].trim().is_empty()
        && years.iter().all(|field| with_either_mark(field).is_some_and(is_year))
        && HashSet::<_>::from_iter(&years).len() == years.len()
        && !names_above(above, last.len())[0].is_empty()
}

fn is_year(number: f64) -> bool {
    number.fract() == 0.0 && YEARS.contains(&number)
}

/// Whether the first row has numbers just where the next rows do, and they are no years or numbered classes.
fn is_like_those_below(rows: &[Vec<String>]) -> bool {
    const ROWS_COMPARED: usize = 20;
    let [first, below @ ..] = rows else { return false };
    let below = &below[..below.len().min(ROWS_COMPARED)];
    let number = |field: &String| number_in(&Cell::Text(field.into()));
    let has_numbers_below = |column: usize| {
        let cells = below.iter().filter_map(|row| row.get(column)).filter(|field| !is_missing(field));
        let (numbers, others): (Vec<_>, Vec<_>) = cells.partition(|field| number(field).is_some());
        numbers.len() > others.len()
    };
    let is_alike =
        |(column, field): (usize, &String)| is_missing(field) || number(field).is_some() == has_numbers_below(column);
    let numbers: Vec<f64> = first.iter().filter_map(number).collect();
    let is_date = |number: &f64| is_year(*number) || number.fract() == 0.0 && (1.5e7..2.2e7).contains(number);
    let are_classes = numbers.len() > 2 && numbers.windows(3).all(|n| n[1] > n[0] && n[2] - n[1] == n[1] - n[0]);
    let has_names = first.iter().any(|field| number(field).is_none() && !is_missing(field));
    has_names
        && !first[0].trim().is_empty()
        && !are_classes
        && !numbers.iter().all(is_date)
        && first.iter().enumerate().all(is_alike)
}

/// The lowest heading over each column, among the rows that reach past the first. A title does not.
fn names_above(above: &[Vec<String>], width: usize) -> Vec<String> {
    let headings = Vec::from_iter(above.iter().rev().take_while(|row| reach(row) > 1 && reach(row) <= width));
    let lowest = |column: usize| headings.iter().filter_map(|row| row.get(column)).find(|name| !name.trim().is_empty());
    (0..width).map(|column| lowest(column).cloned().unwrap_or_default()).collect()
}

impl Header {
    /// What the user should hear, given the line or row that the header stands on.
    pub fn notes(&self, line: u64, was_given: bool) -> Vec<String> {
        if !self.is_present && self.names.iter().any(|name| !name.is_empty()) {
            let names = noted(self.names.iter().filter(|name| !name.is_empty()));
            return vec![format!("the rows start on line {line}, under the headings {names} ({SKIP_ROWS} overrides)")];
        }
        let skipped = format!("the table starts on line {line}; what is above is ignored ({SKIP_ROWS} overrides)");
        let absent = "there is no header, so the columns are called column1, column2 and so on".to_owned();
        [(self.row > 0 && !was_given).then_some(skipped), (!self.is_present).then_some(absent)]
            .into_iter()
            .flatten()
            .collect()
    }
}
