//! Says which columns and which set place the rows, and why.

use super::partner::Partners;
use super::reading::Reading;
use crate::columns::FileSet;
use roundel_core::text::{counted, grouped, quoted};
use std::cmp::Reverse;

pub fn describe(files: &FileSet, chosen: &Reading, partners: Option<&Partners>) -> String {
    let name = |column: &usize| quoted(&files.columns[*column]);
    let mut readings = partners.map_or(vec![chosen], |pair| vec![pair.codes, pair.names]);
    readings.sort_by_key(|reading| (Reverse(reading.matched_rows), reading.column != chosen.column));
    let areas = Vec::from_iter(readings[0].area_columns.iter().rev().map(name)).join(" and ");
    format!(
        "{}{}{areas}, matched to {}{}",
        name(&readings[0].column),
        if areas.is_empty() { "" } else { " within " },
        readings[0].gazetteer.title,
        readings.get(1).map_or(String::new(), |other| format!(", with {} for its gaps", name(&other.column)))
    )
}

/// How each column fits each set, the chosen first.
pub fn reasons(files: &FileSet, chosen: &Reading, why: &str, readings: &[Vec<Reading>]) -> Vec<String> {
    let is_chosen = |reading: &Reading| std::ptr::eq(reading, chosen);
    let mut all = Vec::from_iter(readings.iter().flatten().filter(|reading| reading.matched_keys > 0));
    all.sort_by_key(|reading| (!is_chosen(reading), Reverse(reading.matched_rows)));
    let reason = |reading: &Reading| {
        format!(
            "{}: {} of {} in {}, for {}{}",
            quoted(&files.columns[reading.column]),
            grouped(reading.matched_keys as f64),
            counted(reading.keys as u64, "key"),
            reading.gazetteer.title,
            counted(reading.matched_rows, "row"),
            if is_chosen(reading) { format!("; chosen as {why}") } else { String::new() }
        )
    };
    all.into_iter().map(reason).collect()
}
