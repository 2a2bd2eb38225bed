//! GeoJSON, JSON arrays and JSON Lines as a table. Nested objects become columns with dotted names.

use super::json_stream::JsonStream;
use crate::crs;
use crate::parse::{Cell, Json};
use crate::source::{Charset, Source, damaged};
use crate::table::{Feeder, Hints, Scan, Schema, Table, check_width};
use rayon::iter::{ParallelBridge, ParallelIterator};
use roundel_core::error::{Error, Result};
use roundel_core::option::{BASEMAP, CRS};
use roundel_core::progress::Progress;
use roundel_core::text::quoted;
use rustc_hash::FxHashSet;

const SAMPLED_RECORDS: u64 = 1000;

pub struct JsonTable {
    source: Source,
    encoding: Charset,
    is_line_delimited: bool,
    is_system_given: bool,
    /// For each column, the keys that lead to it from a record. An empty path is the record itself.
    paths: Vec<Vec<String>>,
    schema: Schema,
}

pub fn is_line_delimited(head: &str) -> bool {
    let mut lines = head.lines().map(|line| line.trim_matches(['\u{1e}', ' '])).filter(|line| !line.is_empty());
    lines.next().is_some_and(|first| Json::parse(first.as_bytes()).is_ok()) && lines.next().is_some()
}

pub fn parse(record: &[u8], number: u64) -> Result<Json<'_>> {
    Json::parse(record).map_err(|cause| damaged(cause).at(format!("record {number}")))
}

/// The coordinate system that GeoJSON named before RFC 7946.
pub fn crs_in(envelope: &[u8]) -> Option<String> {
    let closed = [envelope, b"}"].concat();
    Some(Json::parse(&closed).ok()?.get("crs")?.get("properties")?.get("name")?.text()?.to_owned())
}

impl JsonTable {
    pub fn open(source: Source, encoding: Charset, head: &str, hints: &Hints) -> Result<Self> {
        let progress = Progress::default();
        let is_line_delimited = is_line_delimited(head);
        let mut stream = JsonStream::new(source.text(encoding, &progress)?, is_line_delimited);
        let (mut paths, mut seen, mut record, mut is_geojson) = (Vec::new(), FxHashSet::default(), Vec::new(), false);
        // A column that the user names may first appear late.
        let mut awaited = hints.named_columns.clone();
        while (stream.records < SAMPLED_RECORDS || !awaited.is_empty()) && stream.next_into(&mut record)? {
            let json = parse(&record, stream.records)?;
            if json.kind() == Some("Topology") {
                return Err(Error::data(format!(
                    "TopoJSON serves as {BASEMAP} only; convert it to GeoJSON to map its values"
                )));
            }
            is_geojson |= json.kind() == Some("Feature") || json.geometry().is_some();
            leaves(&json, &mut Vec::new(), &mut |path| {
                if seen.insert(path.to_vec()) {
                    awaited.retain(|name| !name.eq_ignore_ascii_case(&name_of(path, is_geojson)));
                    paths.push(path.to_vec());
                }
            });
            check_width(paths.len())?;
            record.clear();
        }
        if paths.is_empty() {
            return Err(Error::data("there are no records; roundel reads GeoJSON, an array of objects, or JSON Lines"));
        }
        paths.retain(|path| !(is_geojson && (path == &["type"] || path == &["properties"] || path == &["bbox"])));
        // Properties come first, so that one called `id` keeps its name.
        paths.sort_by_key(|path| path.first().is_none_or(|key| key != "properties"));
        let format = [["JSON", "JSON Lines"], ["GeoJSON", "GeoJSON Lines"]][usize::from(is_geojson)]
            [usize::from(is_line_delimited)];
        let mut schema = Schema::new(format, paths.iter().map(|path| name_of(path, is_geojson)))?;
        schema.geometry = paths.iter().position(|path| is_geojson && (path.is_empty() || path == &["geometry"]));
        schema.crs = crs_in(&stream.envelope);
        schema.details.push(("encoding", encoding.name()));
        drop(stream);
        let is_system_given = hints.has_crs || hints.is_plane;
        Ok(Self { source, encoding, is_line_delimited, is_system_given, paths, schema })
    }

    fn cell<'j>(&self, record: &'j Json, column: usize) -> Cell<'j> {
        let mut json = record;
        for key in &self.paths[column] {
            let index = || key.strip_prefix("column")?.parse::<usize>().ok()?.checked_sub(1);
            match (json, json.get(key).or_else(|| json.items().get(index()?))) {
                (Json::Pair(pair), _) => {
                    return index().and_then(|i| pair.as_ref().get(i)).map_or(Cell::Missing, |n| Cell::Number(*n));
                }
                (_, Some(inner)) => json = inner,
                _ => return Cell::Missing,
            }
        }
        json.cell()
    }
}

fn name_of(path: &[String], is_geojson: bool) -> String {
    match path {
        [] => "geometry".to_owned(),
        [first, rest @ ..] if is_geojson && first == "properties" => rest.join("."),
        _ => path.join("."),
    }
}

fn leaves(json: &Json, path: &mut Vec<String>, found: &mut impl FnMut(&[String])) {
    let is_geometry = json.kind().is_some() && (json.get("coordinates").is_some() || json.get("geometries").is_some());
    match json {
        Json::Object(members) if path.len() < 4 && !(is_geometry && json.geometry().is_some()) => {
            for (key, value) in members {
                path.push(key.to_string());
                leaves(value, path, found);
                path.pop();
            }
        }
        Json::Array(_) | Json::Pair(_) if path.is_empty() => {
            let width = json.items().len().clamp(2, crate::table::MAX_COLUMNS + 1);
            (1..=width).for_each(|number| found(&[format!("column{number}")]));
        }
        _ if path.is_empty() && !is_geometry => {}
        _ => found(path),
    }
}

impl Table for JsonTable {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let mut stream = JsonStream::new(self.source.text(self.encoding, scan.progress)?, self.is_line_delimited);
        let max_rows = scan.max_rows.map_or(u64::MAX, |rows| rows as u64);
        let mut next_block = || {
            let (first, mut text, mut ends) = (stream.records + 1, Vec::new(), vec![0]);
            while text.len() < 1 << 20 && stream.records < max_rows && stream.next_into(&mut text)? {
                ends.push(text.len());
            }
            Ok((ends.len() > 1).then_some((first, text, ends)))
        };
        let mut failed = false;
        let mut blocks = std::iter::from_fn(|| {
            let block = (!failed).then(&mut next_block)?;
            failed = block.is_err();
            block.transpose()
        });
        let read = |block: Result<(u64, Vec<u8>, Vec<usize>)>| {
            let (first, text, ends) = block?;
            let mut feeder = Feeder::new(scan);
            for (number, span) in (first..).zip(ends.windows(2)) {
                let record = parse(&text[span[0]..span[1]], number)?;
                feeder.row(number, |column| Ok(self.cell(&record, column)))?;
            }
            feeder.finish()
        };
        if scan.max_rows.is_some() {
            return blocks.try_for_each(read);
        }
        blocks.par_bridge().try_for_each(read)?;
        let late = crs_in(&stream.envelope).filter(|_| self.schema.crs.is_none() && !self.is_system_given);
        match late.filter(|name| !crs::parse(name).is_ok_and(|crs| crs.is_wgs84())) {
            Some(name) => Err(Error::data(format!(
                "it names its coordinate system only after its features; give that as {CRS} {}",
                quoted(&name)
            ))),
            None => Ok(()),
        }
    }
}
