//! One or many files as one table, with a sample of its first rows.

use crate::formats;
use crate::parse::Cell;
use crate::parse::kind::{self, Kind};
use crate::places::towns;
#[cfg(feature = "http")]
use crate::source::fetch;
use crate::source::{Source, parts};
use crate::table::{
    Batch, Column, ColumnData, ColumnRequest, GroupTest, Hints, JoinedKeys, MemoryTable, Opening, ReadAs, Scan, Schema,
    Span, Table, Unpivoted,
};
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_core::rows::Place;
use roundel_core::spelling::OptionName;
use roundel_core::text::{LISTED, listed, nearest, quoted, suggestion};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::SystemTime;

const SAMPLED_CELLS: usize = 200_000;

pub struct SourceFile {
    pub name: String,
    pub table: Box<dyn Table>,
    bytes: u64,
    stamp: Option<Stamp>,
    /// For each column of the set, its index in this part, or the value that a Hive folder gives it.
    places: Vec<std::result::Result<usize, String>>,
}

pub struct FileSet {
    pub name: String,
    pub parts: Vec<SourceFile>,
    pub columns: Vec<String>,
    /// For each column, the cells of the first rows that are not missing.
    pub sample: Vec<Vec<Cell<'static>>>,
    kinds: Vec<OnceLock<Kind>>,
}

struct Opened {
    name: String,
    table: Box<dyn Table>,
    bytes: u64,
    stamp: Option<Stamp>,
    /// The columns that its folders give.
    partition: Vec<(String, String)>,
}

impl Opened {
    fn unstamped(name: &str, table: Box<dyn Table>, bytes: u64) -> Self {
        Self { name: name.to_owned(), table, bytes, stamp: None, partition: Vec::new() }
    }
}

/// What tells that a file has been written to.
#[derive(PartialEq)]
struct Stamp {
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some(Self { path: path.to_owned(), bytes: metadata.len(), modified: metadata.modified().ok() })
    }
}

impl FileSet {
    pub fn open(paths: &[PathBuf], opening: &Opening, hints: &Hints, progress: &Progress) -> Result<Self> {
        let open = |(path, partition): parts::Found, downloaded: Option<Source>| {
            let name = parts::name(&path);
            let source = downloaded.map_or_else(|| Source::at(&path), Ok).map_err(|error| error.at(&name))?;
            let bytes = source.size();
            let table = formats::open(source, opening, hints).and_then(|table| reshaped(table, opening, hints));
            let table = table.map_err(|error| error.at(&name))?;
            Ok(Opened { name, table, bytes, stamp: Stamp::of(&path), partition })
        };
        let found = parts::find(paths)?;
        // One at a time, which spares the server and lets progress be shown.
        let fetch = |path: &Path| {
            crate::source::url::of(path).map(|url| fetch(url, progress).map_err(|error| error.at(parts::name(path))))
        };
        let downloads: Vec<Option<Source>> =
            found.iter().map(|(path, _)| fetch(path).transpose()).collect::<Result<_>>()?;
        let opened: Vec<Result<Opened>> =
            found.into_par_iter().zip(downloads).map(|(found, download)| open(found, download)).collect();
        let name = match paths {
            [] => return Err(Error::usage("there is no input; name at least one file")),
            [path] => parts::name(path),
            [first, ..] => format!("{} and {} more", parts::name(first), paths.len() - 1),
        };
        Self::of(name, opened.into_iter().collect::<Result<_>>()?)
    }

    pub fn world_cities(opening: &Opening, hints: &Hints) -> Result<Self> {
        let source = Source::built_in(towns::CITIES_CSV_ZST);
        let (name, bytes) = ("world cities".to_owned(), source.size());
        let table = reshaped(formats::open(source, &Opening::default(), &Hints::default())?, opening, hints)?;
        Self::of(name.clone(), vec![Opened::unstamped(&name, table, bytes)])
    }

    pub fn in_memory(columns: Vec<(String, Column)>, opening: &Opening, hints: &Hints) -> Result<Self> {
        let table = reshaped(Box::new(MemoryTable::new(columns)?), opening, hints)?;
        Self::of("points".to_owned(), vec![Opened::unstamped("points", table, 0)])
    }

    #[cfg(feature = "parquet")]
    pub fn of_data_frame(data_frame: formats::DataFrame, opening: &Opening, hints: &Hints) -> Result<Self> {
        const NAME: &str = "data frame";
        let table = formats::ArrowMemory::new(data_frame).and_then(|table| reshaped(Box::new(table), opening, hints));
        Self::of(NAME.to_owned(), vec![Opened::unstamped(NAME, table.map_err(|error| error.at(NAME))?, 0)])
    }

