//! Arrow IPC, as a file (Feather) or as a stream.

use super::arrow_columns::{Encodings, describe};
use crate::error::Result;
use crate::input::damage::damaged;
use crate::input::source::Source;
use crate::input::table::{BATCH_ROWS, Scan, Schema, Table};
use arrow_ipc::reader::StreamReader;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

pub struct ArrowIpc {
    source: Source,
    start: u64,
    encodings: Encodings,
    schema: Schema,
}

/// Where the messages start; a file is a stream between two magic words. Walks the messages, because the
/// reader allocates whatever they declare and takes a cut between two for the end.
fn check_layout(mut file: File, size: u64) -> io::Result<u64> {
    let mut head = Vec::new();
    file.by_ref().take(128).read_to_end(&mut head)?;
    let start = head.chunks(8).position(|word| word.starts_with(&[255; 4])).unwrap_or(0) as u64 * 8;
    let mut at = start;
    loop {
        let mut prefix = [0; 8];
        file.seek(SeekFrom::Start(at))?;
        file.read_exact(&mut prefix)?;
        let length = u64::from_le_bytes(prefix) >> 32;
        if length == 0 {
            return Ok(start);
        }
        let mut metadata = Vec::new();
        file.by_ref().take(length).read_to_end(&mut metadata)?;
        let message = arrow_ipc::root_as_message(&metadata).map_err(|_| io::Error::other("a message is garbled"))?;
        at = (at + 8 + length).saturating_add(message.bodyLength() as u64).min(size);
    }
}

fn reader(source: &Source, start: u64, columns: Option<Vec<usize>>) -> Result<StreamReader<BufReader<File>>> {
    let mut file = source.file()?;
    file.seek(SeekFrom::Start(start)).map_err(damaged)?;
    StreamReader::try_new_buffered(file, columns).map_err(damaged)
}

impl ArrowIpc {
    pub fn open(source: Source) -> Result<Self> {
        let start = check_layout(source.file()?, source.size()).map_err(damaged)?;
        let (schema, encodings) = describe("Arrow IPC", &reader(&source, start, None)?.schema())?;
        Ok(Self { source, start, encodings, schema })
    }
}

impl Table for ArrowIpc {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let columns = scan.columns();
        let (mut rows, step) = (0, scan.max_rows.unwrap_or(BATCH_ROWS));
        for records in reader(&self.source, self.start, Some(columns.clone()))? {
            let records = records.map_err(damaged)?;
            for start in (0..records.num_rows()).step_by(step) {
                let slice = records.slice(start, step.min(records.num_rows() - start));
                let position_of = |column| columns.partition_point(|other| *other < column);
                (scan.sink)(self.encodings.batch(&slice, rows as u64 + 1, scan.requests, position_of)?)?;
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
