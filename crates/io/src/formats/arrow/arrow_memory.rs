//! A data frame's Arrow arrays as a table. They are not copied.

use super::arrow_columns::{ArrowColumn, batch, describe, roots};
use crate::source::damaged;
use crate::table::{BATCH_ROWS, Scan, Schema, Table};
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use rayon::prelude::*;
use roundel_core::error::{Error, Result};

#[derive(Clone, Debug)]
pub struct DataFrame {
    pub schema: SchemaRef,
    pub batches: Vec<RecordBatch>,
}

pub struct ArrowMemory {
    batches: Vec<RecordBatch>,
    columns: Vec<ArrowColumn>,
    schema: Schema,
}

impl ArrowMemory {
    pub fn new(data_frame: DataFrame) -> Result<Self> {
        let kinds = |schema: &SchemaRef| {
            Vec::from_iter(schema.fields().iter().map(|field| (field.name().clone(), field.data_type().clone())))
        };
        let expected = kinds(&data_frame.schema);
        if let Some(odd) = data_frame.batches.iter().position(|records| kinds(records.schema_ref()) != expected) {
            let fix = "give them all the same names and types, in one order";
            return Err(Error::data(format!("batch {} has other columns than the first; {fix}", odd + 1)));
        }
        let (mut schema, columns) = describe("data frame", &data_frame.schema)?;
        schema.rows = Some(data_frame.batches.iter().map(|records| records.num_rows() as u64).sum());
        Ok(Self { batches: data_frame.batches, columns, schema })
    }
}

impl Table for ArrowMemory {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let (roots, max_rows) = (roots(&self.columns, scan.requests), scan.max_rows.unwrap_or(usize::MAX));
        let (mut slices, mut rows) = (Vec::new(), 0);
        for records in &self.batches {
            let (wanted, length) = (records.project(&roots).map_err(damaged)?, records.num_rows().min(max_rows - rows));
            for start in (0..length).step_by(BATCH_ROWS) {
                slices.push((rows + start, wanted.slice(start, BATCH_ROWS.min(length - start))));
            }
            rows += length;
        }
        let send = |(before, slice): &(usize, RecordBatch)| {
            (scan.sink)(batch(&self.columns, slice, *before as u64 + 1, scan.requests)?)
        };
        if scan.max_rows.is_some() { slices.iter().try_for_each(send) } else { slices.par_iter().try_for_each(send) }
    }
}