    fn of(name: String, opened: Vec<Opened>) -> Result<Self> {
        let mut file_set = Self { name, parts: Vec::new(), columns: Vec::new(), sample: Vec::new(), kinds: Vec::new() };
        for Opened { name, table, bytes, stamp, mut partition } in opened {
            let in_file = &table.schema().columns;
            partition.retain(|(column, _)| !in_file.contains(column));
            let names: Vec<String> =
                in_file.iter().chain(partition.iter().map(|(column, _)| column)).cloned().collect();
            match file_set.parts.first() {
                None => file_set.columns = names,
                Some(first) => {
                    check_alike(first, &file_set.columns, table.schema(), &names).map_err(|error| error.at(&name))?
                }
            }
            let from_folder =
                |column: &String| partition.iter().find(|(name, _)| name == column).map(|(_, value)| value.clone());
            let indices = FxHashMap::from_iter(in_file.iter().zip(0..));
            let place =
                |column: &String| indices.get(column).copied().ok_or_else(|| from_folder(column).unwrap_or_default());
            let places = file_set.columns.iter().map(place).collect();
            file_set.parts.push(SourceFile { name, table, bytes, stamp, places });
        }
        file_set.sample = file_set.take_sample()?;
        file_set.kinds = vec![OnceLock::new(); file_set.columns.len()];
        Ok(file_set)
    }

    fn take_sample(&self) -> Result<Vec<Vec<Cell<'static>>>> {
        let max_rows = (SAMPLED_CELLS / self.columns.len().max(1)).clamp(10, 2000);
        let requests: Vec<ColumnRequest> =
            (0..self.columns.len()).map(|column| ColumnRequest { column, read_as: ReadAs::AsIs }).collect();
        let taken = Mutex::new((0, vec![Vec::new(); self.columns.len()]));
        let sink = |batch: Batch| {
            let (rows, sample) = &mut *taken.lock().expect("sampling is on one thread");
            *rows += batch.lines.len();
            for (kept, cells) in sample.iter_mut().zip(batch.columns) {
                kept.extend(cells.as_is.into_iter().filter(|cell| !cell.is_missing()));
            }
            Ok(())
        };
        for part in &self.parts {
            let progress = Progress::default();
            part.scan(&Scan {
                requests: &requests,
                max_rows: Some(max_rows),
                group_test: &|_, _| true,
                progress: &progress,
                sink: &sink,
            })?;
            if taken.lock().is_ok_and(|taken| taken.0 >= max_rows) {
                break;
            }
        }
        Ok(taken.into_inner().map(|(_, sample)| sample).unwrap_or_default())
    }

    pub fn schema(&self) -> &Schema {
        self.parts[0].table.schema()
    }

    /// Whether every file is still there, as it was when it was opened.
    pub fn is_unchanged(&self) -> bool {
        self.parts.iter().flat_map(|part| &part.stamp).all(|stamp| Stamp::of(&stamp.path).as_ref() == Some(stamp))
    }

    /// Of the parts that are files.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().flat_map(|part| &part.stamp).map(|stamp| stamp.path.as_path())
    }

    pub fn reads_standard_input(&self) -> bool {
        self.parts.iter().any(|part| part.name == parts::name(Path::new("-")))
    }

    /// The number of rows, if every part says.
    pub fn declared_rows(&self) -> Option<u64> {
        self.parts.iter().map(|part| part.table.schema().rows).sum()
    }

    /// A rough count, before any row is read.
    pub fn likely_rows(&self) -> u64 {
        const BYTES_PER_ROW: u64 = 20;
        self.parts.iter().map(|part| part.table.schema().rows.unwrap_or(part.bytes / BYTES_PER_ROW)).sum()
    }

    /// The column of that name; if none, the one that differs only in case.
    pub fn column(&self, name: &str, option: OptionName) -> Result<usize> {
        let exact = self.columns.iter().position(|column| column == name);
        exact
            .or_else(|| self.columns.iter().position(|column| column.to_lowercase() == name.trim().to_lowercase()))
            .ok_or_else(|| {
                let hint = if self.columns.len() > LISTED {
                    nearest(name, &self.columns)
                } else {
                    suggestion(name, self.columns.iter().map(String::as_str))
                };
                let message = format!(
                    "there is no column {} for {option}.{hint} The columns are {}",
                    quoted(name),
                    listed(&self.columns)
                );
                Error::data(message).at(&self.name)
            })
    }

    /// Whether at least `share` of the column's sample passes the test.
    pub fn mostly(&self, column: usize, share: f64, test: impl Fn(&Cell) -> bool) -> bool {
        kind::mostly(&self.sample[column], share, test)
    }

    pub fn kind(&self, column: usize) -> Kind {
        *self.kinds[column].get_or_init(|| Kind::of(&self.sample[column]))
    }

    /// Gives every batch to `sink` with its part's index, from any thread and in any order.
    pub fn scan(
        &self,
        requests: &[ColumnRequest],
        group_test: &GroupTest,
        progress: &Progress,
        sink: &(dyn Fn(usize, Batch) -> Result<()> + Sync),
    ) -> Result<()> {
        progress.start(self.parts.iter().map(|part| part.bytes).sum());
        self.parts.par_iter().with_max_len(1).enumerate().try_for_each(|(index, part)| {
            let sink = |batch| progress.check().and_then(|()| sink(index, batch));
            part.scan(&Scan { requests, max_rows: None, group_test, progress, sink: &sink })
        })
    }

    /// `lines 3, 8`, or with several parts `a.csv line 3, b.csv line 8`. A lone unpivoted cell also has its column.
    pub fn places(&self, places: &[Place]) -> String {
        let schema = |place: &Place| self.parts[place.part].table.schema();
        let noun = |place: &Place| if schema(place).has_lines { "line" } else { "row" };
        let width = |place: &Place| schema(place).unpivoted.len().max(1) as u64;
        let line = |place: &Place| place.line / width(place);
        let lines: Vec<&[Place]> = places.chunk_by(|a, b| a.part == b.part && line(a) == line(b)).collect();
        let spell = |cells: &&[Place]| {
            let first = &cells[0];
            let column = schema(first).unpivoted.get((first.line % width(first)) as usize).filter(|_| cells.len() == 1);
            let at =
                format!("{}{}", line(first), column.map_or(String::new(), |name| format!(" under {}", quoted(name))));
            if self.parts.len() == 1 { at } else { format!("{} {} {at}", self.parts[first.part].name, noun(first)) }
        };
        let listed = lines.iter().map(spell).collect::<Vec<_>>().join(", ");
        match places.first().filter(|_| self.parts.len() == 1) {
            Some(first) => format!("{}{} {listed}", noun(first), if lines.len() > 1 { "s" } else { "" }),
            None => listed,
        }
    }
}

