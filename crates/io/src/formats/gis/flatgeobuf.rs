//! FlatGeobuf, read from start to end.

use crate::crs;
use crate::parse::Cell;
use crate::parse::well_known::Tracer;
use crate::source::{Source, damaged, guarded};
use crate::table::{Feeder, Scan, Schema, Table};
use flatgeobuf::packed_r_tree::PackedRTree;
use flatgeobuf::{FallibleStreamingIterator, FgbReader, Header};
use geozero::{ColumnValue, FeatureProperties, GeozeroGeometry, PropertyProcessor};
use roundel_core::error::Result;
use std::io::{self, BufReader, Read};

pub struct FlatGeobuf {
    source: Source,
    schema: Schema,
}

/// Walks the length prefixes first: the reader allocates whatever they declare, and takes a cut for the end.
fn check_layout(source: &Source, header: Header) -> io::Result<()> {
    let mut file = BufReader::new(source.file().map_err(io::Error::other)?);
    let (declared, node_size) = (header.features_count(), header.index_node_size());
    if declared > source.size() || node_size == 1 {
        return Err(io::Error::other("its header is impossible"));
    }
    let index_bytes =
        if declared > 0 && node_size > 0 { PackedRTree::index_size(declared as usize, node_size) } else { 0 };
    let (mut at, mut parts) = (8, 0);
    file.seek_relative(8)?;
    while at < source.size() {
        let mut length = [0; 4];
        file.read_exact(&mut length)?;
        let skipped = u64::from(u32::from_le_bytes(length)) + if parts == 0 { index_bytes as u64 } else { 0 };
        file.seek_relative(skipped as i64)?;
        (at, parts) = (at + 4 + skipped, parts + 1);
    }
    if at == source.size() && (declared == 0 || parts == declared + 1) {
        Ok(())
    } else {
        Err(io::Error::other("features are missing"))
    }
}

impl FlatGeobuf {
    pub fn open(source: Source) -> Result<Self> {
        let file = BufReader::new(source.file()?);
        let reader = guarded(|| FgbReader::open(file))?;
        let header = reader.header();
        check_layout(&source, header).map_err(damaged)?;
        let names = header.columns().into_iter().flatten().map(|column| column.name().to_owned());
        let mut schema = Schema::new("FlatGeobuf", names.chain(["geometry".to_owned()]))?;
        schema.geometry = Some(schema.columns.len() - 1);
        schema.crs = header.crs().and_then(|crs| {
            let code = (crs.code() > 0).then(|| format!("{}:{}", crs.org().unwrap_or("EPSG"), crs.code()));
            code.clone().filter(|code| crs::parse(code).is_ok()).or(crs.wkt().map(str::to_owned)).or(code)
        });
        Ok(Self { source, schema })
    }
}

struct Properties(Vec<Cell<'static>>);

impl PropertyProcessor for Properties {
    fn property(&mut self, index: usize, _: &str, value: &ColumnValue) -> geozero::error::Result<bool> {
        let text = value.to_string();
        if let Some(cell) = self.0.get_mut(index) {
            *cell = match value {
                ColumnValue::Binary(_) => Cell::Missing,
                ColumnValue::String(_) => Cell::Text(text.into()),
                _ => Cell::number(&text),
            };
        }
        Ok(false)
    }
}

impl Table for FlatGeobuf {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let file = BufReader::new(self.source.unpacked(scan.progress)?.0);
        let mut features = guarded(|| FgbReader::open(file).and_then(FgbReader::select_all_seq))?;
        let (mut feeder, mut number) = (Feeder::new(scan), 0);
        while let Some(feature) = guarded(|| features.advance()).map(|()| features.get())? {
            number += 1;
            let (mut properties, mut tracer) =
                (Properties(vec![Cell::Missing; self.schema.columns.len() - 1]), Tracer::default());
            // The two collectors run within the guard, but only store what they are given.
            if !properties.0.is_empty() {
                guarded(|| feature.process_properties(&mut properties))?;
            }
            if feature.geometry().is_some() {
                guarded(|| feature.process_geom(&mut tracer))?;
            }
            properties.0.push(tracer.geometry.into());
            if !feeder.row(number, |column| Ok(properties.0[column].clone()))? {
                break;
            }
        }
        feeder.finish()
    }
}
