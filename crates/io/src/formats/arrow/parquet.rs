//! Parquet and GeoParquet: only the wanted columns, on every core.

use super::arrow_columns::{ArrowColumn, batch, describe};
use crate::source::{Source, damaged, guarded};
use crate::table::{BATCH_ROWS, Scan, Schema, Span, Table};
use arrow_schema::{DataType, FieldRef, Fields, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::basic::{LogicalType, Type as PhysicalType};
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::statistics::Statistics;
use parquet::schema::types::Type;
use rayon::prelude::*;
use roundel_core::error::Result;
use roundel_core::rect::Rect;
use std::sync::Arc;

/// A stretch of a row group must pass over the pages before it, so it is not worth a core with fewer rows.
const LEAST_STRETCH_ROWS: u64 = 16 * BATCH_ROWS as u64;
/// A column that takes more for each row has texts that its dictionary lacks, or a dictionary that saves little.
const MAX_KEY_BYTES: i64 = 3;

pub struct Parquet {
    source: Source,
    metadata: ArrowReaderMetadata,
    columns: Vec<ArrowColumn>,
    schema: Schema,
}

impl Parquet {
    pub fn open(source: Source) -> Result<Self> {
        let file = source.file()?;
        let metadata = guarded(|| ArrowReaderMetadata::load(&file, ArrowReaderOptions::new()))?;
        let metadata = with_long_timestamps(metadata)?;
        let (mut schema, mut columns) = describe("Parquet", metadata.schema())?;
        for (index, field) in metadata.parquet_schema().root_schema().get_fields().iter().enumerate() {
            let crs = match field.get_basic_info().logical_type_ref() {
                Some(LogicalType::Geometry(geometry)) => &geometry.crs,
                Some(LogicalType::Geography(geography)) => &geography.crs,
                _ => continue,
            };
            columns.get_mut(index).ok_or_else(|| damaged("its schemas differ"))?.encoding = Some("wkb".to_owned());
            if schema.geometry.is_none() {
                let stored = |crs: &str| metadata.schema().metadata().get(crs.strip_prefix("projjson:")?).cloned();
                schema.crs = crs.as_deref().map(|crs| stored(crs).unwrap_or_else(|| crs.to_owned()));
                schema.geometry = Some(index);
            }
        }
        schema.format = if schema.geometry.is_some() { "GeoParquet" } else { "Parquet" }.to_owned();
        schema.rows = metadata.metadata().file_metadata().num_rows().try_into().ok();
        Ok(Self { source, metadata: keeping_dictionaries(&metadata).unwrap_or(metadata), columns, schema })
    }

    /// The stored columns that make up one of the table's.
    fn leaves(&self, column: usize) -> impl Iterator<Item = usize> {
        let (stored, ArrowColumn { root, path, .. }) = (self.metadata.parquet_schema(), &self.columns[column]);
        let is_within = move |leaf: usize| stored.column(leaf).path().parts()[1..].starts_with(path);
        (0..stored.num_columns()).filter(move |leaf| stored.get_column_root_idx(*leaf) == *root && is_within(*leaf))
    }

    fn span(&self, group: &RowGroupMetaData, column: usize) -> Option<Span> {
        let chunk = group.columns().get(self.leaves(column).next()?)?;
        if let Some(bounds) = chunk.geo_statistics().and_then(|statistics| statistics.bounding_box()) {
            let rect = Rect::new(bounds.get_xmin(), bounds.get_ymin(), bounds.get_xmax(), bounds.get_ymax());
            return (!rect.is_empty()).then_some(Span::Positions(rect));
        }
        let numbers = |least: f64, greatest: f64| (least <= greatest).then_some(Span::Numbers(least, greatest));
        match (&self.columns[column].data_type, chunk.statistics()?) {
            (DataType::Float64, Statistics::Double(s)) => numbers(*s.min_opt()?, *s.max_opt()?),
            (DataType::Float32, Statistics::Float(s)) => {
                numbers(s.min_opt()?.next_down().into(), s.max_opt()?.next_up().into())
            }
            (DataType::Int64, Statistics::Int64(s)) => numbers(*s.min_opt()? as f64, *s.max_opt()? as f64),
            (kind, Statistics::Int32(s)) if kind.is_signed_integer() => {
                numbers(f64::from(*s.min_opt()?), f64::from(*s.max_opt()?))
            }
            (kind, all @ Statistics::ByteArray(s)) if kind.is_string() && !all.is_min_max_deprecated() => {
                Some(Span::Texts(s.min_opt()?.as_utf8().ok()?.to_owned(), s.max_opt()?.as_utf8().ok()?.to_owned()))
            }
            _ => None,
        }
    }

    fn scan_group(&self, scan: &Scan, index: usize, first_row: u64) -> Result<()> {
        let group = self.metadata.metadata().row_group(index);
        let declared = group.num_rows() as u64;
        let fits = |chunk: &parquet::file::metadata::ColumnChunkMetaData| {
            (chunk.compressed_size() as u64) < self.source.size()
        };
        if !group.columns().iter().all(fits) {
            return Err(damaged("a column runs past the end"));
        }
        if (scan.group_test)(declared, &|column| self.span(group, column)) {
            let stretches = if scan.max_rows.is_some() { 1 } else { self.stretches(declared) };
            // Whole batches, which are then the same on any number of cores.
            let length = declared.div_ceil(stretches).next_multiple_of(BATCH_ROWS as u64);
            let read = |stretch: u64| {
                let limit = (stretch + 1 < stretches).then_some(length);
                self.scan_stretch(scan, index, first_row, stretch * length, limit)
            };
            let rows: u64 = (0..stretches).into_par_iter().map(read).sum::<Result<u64>>()?;
            if scan.max_rows.is_some() && rows > 0 {
                return Ok(());
            } else if rows != declared {
                return Err(damaged(format!("a row group has {rows} of its {declared} rows")));
            }
        }
        scan.progress
            .advance((self.source.size() as f64 * declared as f64 / self.schema.rows.unwrap_or(1) as f64) as u64);
        Ok(())
    }

    /// How many cores share a group of that many rows: one, unless it holds much of the file.
    fn stretches(&self, rows: u64) -> u64 {
        let share = rows as f64 / self.schema.rows.unwrap_or(rows).max(1) as f64;
        ((2.0 * share * rayon::current_num_threads() as f64) as u64).min(rows / LEAST_STRETCH_ROWS).max(1)
    }

    /// Reads a group's rows after the first `skipped`, and counts them.
    fn scan_stretch(&self, scan: &Scan, group: usize, first_row: u64, skipped: u64, limit: Option<u64>) -> Result<u64> {
        let leaves = scan.requests.iter().flat_map(|request| self.leaves(request.column));
        let mut builder =
            ParquetRecordBatchReaderBuilder::new_with_metadata(self.source.file()?, self.metadata.clone())
                .with_projection(ProjectionMask::leaves(self.metadata.parquet_schema(), leaves))
                .with_row_groups(vec![group])
                .with_batch_size(scan.max_rows.unwrap_or(BATCH_ROWS));
        if skipped > 0 {
            builder = builder.with_offset(skipped as usize);
        }
        if let Some(limit) = limit {
            builder = builder.with_limit(limit as usize);
        }
        let (mut reader, mut rows) = (guarded(|| builder.build())?, 0);
        while let Some(records) = guarded(|| reader.next().transpose())? {
            (scan.sink)(batch(&self.columns, &records, first_row + skipped + rows, scan.requests)?)?;
            rows += records.num_rows() as u64;
            if scan.max_rows.is_some() {
                break;
            }
        }
        Ok(rows)
    }
}

/// The same file, read so that a column of a few texts comes as those texts and a key for each row.
fn keeping_dictionaries(metadata: &ArrowReaderMetadata) -> Option<ArrowReaderMetadata> {
    let (stored, mut fields) = (metadata.parquet_schema(), metadata.schema().fields().to_vec());
    for leaf in 0..stored.num_columns() {
        let is_keyed = |group: &RowGroupMetaData| {
            group.columns().get(leaf).is_some_and(|chunk| {
                chunk.dictionary_page_offset().is_some() && chunk.uncompressed_size() / MAX_KEY_BYTES < group.num_rows()
            })
        };
        let field = fields.get_mut(stored.get_column_root_idx(leaf))?;
        if field.data_type().is_string() && metadata.metadata().row_groups().iter().all(is_keyed) {
            let keyed = DataType::Dictionary(Box::new(DataType::Int32), Box::new(DataType::Utf8));
            *field = Arc::new(field.as_ref().clone().with_data_type(keyed));
        }
    }
    with_fields(metadata, fields.into()).ok()
}

/// INT96 times are read as microseconds, since nanoseconds wrap round before 1677 and after 2262.
fn with_long_timestamps(metadata: ArrowReaderMetadata) -> Result<ArrowReaderMetadata> {
    fn lengthened(field: &FieldRef, stored: &Type) -> FieldRef {
        let data_type = match (field.data_type(), stored) {
            (DataType::Timestamp(_, zone), Type::PrimitiveType { physical_type: PhysicalType::INT96, .. }) => {
                DataType::Timestamp(TimeUnit::Microsecond, zone.clone())
            }
            (DataType::Struct(fields), Type::GroupType { fields: parts, .. }) => {
                DataType::Struct(fields.iter().zip(parts).map(|(field, part)| lengthened(field, part)).collect())
            }
            (other, _) => other.clone(),
        };
        Arc::new(field.as_ref().clone().with_data_type(data_type))
    }
    let (schema, stored) = (metadata.schema(), metadata.parquet_schema().root_schema().get_fields());
    let fields: Fields = schema.fields().iter().zip(stored).map(|(field, stored)| lengthened(field, stored)).collect();
    if fields == *schema.fields() { Ok(metadata) } else { with_fields(&metadata, fields) }
}

fn with_fields(metadata: &ArrowReaderMetadata, fields: Fields) -> Result<ArrowReaderMetadata> {
    let schema = arrow_schema::Schema::new_with_metadata(fields, metadata.schema().metadata().clone());
    let options = ArrowReaderOptions::new().with_schema(Arc::new(schema));
    guarded(|| ArrowReaderMetadata::try_new(metadata.metadata().clone(), options))
}

impl Table for Parquet {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let sizes = self.metadata.metadata().row_groups().iter().map(|group| group.num_rows() as u64);
        let mut first_rows = vec![1u64];
        sizes.for_each(|rows| first_rows.push(first_rows[first_rows.len() - 1].saturating_add(rows)));
        if first_rows.pop().map(|after| after - 1) != self.schema.rows {
            return Err(damaged("its row groups do not add up"));
        }
        let read = |(index, first_row): (usize, &u64)| self.scan_group(scan, index, *first_row);
        match scan.max_rows {
            Some(max) => {
                first_rows.iter().enumerate().take_while(|(_, first)| **first <= max as u64).try_for_each(read)
            }
            None => first_rows.par_iter().with_max_len(1).enumerate().try_for_each(read),
        }
    }
}
