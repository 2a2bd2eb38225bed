//! What every format provides: named columns, and a scan of some of them in batches.

use super::batch::{Batch, ColumnRequest};
use crate::crs;
use crate::parse::Cell;
use crate::parse::number::trimmed;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Crs;
use roundel_core::progress::Progress;
use roundel_core::text::grouped;

pub const MAX_COLUMNS: usize = 20_000;
pub const BATCH_ROWS: usize = 8192;

#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub format: String,
    pub columns: Vec<String>,
    /// The column that the file itself names as its geometry.
    pub geometry: Option<usize>,
    /// The coordinate system that the file names, unparsed, so that `crs` can override a bad one.
    pub crs: Option<String>,
    /// Whether rows are known by their line in a text, not by their rank.
    pub has_lines: bool,
    /// The number of rows, if the file says.
    pub rows: Option<u64>,
    /// The columns that `unpivot` makes rows of. A line's rows are numbered on from their count times its number.
    pub unpivoted: Vec<String>,
    /// Encoding, delimiter and the like, for `inspect`.
    pub details: Vec<(&'static str, String)>,
    /// Choices made in opening that the user should hear of.
    pub notes: Vec<String>,
}

impl Schema {
    /// Blank and repeated names are numbered, so that every column can be asked for.
    pub fn new(format: &str, names: impl IntoIterator<Item = String>) -> Result<Self> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut columns = Vec::new();
        for (index, name) in names.into_iter().enumerate() {
            check_width(index + 1)?;
            let name = trimmed(&name);
            let mut name = if name.is_empty() { format!("column{}", index + 1) } else { name.to_owned() };
            while !seen.insert(name.clone()) {
                name = format!("{name}_{}", index + 1);
            }
            columns.push(name);
        }
        Ok(Self { format: format.to_owned(), columns, ..Self::default() })
    }

    /// The file's coordinate system, unless that is unknown or plain degrees.
    pub fn system(&self) -> Result<Option<Crs>> {
        let stated = self.crs.as_deref().filter(|text| !crs::is_undefined(text));
        Ok(stated.map(crs::parse).transpose()?.filter(|crs| !crs.is_wgs84()))
    }
}

pub fn check_width(columns: usize) -> Result<()> {
    if columns <= MAX_COLUMNS {
        return Ok(());
    }
    Err(Error::data(format!("more than {} columns; export only those needed", grouped(MAX_COLUMNS as f64))))
}

/// The least and greatest entry of a column within a group of rows.
pub enum Span {
    Numbers(f64, f64),
    Texts(String, String),
    Positions(roundel_core::rect::Rect),
}

/// Judges a group of rows by its size and its columns' spans: `false` leaves it unread.
pub type GroupTest<'a> = dyn Fn(u64, &dyn Fn(usize) -> Option<Span>) -> bool + Sync + 'a;

pub struct Scan<'a> {
    pub requests: &'a [ColumnRequest],
    /// Stop after about this many rows, and deliver them in order.
    pub max_rows: Option<usize>,
    pub group_test: &'a GroupTest<'a>,
    pub progress: &'a Progress,
    /// Called from any thread, in any order.
    pub sink: &'a (dyn Fn(Batch) -> Result<()> + Sync),
}

pub trait Table: Send + Sync {
    fn schema(&self) -> &Schema;
    fn scan(&self, scan: &Scan) -> Result<()>;
}

/// Collects rows one at a time, for the formats that are read that way.
pub struct Feeder<'a> {
    scan: &'a Scan<'a>,
    batch: Batch,
    rows: usize,
}

impl<'a> Feeder<'a> {
    pub fn new(scan: &'a Scan<'a>) -> Self {
        Self { scan, batch: Batch::new(scan.requests, 0), rows: 0 }
    }

    /// Adds a row, and says whether more are wanted.
    pub fn row<'c>(&mut self, line: u64, mut cell: impl FnMut(usize) -> Result<Cell<'c>>) -> Result<bool> {
        for (request, cells) in self.scan.requests.iter().zip(&mut self.batch.columns) {
            cells.push(cell(request.column)?);
        }
        self.batch.lines.push(line);
        self.rows += 1;
        if self.batch.lines.len() == BATCH_ROWS {
            (self.scan.sink)(std::mem::replace(&mut self.batch, Batch::new(self.scan.requests, 0)))?;
        }
        Ok(self.scan.max_rows.is_none_or(|max| self.rows < max))
    }

    pub fn finish(self) -> Result<()> {
        (self.scan.sink)(self.batch)
    }
}
