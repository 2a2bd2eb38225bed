//! A table with a column for each date or year, as one with a row for each of those cells.

use super::batch::{Batch, ColumnData, ColumnRequest};
use super::scan::{BATCH_ROWS, Scan, Schema, Table};
use crate::parse::{Cell, Numbering, time};
use roundel_core::error::{Error, Result};
use roundel_core::option::{DATE_FORMAT, UNPIVOT};
use roundel_core::rows::Lines;
use roundel_core::text::{listed, noted, quoted};
use std::collections::BTreeSet;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// The columns that `unpivot` makes.
pub const UNPIVOTED_TIME: &str = "time";
pub const UNPIVOTED_VALUE: &str = "value";

pub struct Unpivoted {
    wide: Box<dyn Table>,
    /// The columns that stay, and then the time and the value.
    schema: Schema,
    kept: Vec<usize>,
    /// Each column that becomes rows, with its time.
    dated: Vec<(usize, String)>,
    dated_columns: Vec<usize>,
}

/// Statistical offices also write a year as `Y1990`, `1990 [YR1990]` or the like.
fn time_in<'a>(heading: &'a str, format: Option<&str>) -> Option<&'a str> {
    let year = heading.split_once(" [YR").map_or(heading, |(year, _)| year);
    let year = year.trim_start_matches(['Y', 'R', 'X', 'F', 'y', '_']).trim_end_matches(".0");
    if year.len() == 4 && year.parse().ok().and_then(Numbering::of) == Some(Numbering::Years) {
        return Some(year);
    }
    let written = format.and_then(|format| time::by_format(heading, format));
    let is_packed = heading.len() == 8 && heading.parse().ok().and_then(Numbering::of) == Some(Numbering::PackedDates);
    (is_packed || written.is_some() || time::may_be_time(heading)).then_some(heading)
}

/// With a 0 for each digit.
fn form(heading: &str) -> String {
    heading.replace(|c: char| c.is_ascii_digit(), "0")
}

/// Of the columns that stay although their names are much like those of times.
fn note_of_strays(columns: &[String], kept: &[usize], dated: &[(usize, String)]) -> Option<String> {
    const MAX_FORMS: usize = 20;
    let forms: BTreeSet<String> = dated.iter().map(|(column, _)| form(&columns[*column])).collect();
    let is_alike = |name: &&String| forms.iter().take(MAX_FORMS).any(|known| form(name).contains(known));
    let strays: Vec<&String> = kept.iter().map(|column| &columns[*column]).filter(is_alike).collect();
    let (names, fix) = (noted(&strays), format!("rename them, or give {DATE_FORMAT}"));
    (!strays.is_empty())
        .then(|| format!("{UNPIVOT} leaves out {names}, whose names are no times; if they should be, {fix}"))
}

impl Unpivoted {
    pub fn new(wide: Box<dyn Table>, date_format: Option<&str>) -> Result<Self> {
        let mut schema = wide.schema().clone();
        let (mut kept, mut dated) = (Vec::new(), Vec::new());
        for (column, heading) in schema.columns.iter().enumerate() {
            match time_in(heading, date_format) {
                Some(time) => dated.push((column, time.to_owned())),
                None => kept.push(column),
            }
        }
        if dated.is_empty() {
            return Err(Error::data(format!(
                "{UNPIVOT} finds no column whose name is a date or a year; drop it, or give {DATE_FORMAT}. The columns are {}",
                listed(&schema.columns)
            )));
        }
        schema.notes.extend(note_of_strays(&schema.columns, &kept, &dated));
        let mut names: Vec<String> = kept.iter().map(|column| schema.columns[*column].clone()).collect();
        for name in names.iter_mut().filter(|name| [UNPIVOTED_TIME, UNPIVOTED_VALUE].contains(&name.as_str())) {
            schema
                .notes
                .push(format!("{UNPIVOT} makes its own {}, so that of the file is \"{name}_wide\"", quoted(name)));
            name.push_str("_wide");
        }
        schema.columns = names.into_iter().chain([UNPIVOTED_TIME, UNPIVOTED_VALUE].map(str::to_owned)).collect();
        schema.geometry = schema.geometry.and_then(|geometry| kept.iter().position(|column| *column == geometry));
        schema.rows = schema.rows.map(|rows| rows.saturating_mul(dated.len() as u64));
        schema.unpivoted = dated.iter().map(|(column, _)| wide.schema().columns[*column].clone()).collect();
        let dated_columns = dated.iter().map(|(column, _)| *column).collect();
        Ok(Self { wide, schema, kept, dated, dated_columns })
    }

