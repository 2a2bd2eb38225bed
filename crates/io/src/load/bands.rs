//! The bands of a chart's axes, as the surveyed rows show them.

use super::reader::Reader;
use crate::bind::{Binding, ByRole, MAX_BANDS, too_many_bands};
use glam::DVec2;
use roundel_core::error::{Error, Result};
use roundel_core::scale::Categories;
use roundel_core::stats::TableStats;
use rustc_hash::FxHashSet;

/// Ordered as panels are.
pub fn categories(combinations: &[ByRole<String>], stats: &TableStats, axis: usize, order: &str) -> Categories {
    let names = Vec::from_iter(combinations.iter().map(|names| names.bands[axis].as_str()));
    Categories::by_weight(&names, &stats.combination_weights).sorted().led_by_list(order).0
}

/// Of x and of y. Fails if either has too many.
pub fn names(reader: &Reader, stats: &TableStats, order: &str) -> Result<[Vec<String>; 2]> {
    if !reader.binding.has_bands() {
        return Ok(Default::default());
    }
    check_count(reader)?;
    let combinations = reader.combinations.names();
    Ok([0, 1].map(|axis| categories(&combinations, stats, axis, order).names))
}

/// Of the rows that have been read so far.
pub fn check_count(reader: &Reader) -> Result<()> {
    let Reader { table, binding, combinations, .. } = reader;
    let fault = |axis: usize| -> Option<Error> {
        let column = binding.bands[axis].as_ref()?.column?;
        let names = FxHashSet::from_iter(combinations.names().into_iter().map(|names| names.bands[axis].clone()));
        (names.len() > MAX_BANDS).then(|| too_many_bands(axis, &table.files.columns[column]).at(&table.files.name))
    };
    fault(0).or_else(|| fault(1)).map_or(Ok(()), Err)
}

/// Makes the extent hold the whole of the first band and of the last.
pub fn widen(stats: &mut TableStats, binding: &Binding) {
    let half = DVec2::from(binding.bands.each_ref().map(|bands| if bands.is_some() { 0.5 } else { 0.0 }));
    let extents = [Some(&mut stats.extent), stats.strays.as_mut().map(|strays| &mut strays.bulk)];
    for extent in extents.into_iter().flatten().filter(|extent| binding.has_bands() && !extent.bounds.is_empty()) {
        [extent.bounds.min - half, extent.bounds.max + half].into_iter().for_each(|corner| extent.include(corner));
    }
}
