//! Chooses a file's format by its first bytes.

#[cfg(feature = "parquet")]
use super::arrow;
#[cfg(feature = "gis")]
use super::gis;
#[cfg(feature = "spreadsheets")]
use super::spreadsheets;
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
use super::xml;
use super::{delimited, json_table};
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
use crate::source::Archive;
use crate::source::{Charset, HEAD_BYTES, Source, damaged, read_more};
use crate::table::{Hints, Opening, Table};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;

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

pub fn open(source: Source, opening: &Opening, hints: &Hints) -> Result<Box<dyn Table>> {
    let progress = Progress::default();
    let (mut reader, packing) = source.unpacked(&progress)?;
    let mut head = Vec::new();
    read_more(&mut reader, &mut head, HEAD_BYTES)?;
    drop(reader);
    let ending = source.path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match (&head[..], packing) {
        ([], _) => Err(Error::data("the file is empty; check that the export finished")),
        ([b'P', b'A', b'R', b'1', ..], None) => with_feature!("parquet", arrow::Parquet::open(source)),
        ([b'A', b'R', b'R', b'O', b'W', b'1', ..] | [255, 255, 255, 255, ..], None) => {
            with_feature!("parquet", arrow::ArrowIpc::open(source))
        }
        ([b'f', b'g', b'b', 0..=9, ..], None) => with_feature!("gis", gis::FlatGeobuf::open(source)),
        ([0, 0, 0x27, 0x0a, ..], None) => with_feature!("gis", gis::Shapefile::open(source, opening)),
        (_, None) if head.starts_with(b"SQLite format 3\0") => {
            with_feature!("gis", gis::GeoPackage::open(source, opening))
        }
        ([0xd0, 0xcf, 0x11, 0xe0, ..], None) => {
            with_feature!("spreadsheets", spreadsheets::open_workbook(&source, opening, hints))
        }
        ([b'P', b'K', 3 | 5, 4 | 6, ..], None) => open_zip(source, opening, hints),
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
        _ => open_text(source, &head, opening, hints),
    }
}

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
fn open_zip(source: Source, opening: &Opening, hints: &Hints) -> Result<Box<dyn Table>> {
    let mut archive = Archive::open(&source)?;
    if archive.is_workbook() {
        archive.check_workbook()?;
        return with_feature!("spreadsheets", spreadsheets::open_workbook(&source, opening, hints));
    }
    open(archive.extract(opening.layer.as_deref())?, &Opening { layer: None, ..opening.clone() }, hints)
}

#[cfg(not(any(feature = "gis", feature = "spreadsheets")))]
fn open_zip(_: Source, _: &Opening, _: &Hints) -> Result<Box<dyn Table>> {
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
fn open_xml(source: Source, charset: Charset, head: &str, opening: &Opening, hints: &Hints) -> Result<Box<dyn Table>> {
    #[cfg(not(feature = "spreadsheets"))]
    let _ = (opening, hints);
    match xml::root_name(head).as_deref() {
        Some("kml" | "Document" | "Folder") => {
            with_feature!("gis", gis::XmlTable::open(source, charset, gis::KML))
        }
        Some("gpx") => with_feature!("gis", gis::XmlTable::open(source, charset, gis::GPX)),
        Some("Workbook") => {
            with_feature!("spreadsheets", spreadsheets::open_xml_workbook(&source, charset, opening, hints))
        }
        _ => Err(unknown_format()),
    }
}

#[cfg(not(any(feature = "gis", feature = "spreadsheets")))]
fn open_xml(_: Source, _: Charset, _: &str, _: &Opening, _: &Hints) -> Result<Box<dyn Table>> {
    Err(Error::data("XML needs roundel's `gis` or `spreadsheets` feature; build with one"))
}

/// A header such as `[lon],[lat]` is not JSON.
fn is_json(text: &str) -> bool {
    let Some(inner) = text.strip_prefix(['{', '[']) else { return false };
    inner.trim_start().chars().next().is_none_or(|c| "\"{}[]-".contains(c) || c.is_ascii_digit())
}

fn open_text(source: Source, head: &[u8], opening: &Opening, hints: &Hints) -> Result<Box<dyn Table>> {
    let given = opening.encoding.as_deref().map(Charset::named).transpose()?;
    let (text, encoding) =
        given.or_else(|| declared_charset(head)).unwrap_or_else(|| Charset::guess(head)).decode(head);
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1e}');
    if text.chars().filter(|c| *c == '\0').count() > 8 + text.len() / 200 {
        // A crash or a download that stopped leaves zeros where the rest should be.
        let before_zeros = text.trim_end_matches('\0');
        let is_cut = !before_zeros.contains('\0') && before_zeros.chars().all(|c| !c.is_control() || c.is_whitespace());
        return Err(if is_cut { damaged("it ends in zero bytes") } else { unknown_format() });
    }
    // A header such as `<TICKER>,<DATE>` is not XML.
    if ["<?", "<!", "<kml", "<gpx", "<Workbook", "<ss:Workbook"].iter().any(|tag| start.starts_with(tag)) {
        return open_xml(source, encoding, start, opening, hints);
    }
    let is_remark = |line: &&str| ["//", "/*", "```", "#"].iter().any(|sign| line.starts_with(sign));
    let remarks: usize = start.split_inclusive('\n').take_while(is_remark).map(str::len).sum();
    if is_json(start[remarks..].trim_start()) && opening.delimiter.is_none() {
        if remarks > 0 {
            return Err(Error::data("line 1: JSON has no comments or fences; remove the lines around the data"));
        }
        return Ok(Box::new(json_table::JsonTable::open(source, encoding, &text, hints)?));
    }
    Ok(Box::new(delimited::Delimited::open(source, encoding, opening, &hints.named_columns)?))
}