    /// The columns of the wide table that a request needs.
    fn sources(&self, request: &ColumnRequest) -> &[usize] {
        match request.column.checked_sub(self.kept.len()) {
            None => &self.kept[request.column..=request.column],
            Some(0) => &[],
            Some(_) => &self.dated_columns,
        }
    }

    /// The time of each dated column, for each request that wants that.
    fn times(&self, requests: &[ColumnRequest]) -> Vec<ColumnData> {
        let of_request = |request: &ColumnRequest| {
            let mut times = ColumnData::new(request.read_as.clone(), 0);
            if request.column == self.kept.len() {
                self.dated.iter().for_each(|(_, time)| times.push(Cell::Text(time.into())));
            }
            times
        };
        requests.iter().map(of_request).collect()
    }

    /// Each cell is a row of the wide batch and one of the dated columns. Only one batch is told what the wide one
    /// showed of its rows.
    fn long(
        &self,
        wide: &Batch,
        wanted: &[(&ColumnRequest, ColumnData)],
        cells: &[(usize, usize)],
        is_first: bool,
    ) -> Batch {
        let width = self.dated.len() as u64;
        let mut rest = &wide.columns[..];
        let column = |(request, times): &(&ColumnRequest, ColumnData)| {
            let mut long = ColumnData::new(request.read_as.clone(), cells.len());
            let sources = rest.split_off(..self.sources(request).len()).unwrap_or_default();
            if sources.is_empty() {
                cells.iter().for_each(|(_, dated)| long.copy(times, *dated));
                return ColumnData { evidence: times.evidence, is_plain: times.is_plain, ..long };
            }
            cells.iter().for_each(|(row, dated)| long.copy(sources.get(*dated).unwrap_or(&sources[0]), *row));
            for source in sources.iter().filter(|_| is_first) {
                long.is_plain &= source.is_plain;
                long.evidence.add(source.evidence);
                long.miscoded.extend(source.miscoded.iter().map(|line| line * width));
            }
            long
        };
        let columns = wanted.iter().map(column).collect();
        let mut lines = Lines::default();
        cells.iter().for_each(|(row, dated)| lines.push(wide.lines.get(*row) * width + *dated as u64));
        Batch { columns, lines, ragged: wide.ragged.iter().filter(|_| is_first).map(|line| line * width).collect() }
    }
}

impl Table for Unpivoted {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let of_request = |request: &ColumnRequest| {
            let read_as = request.read_as.clone();
            self.sources(request).iter().map(move |&column| ColumnRequest { column, read_as: read_as.clone() })
        };
        let requests: Vec<ColumnRequest> = scan.requests.iter().flat_map(of_request).collect();
        let wanted = Vec::from_iter(scan.requests.iter().zip(self.times(scan.requests)));
        let cells_before = AtomicUsize::new(0);
        let sink = |wide: Batch| {
            let (rows, width) = (wide.lines.len(), self.dated.len());
            let before = cells_before.fetch_add(rows * width, Relaxed);
            if scan.max_rows.is_some() && before + rows * width > BATCH_ROWS {
                // A sample needs every row and every time, but not every cell.
                let count = if before == 0 { rows.max(width) } else { rows };
                let cells: Vec<_> = (0..count).map(|index| (index % rows, index % width)).collect();
                return (scan.sink)(self.long(&wide, &wanted, &cells, true));
            }
            (0..(rows * width).max(1)).step_by(BATCH_ROWS).try_for_each(|start| {
                let indices = start..(start + BATCH_ROWS).min(rows * width);
                let cells: Vec<_> = indices.map(|index| (index / width, index % width)).collect();
                (scan.sink)(self.long(&wide, &wanted, &cells, start == 0))
            })
        };
        self.wide.scan(&Scan { requests: &requests, group_test: &|_, _| true, sink: &sink, ..*scan })
    }
}
