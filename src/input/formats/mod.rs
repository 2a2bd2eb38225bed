//! One file for each format, and the choice between them by a file's first bytes.

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
mod archive;
#[cfg(feature = "parquet")]
mod arrow_columns;
#[cfg(feature = "parquet")]
mod arrow_ipc;
#[cfg(feature = "bindings")]
pub(super) mod arrow_memory;
#[cfg(feature = "parquet")]
mod arrow_numbers;
#[cfg(feature = "gis")]
mod dbf;
mod delimited;
mod field_edges;
#[cfg(feature = "gis")]
mod flatgeobuf;
#[cfg(feature = "gis")]
mod geopackage;
#[cfg(feature = "gis")]
mod gpx;
mod header;
pub(super) mod json_stream;
pub(super) mod json_table;
#[cfg(feature = "gis")]
mod kml;
#[cfg(feature = "parquet")]
mod parquet;
mod records;
mod regular;
#[cfg(feature = "gis")]
pub(super) mod shapefile;
#[cfg(feature = "spreadsheets")]
mod sheet;
#[cfg(feature = "spreadsheets")]
mod workbook;
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
mod xml;
#[cfg(feature = "gis")]
mod xml_table;
#[cfg(feature = "spreadsheets")]
mod xml_workbook;

use super::charset::Charset;
use super::damage::damaged;
use super::source::{HEAD_BYTES, Source, read_more};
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
    match (&head[..], packing) {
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
            with_feature!("spreadsheets", workbook::open(&source, settings))
        }
        ([b'P', b'K', 3 | 5, 4 | 6, ..], None) => open_zip(source, settings),
        _ if ["dbf", "shx", "prj", "cpg"].contains(&&*ending) => {
            Err(Error::data("this is part of a shapefile; give the .shp"))
        }
        (_, None) if head.starts_with(b"FEA1") => {
            Err(Error::data("this is version 1 of Feather; save it as version 2, which is Arrow IPC"))
        }
        _ if is_web_page(&head) => Err(Error::data(
            "this is an HTML page, not a table. If it stands in for a download, use the link to the raw file; if it \
             shows the table, open it in a spreadsheet and save that as CSV",
        )),
        _ if ["parquet", "xlsx", "ods", "shp", "gpkg", "fgb", "arrow", "arrows", "feather", "zip", "kmz"]
            .contains(&&*ending) =>
        {
            Err(damaged(format!("it does not begin as a .{ending} file does")))
        }
        _ => open_text(source, &head, settings),
    }
}

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
fn open_zip(source: Source, settings: &Settings) -> Result<Box<dyn Table>> {
    let mut archive = archive::Archive::open(&source)?;
    if archive.is_workbook() {
        archive.check_workbook()?;
        return with_feature!("spreadsheets", workbook::open(&source, settings));
    }
    open(archive.extract(settings.layer.as_deref())?, &Settings { layer: None, ..settings.clone() })
}

#[cfg(not(any(feature = "gis", feature = "spreadsheets")))]
fn open_zip(_: Source, _: &Settings) -> Result<Box<dyn Table>> {
    Err(Error::data("zip files need roundel's `gis` or `spreadsheets` feature; build with one"))
}

fn is_web_page(head: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&head[..head.len().min(1000)]).to_lowercase();
    let is_markup = start.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').starts_with('<');
    let tags = ["<!doctype html", "<html", "<head>", "<body", "<table>", "<table ", "<script"];
    let known = ["<kml", "<gpx", "workbook"];
    is_markup && tags.iter().any(|tag| start.contains(tag)) && !known.iter().any(|root| start.contains(root))
}

fn unknown_format() -> Error {
    let known = "CSV, JSON, GeoJSON, Parquet, Arrow, xlsx, xls, ods, Shapefile, GeoPackage, FlatGeobuf, KML or GPX";
    Error::data(format!("this is no table that roundel reads; save it as {known}. Only text may be gzipped"))
}

/// The charset that an XML declaration names. Writers that claim UTF-8 or UTF-16 are often wrong, and the bytes
/// show those anyway.
fn declared_charset(head: &[u8]) -> Option<Charset> {
    let declaration = String::from_utf8_lossy(head.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?);
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Charset::from_label(label).filter(|_| !label.to_lowercase().starts_with("utf"))
}

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
fn open_xml(source: Source, charset: Charset, head: &str, settings: &Settings) -> Result<Box<dyn Table>> {
    #[cfg(not(feature = "spreadsheets"))]
    let _ = settings;
    match xml::root_name(head).as_deref() {
        Some("kml" | "Document" | "Folder") => {
            with_feature!("gis", xml_table::XmlTable::open(source, charset, kml::KML))
        }
        Some("gpx") => with_feature!("gis", xml_table::XmlTable::open(source, charset, gpx::GPX)),
        Some("Workbook") => with_feature!("spreadsheets", xml_workbook::open(&source, charset, settings)),
        _ => Err(unknown_format()),
    }
}

#[cfg(not(any(feature = "gis", feature = "spreadsheets")))]
fn open_xml(_: Source, _: Charset, _: &str, _: &Settings) -> Result<Box<dyn Table>> {
    Err(Error::data("XML needs roundel's `gis` or `spreadsheets` feature; build with one"))
}

/// A header such as `[lon],[lat]` is not JSON.
fn is_json(text: &str) -> bool {
    let Some(inner) = text.strip_prefix(['{', '[']) else { return false };
    inner.trim_start().chars().next().is_none_or(|c| "\"{}[]-".contains(c) || c.is_ascii_digit())
}

fn open_text(source: Source, head: &[u8], settings: &Settings) -> Result<Box<dyn Table>> {
    let given = settings.encoding.as_deref().map(Charset::named).transpose()?;
    let (text, encoding) =
        given.or_else(|| declared_charset(head)).unwrap_or_else(|| Charset::guess(head)).decode(head);
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1e}');
    if text.chars().filter(|c| *c == '\0').count() > 8 + text.len() / 200 {
        return Err(unknown_format());
    }
    // A header such as `<TICKER>,<DATE>` is not XML.
    if ["<?", "<!", "<kml", "<gpx", "<Workbook", "<ss:Workbook"].iter().any(|opening| start.starts_with(opening)) {
        return open_xml(source, encoding, start, settings);
    }
    let is_remark = |line: &&str| ["//", "/*", "```", "#"].iter().any(|opening| line.starts_with(opening));
    let remarks: usize = start.split_inclusive('\n').take_while(is_remark).map(str::len).sum();
    if is_json(start[remarks..].trim_start()) && settings.delimiter.is_none() {
        if remarks > 0 {
            return Err(Error::data("line 1: JSON has no comments or fences; remove the lines around the data"));
        }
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
