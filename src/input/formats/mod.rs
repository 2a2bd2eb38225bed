//! One file for each format, and the choice between them by a file's first bytes.

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
mod archive;
#[cfg(feature = "parquet")]
mod arrow_columns;
#[cfg(feature = "parquet")]
mod arrow_ipc;
mod delimited;
#[cfg(feature = "gis")]
mod flatgeobuf;
#[cfg(feature = "gis")]
mod geopackage;
mod header;
pub(super) mod json_stream;
pub(super) mod json_table;
#[cfg(feature = "parquet")]
mod parquet;
mod records;
mod regular;
#[cfg(feature = "gis")]
pub(super) mod shapefile;
#[cfg(feature = "spreadsheets")]
mod workbook;

use super::damage::{damaged, guarded};
use super::source::{HEAD_BYTES, Source, guess_encoding, named_encoding, read_more};
use super::table::Table;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::settings::Settings;

/// Evaluates to the table if roundel was built with the feature that reads it.
macro_rules! with_feature {
    ($feature:literal, $table:expr) => {{
        #[cfg(feature = $feature)]
        let table = Ok(Box::new($table?) as Box<dyn Table>);
        #[cfg(not(feature = $feature))]
        let table = Err(Error::data(concat!("this format needs roundel's `", $feature, "` feature; build with it")));
        table
    }};
}

pub fn open(source: Source, settings: &Settings) -> Result<Box<dyn Table>> {
    let progress = Progress::default();
    let (mut reader, packing) = source.unpacked(&progress)?;
    let mut head = Vec::new();
    read_more(&mut reader, &mut head, HEAD_BYTES)?;
    drop(reader);
    let ending = source.path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    guarded(|| match (&head[..], packing) {
        ([], _) => Err(Error::data("the file is empty; check that the export finished")),
        ([b'P', b'A', b'R', b'1', ..], None) => with_feature!("parquet", parquet::Parquet::open(source)),
        ([b'A', b'R', b'R', b'O', b'W', b'1', ..] | [255, 255, 255, 255, ..], None) => {
            with_feature!("parquet", arrow_ipc::ArrowIpc::open(source))
        }
        ([b'f', b'g', b'b', 0..=9, ..], None) => with_feature!("gis", flatgeobuf::FlatGeobuf::open(source)),
        ([0, 0, 0x27, 0x0a, ..], None) => with_feature!("gis", shapefile::Shapefile::open(source, settings)),
        (_, None) if head.starts_with(b"SQLite format 3\0") => {
            with_feature!("gis", geopackage::GeoPackage::open(source, settings))
        }
        ([0xd0, 0xcf, 0x11, 0xe0, ..], None) => {
            with_feature!("spreadsheets", workbook::Workbook::open(&source, settings))
        }
        ([b'P', b'K', 3 | 5, 4 | 6, ..], None) => open_zip(source, settings),
        _ if ["dbf", "shx", "prj", "cpg"].contains(&&*ending) => {
            Err(Error::data("this is part of a shapefile; give the .shp"))
        }
        _ if ["parquet", "xlsx", "ods", "shp", "gpkg", "fgb", "arrow", "arrows", "feather", "zip"]
            .contains(&&*ending) =>
        {
            Err(damaged(format!("it does not begin as a .{ending} file does")))
        }
        _ => open_text(source, &head, settings),
    })
}

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
fn open_zip(source: Source, settings: &Settings) -> Result<Box<dyn Table>> {
    let mut archive = archive::Archive::open(&source)?;
    if archive.is_workbook() {
        archive.check_workbook()?;
        return with_feature!("spreadsheets", workbook::Workbook::open(&source, settings));
    }
    open(archive.extract(settings.layer.as_deref())?, &Settings { layer: None, ..settings.clone() })
}

#[cfg(not(any(feature = "gis", feature = "spreadsheets")))]
fn open_zip(_: Source, _: &Settings) -> Result<Box<dyn Table>> {
    Err(Error::data("zip files need roundel's `gis` or `spreadsheets` feature; build with one"))
}

fn open_text(source: Source, head: &[u8], settings: &Settings) -> Result<Box<dyn Table>> {
    let encoding = settings.encoding.as_deref().map_or_else(|| Ok(guess_encoding(head)), named_encoding)?;
    let (text, encoding, _) = encoding.decode(head);
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1e}');
    if text.chars().filter(|c| *c == '\0').count() > 8 + text.len() / 200
        || start.starts_with("<?xml")
        || start.starts_with("<!")
    {
        let known = "CSV, JSON, GeoJSON, Parquet, Arrow, xlsx, xls, ods, Shapefile, GeoPackage or FlatGeobuf";
        return Err(Error::data(format!(
            "this is no table that roundel reads; save it as {known}. Only text may be gzipped"
        )));
    }
    // A header such as `[lon],[lat]` is not JSON.
    let inner = start.get(1..).unwrap_or("").trim_start();
    let is_json = start.starts_with(['{', '['])
        && inner.chars().next().is_none_or(|c| "\"{}[]-".contains(c) || c.is_ascii_digit());
    if is_json && settings.delimiter.is_none() {
        return Ok(Box::new(json_table::JsonTable::open(source, encoding, &text, settings)?));
    }
    Ok(Box::new(delimited::Delimited::open(source, encoding, settings)?))
}

/// The index of the layer, sheet or file that the user named, or of the only one.
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
fn choose(names: &[String], wanted: Option<&str>, option: &str) -> Result<usize> {
    use crate::text::{listed, quoted, suggestion};
    let Some(wanted) = wanted else {
        return match names {
            [] => Err(Error::data("there is no table in the file; check the export")),
            [_] => Ok(0),
            _ => Err(Error::data(format!("there are several tables; choose one with --{option}: {}", listed(names)))),
        };
    };
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < names.len());
    names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).ok_or_else(|| {
        let hint = suggestion(wanted, names.iter().map(String::as_str));
        Error::data(format!("there is no {option} {}.{hint} There are: {}", quoted(wanted), listed(names)))
    })
}
