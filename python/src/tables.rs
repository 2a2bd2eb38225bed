//! Whole tables, from one Arrow stream or from separate columns.

use crate::columns;
use crate::jobs::DataError;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{ArrayRef, RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, Schema};
use pyo3::prelude::*;
use roundel::{Input, bindings};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

pub fn from_stream(frame: &Bound<PyAny>) -> PyResult<Input> {
    let stream = columns::stream(frame)?;
    let reader = frame.py().detach(|| RecordBatchStreamReader::try_new(stream)).map_err(columns::unreadable)?;
    Ok(bindings::data_frame(reader.schema(), columns::drained(frame.py(), reader)?))
}

/// `geo` is GeoParquet's description of the geometry.
pub fn from_columns(named: Vec<(String, Bound<PyAny>)>, geo: Option<String>) -> PyResult<Input> {
    let (mut fields, mut all_chunks) = (Vec::new(), Vec::new());
    for (name, column) in named {
        let (field, chunks) = columns::read(&column)?;
        fields.push(field.with_name(name).with_nullable(true));
        all_chunks.push(chunks);
    }
    let lengths: Vec<usize> = all_chunks.iter().map(|chunks| chunks.iter().map(|chunk| chunk.len()).sum()).collect();
    if let Some(odd) = lengths.iter().position(|length| *length != lengths[0]) {
        let [first, other] = [0, odd].map(|index| format!("{:?} has {}", fields[index].name(), lengths[index]));
        return Err(DataError::new_err(format!("data frame: column {first} entries and {other}; give all as many")));
    }
    let metadata: HashMap<_, _> = geo.map(|geo| ("geo".to_owned(), geo)).into_iter().collect();
    let schema = Arc::new(Schema::new(fields).with_metadata(metadata));
    let batches: Result<Vec<_>, ArrowError> =
        aligned(&all_chunks).into_iter().map(|arrays| RecordBatch::try_new(schema.clone(), arrays)).collect();
    Ok(bindings::data_frame(schema, batches.map_err(columns::unreadable)?))
}

/// Cuts columns of one length wherever any of them is cut, which copies nothing.
fn aligned(columns: &[Vec<ArrayRef>]) -> Vec<Vec<ArrayRef>> {
    let mut cuts = BTreeSet::from([0]);
    for chunks in columns {
        let mut end = 0;
        for chunk in chunks {
            end += chunk.len();
            cuts.insert(end);
        }
    }
    let cuts = Vec::from_iter(cuts);
    let mut batches = vec![Vec::new(); cuts.len() - 1];
    for chunks in columns {
        let mut index = 0;
        for chunk in chunks {
            let start = cuts[index];
            while cuts[index] < start + chunk.len() {
                batches[index].push(chunk.slice(cuts[index] - start, cuts[index + 1] - cuts[index]));
                index += 1;
            }
        }
    }
    batches
}
