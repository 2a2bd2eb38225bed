//! Arrow IPC, as a file (Feather) or as a stream.
//!
//! The layout is checked first, because the readers allocate whatever it declares, and take a stream that is cut
//! between two messages for whole.

use super::arrow_columns::{ArrowColumn, batch, describe, roots};
use crate::source::{Source, damaged, guarded};
use crate::table::{BATCH_ROWS, Scan, Schema, Table};
use arrow_array::RecordBatchReader;
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_schema::ArrowError;
use roundel_core::error::{Error, Result};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

const MAGIC: &[u8; 6] = b"ARROW1";

pub struct ArrowIpc {
    source: Source,
    is_file: bool,
    columns: Vec<ArrowColumn>,
    schema: Schema,
}

fn read_at<const N: usize>(file: &mut File, at: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(at))?;
    file.read_exact(&mut bytes).map(|()| bytes)
}

fn check_stream(mut file: File, size: u64) -> io::Result<()> {
    let mut at = 0;
    loop {
        let length = u64::from_le_bytes(read_at(&mut file, at)?) >> 32;
        if length == 0 {
            return Ok(());
        }
        let mut metadata = Vec::new();
        file.by_ref().take(length).read_to_end(&mut metadata)?;
        let message = arrow_ipc::root_as_message(&metadata).map_err(|_| io::Error::other("a message is garbled"))?;
        at = (at + 8 + length).saturating_add(message.bodyLength() as u64).min(size);
    }
}

/// A file is read by its footer. Polars does not frame the schema at its start, so it is no stream.
fn check_file(mut file: File, size: u64) -> io::Result<()> {
    let garbled = || io::Error::other("its footer is missing or garbled");
    let footer_end = size.checked_sub(4 + MAGIC.len() as u64).ok_or_else(garbled)?;
    let length = u64::from(u32::from_le_bytes(read_at(&mut file, footer_end)?));
    file.seek(SeekFrom::Start(footer_end.checked_sub(length).ok_or_else(garbled)?))?;
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes)?;
    let footer = arrow_ipc::root_as_footer(&bytes).map_err(|_| garbled())?;
    let mut blocks = [footer.dictionaries(), footer.recordBatches()].into_iter().flatten().flatten();
    let fits = |parts: [i64; 3]| parts.iter().all(|part| (0..size as i64).contains(part));
    let is_sound = blocks.all(|block| fits([block.offset(), block.metaDataLength().into(), block.bodyLength()]));
    if is_sound { Ok(()) } else { Err(garbled()) }
}

fn reader(source: &Source, is_file: bool, roots: Option<Vec<usize>>) -> Result<Box<dyn RecordBatchReader>> {
    let file = source.file()?;
    let open = || -> std::result::Result<Box<dyn RecordBatchReader>, ArrowError> {
        if is_file {
            Ok(Box::new(FileReader::try_new_buffered(file, roots)?))
        } else {
            Ok(Box::new(StreamReader::try_new_buffered(file, roots)?))
        }
    };
    guarded(|| Ok::<_, ArrowError>(open()))?.map_err(|cause| match cause {
        // Polars has integers of 128 bits, which Arrow has not.
        ArrowError::ParseError(why) if why.contains("bit width of 128") => {
            Error::data("it has a column of 128-bit integers; cast that to Int64 or text, and save it again")
        }
        other => damaged(other),
    })
}

impl ArrowIpc {
    pub fn open(source: Source) -> Result<Self> {
        let is_file = read_at(&mut source.file()?, 0).is_ok_and(|start| start == *MAGIC);
        let check = if is_file { check_file } else { check_stream };
        check(source.file()?, source.size()).map_err(damaged)?;
        let (schema, columns) = describe("Arrow IPC", &reader(&source, is_file, None)?.schema())?;
        Ok(Self { source, is_file, columns, schema })
    }
}

impl Table for ArrowIpc {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let mut reader = reader(&self.source, self.is_file, Some(roots(&self.columns, scan.requests)))?;
        let (mut rows, step) = (0, scan.max_rows.unwrap_or(BATCH_ROWS));
        while let Some(records) = guarded(|| reader.next().transpose())? {
            for start in (0..records.num_rows()).step_by(step) {
                let slice = records.slice(start, step.min(records.num_rows() - start));
                (scan.sink)(batch(&self.columns, &slice, rows as u64 + 1, scan.requests)?)?;
                rows += slice.num_rows();
                if scan.max_rows.is_some_and(|max| rows >= max) {
                    return Ok(());
                }
            }
        }
        scan.progress.advance(self.source.size());
        Ok(())
    }
}