fn reshaped(table: Box<dyn Table>, opening: &Opening, hints: &Hints) -> Result<Box<dyn Table>> {
    let table = JoinedKeys::split(table)?;
    Ok(if opening.unpivot { Box::new(Unpivoted::new(table, hints.date_format.as_deref())?) } else { table })
}

#[cfg(not(feature = "http"))]
fn fetch(_: &str, _: &Progress) -> Result<Source> {
    Err(Error::data("a URL needs roundel's `http` feature; build with it, or download the file"))
}

fn check_alike(first: &SourceFile, expected: &[String], schema: &Schema, found: &[String]) -> Result<()> {
    let only_in = |these: &[String], those: &[String]| {
        let those = FxHashSet::from_iter(those);
        listed(these.iter().filter(|name| !those.contains(name)))
    };
    let faults = [("lacks", only_in(expected, found)), ("adds", only_in(found, expected))];
    let faults: Vec<String> =
        faults.iter().filter(|(_, names)| !names.is_empty()).map(|(verb, names)| format!("{verb} {names}")).collect();
    if !faults.is_empty() {
        let faults = faults.join(" and ");
        return Err(Error::data(format!(
            "its columns differ from those of {}: it {faults}; give files that agree",
            first.name
        )));
    }
    let expected = first.table.schema();
    let is_alike = || match (expected.system(), schema.system()) {
        (Ok(Some(expected)), Ok(Some(found))) => expected.is_like(&found),
        (expected, found) => matches!((expected, found), (Ok(None), Ok(None))),
    };
    if schema.crs != expected.crs && !is_alike() {
        return Err(Error::data(format!(
            "its coordinate system differs from that of {}; convert one of them",
            first.name
        )));
    }
    Ok(())
}

impl SourceFile {
    /// Scans by the set's column numbers, and fills in the columns that folders give.
    fn scan(&self, scan: &Scan) -> Result<()> {
        let span = |span_in_file: &dyn Fn(usize) -> Option<Span>, column: usize| match &self.places[column] {
            Ok(index) => span_in_file(*index),
            Err(text) => {
                Some(text.parse().map_or_else(|_| Span::Texts(text.clone(), text.clone()), |n| Span::Numbers(n, n)))
            }
        };
        let group_test = |rows, span_in_file: &dyn Fn(usize) -> Option<Span>| {
            (scan.group_test)(rows, &|column| span(span_in_file, column))
        };
        let file_request = |request: &ColumnRequest| {
            Some(ColumnRequest { column: *self.places[request.column].as_ref().ok()?, ..request.clone() })
        };
        let requests: Vec<ColumnRequest> = scan.requests.iter().filter_map(file_request).collect();
        let sink = |mut batch: Batch| {
            for (slot, request) in scan.requests.iter().enumerate() {
                if let Err(text) = &self.places[request.column] {
                    let mut cells = ColumnData::new(request.read_as.clone(), 0);
                    let is_number = matches!(request.read_as, ReadAs::Number(_));
                    let cell = text.parse().ok().filter(|_| is_number).map_or(Cell::Text(text.into()), Cell::Number);
                    (0..batch.lines.len()).for_each(|_| cells.push(cell.clone()));
                    batch.columns.insert(slot, cells);
                }
            }
            (scan.sink)(batch)
        };
        let of_file = Scan { requests: &requests, group_test: &group_test, sink: &sink, ..*scan };
        self.table.scan(&of_file).map_err(|error| error.at(&self.name))
    }
}
