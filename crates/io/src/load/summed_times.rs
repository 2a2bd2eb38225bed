//! Finds a table that has a row for each region and year, when the years are not told apart.

use super::combinations::Combinations;
use super::reader::Reader;
use crate::bind::Binding;
use crate::columns::{FileSet, InputTable};
use crate::parse::kind::{TYPICAL, number_in};
use crate::parse::{Cell, Precision, headings, time};
use crate::table::{ColumnRequest, ReadAs};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Mutex;

const MAX_COLUMNS_TRIED: usize = 2;
/// A table with more pairs of a region and a time is not judged.
const MAX_PAIRS: usize = 5_000_000;
/// At two times or more, this share of the regions have a row. Events, unlike statistics, seldom fall so.
const LEAST_SHARE_OF_REGIONS: f64 = 0.6;
/// This share of the pairs have equally many rows: one, or one for each sex or age.
const LEAST_SHARE_ALIKE: f64 = 0.8;

pub struct SummedTimes {
    pub column: usize,
    pub count: usize,
    /// The last in the order of the alphabet.
    pub example: String,
}

/// A region's position, and the categories that keep its rows apart.
type Region = ([u64; 2], u32);

#[derive(Default)]
struct Pairs {
    times: FxHashMap<String, u32>,
    rows: FxHashMap<(Region, u32), u32>,
}

/// It reads the table again, if its rows are placed by regions and a column holds years or dates.
pub fn find(table: &InputTable, binding: &Binding, progress: &Progress) -> Result<Option<SummedTimes>> {
    let (files, may_be_summed) = (&table.files, binding.regions.is_some() && binding.time.is_none());
    let Some(value) = binding.value.filter(|_| may_be_summed && !binding.counts_zeros()) else { return Ok(None) };
    let is_spare = |column: &usize| {
        let is_brushed = binding.brushed.iter().any(|(source, _)| source.request.column == *column);
        let is_key = binding.regions.as_ref().is_some_and(|regions| regions.columns.contains(column));
        !is_brushed && !is_key && binding.requests[value].column != *column
    };
    let columns = (0..files.columns.len()).filter(is_spare).filter(|column| holds_periods(files, *column));
    for column in columns.take(MAX_COLUMNS_TRIED) {
        if let Some(found) = pairs(table, binding, column, progress)?.and_then(|pairs| pairs.judged(column)) {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn holds_periods(files: &FileSet, column: usize) -> bool {
    let years = if headings::period(&files.columns[column]).is_some() { 1000.0..3000.0 } else { 1900.0..2101.0 };
    let is_period = |cell: &Cell| match number_in(cell) {
        Some(number) => number.fract() == 0.0 && years.contains(&number),
        None => time::may_be_time(&cell.text()) && !has_time_of_day(&cell.text()),
    };
    files.mostly(column, TYPICAL, is_period)
}

fn has_time_of_day(text: &str) -> bool {
    let instant = time::parse(text).filter(|written| written.precision == Precision::Instant);
    instant
        .and_then(|written| written.day_first.or(written.month_first))
        .is_some_and(|clock| clock.time() != Default::default())
}

/// `None` if they are too many.
fn pairs(table: &InputTable, binding: &Binding, column: usize, progress: &Progress) -> Result<Option<Pairs>> {
    let mut binding = Binding { label: Some(binding.requests.len()), ..binding.clone() };
    binding.requests.push(ColumnRequest { column, read_as: ReadAs::Text });
    let (combinations, found) = (&Combinations::default(), Mutex::new(Pairs::default()));
    let reader = Reader { table, binding: &binding, combinations, group_test: &|_, _| true, progress };
    let outcome = reader.read(|chunk, _| {
        let Pairs { times, rows } = &mut *found.lock().expect("no holder panics");
        for row in &chunk.rows {
            let (text, next) = (chunk.extras.labels.get(row.id as usize), times.len() as u32);
            let time = times.get(text).copied().unwrap_or_else(|| *times.entry(text.to_owned()).or_insert(next));
            *rows.entry(((row.position.to_array().map(f64::to_bits), row.combination), time)).or_default() += 1;
        }
        if rows.len() > MAX_PAIRS { Err(Error::data("too many to judge")) } else { Ok(()) }
    });
    let found = found.into_inner().expect("no holder panics");
    if found.rows.len() > MAX_PAIRS { Ok(None) } else { outcome.map(|()| Some(found)) }
}

impl Pairs {
    fn judged(self, column: usize) -> Option<SummedTimes> {
        let (mut all_regions, mut pairs_by_rows) = (FxHashSet::default(), FxHashMap::default());
        let mut regions_at_time = vec![0; self.times.len()];
        for ((region, time), rows) in &self.rows {
            all_regions.insert(region);
            *pairs_by_rows.entry(rows).or_insert(0) += 1;
            regions_at_time[*time as usize] += 1;
        }
        let is_of_most = |regions: &&u32| f64::from(**regions) >= LEAST_SHARE_OF_REGIONS * all_regions.len() as f64;
        let is_even = f64::from(pairs_by_rows.into_values().max()?) >= LEAST_SHARE_ALIKE * self.rows.len() as f64;
        let is_summed = is_even && regions_at_time.iter().filter(is_of_most).count() > 1;
        Some(SummedTimes { column, count: self.times.len(), example: self.times.into_keys().max()? })
            .filter(|_| is_summed)
    }
}
