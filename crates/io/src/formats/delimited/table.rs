//! CSV and its kin: finds the dialect, then has every core parse blocks of the text.

use super::cutter::{Block, Cutter, MAX_RECORD_BYTES, too_long};
use super::records::Dialect;
use super::regular;
use crate::formats::header;
use crate::source::{Charset, HEAD_BYTES, Pieces, Source, read_more};
use crate::table::{MAX_COLUMNS, Opening, Scan, Schema, Table, check_width};
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::option::SKIP_ROWS;
use roundel_core::progress::Progress;

const BLOCK_BYTES: usize = 1 << 17;

pub struct Delimited {
    source: Source,
    encoding: Charset,
    dialect: Dialect,
    /// Where the first data row starts in the decoded text, and its line.
    start_byte: usize,
    start_line: u64,
    block_bytes: usize,
    schema: Schema,
}

impl Delimited {
    pub fn open(source: Source, encoding: Charset, opening: &Opening, wanted: &[String]) -> Result<Self> {
        let progress = Progress::default();
        let mut reader = source.text(encoding, &progress)?;
        let mut head = Vec::new();
        let lines_wanted = opening.skip_rows.unwrap_or(0).saturating_add(3);
        let mut ended = false;
        while !ended
            && memchr::memchr2_iter(b'\n', b'\r', &head).count() / 2 < lines_wanted
            && head.len() <= MAX_RECORD_BYTES
        {
            let more = head.len().clamp(HEAD_BYTES, MAX_RECORD_BYTES / 4);
            ended = read_more(&mut reader, &mut head, more)?;
        }
        if !ended {
            head.truncate(memchr::memrchr2(b'\n', b'\r', &head).ok_or_else(|| too_long(1))? + 1);
        }
        let newline = if memchr::memchr(b'\n', &head).is_none() { b'\r' } else { b'\n' };
        let line_starts = || [0].into_iter().chain(memchr::memchr_iter(newline, &head).map(|at| at + 1));
        let mut offset = line_starts().nth(opening.skip_rows.unwrap_or(0)).unwrap_or(head.len());
        let mut delimiter = opening.delimiter.map(|c| c as u8);
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', stated, b'\r' | b'\n', ..] = head[offset..] {
            (delimiter, offset) = (delimiter.or(Some(stated)), offset + 6);
        }
        let delimiter = delimiter.unwrap_or_else(|| guess_delimiter(&head[offset..]));
        let (rows, ends) = first_records(&head[offset..], delimiter);
        rows.iter().try_for_each(|row| check_width(row.len()))?;
        let header = header::find(&rows, opening.skip_rows.is_some(), wanted).ok_or_else(|| {
            Error::data(format!("there are no rows; check that the export finished, and any {SKIP_ROWS}"))
        })?;
        let start_of = |row: usize| {
            let after = offset + row.checked_sub(1).map_or(0, |before| ends[before]);
            let at = after + head[after..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            (at, memchr::memchr_iter(newline, &head[..at]).count() as u64 + 1)
        };
        let width = header.names.len();
        let least_width = header::reach(&rows[header.row]);
        let mut schema = Schema::new(if delimiter == b'\t' { "TSV" } else { "CSV" }, header.names.iter().cloned())?;
        schema.has_lines = true;
        schema.notes = header.notes(start_of(header.row).1, opening.skip_rows.is_some());
        schema.details = vec![("encoding", encoding.name()), ("delimiter", format!("{:?}", delimiter as char))];
        let (start_byte, start_line) = start_of(header.row + usize::from(header.is_present));
        let dialect = Dialect { delimiter, newline, width, least_width };
        Ok(Self { source, encoding, dialect, start_byte, start_line, block_bytes: BLOCK_BYTES, schema })
    }
}

/// The first records, and the byte at which each ends.
fn first_records(text: &[u8], delimiter: u8) -> (Vec<Vec<String>>, Vec<usize>) {
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text);
    let mut record = csv::ByteRecord::new();
    let (mut rows, mut ends) = (Vec::new(), Vec::new());
    while rows.len() < 200 && reader.read_byte_record(&mut record).unwrap_or(false) {
        rows.push(
            record.iter().take(MAX_COLUMNS + 1).map(|field| String::from_utf8_lossy(field).into_owned()).collect(),
        );
        ends.push(reader.position().byte() as usize);
        if record.len() > MAX_COLUMNS {
            break;
        }
    }
    (rows, ends)
}

/// The delimiter that gives the most rows the same number of fields.
fn guess_delimiter(text: &[u8]) -> u8 {
    let score = |delimiter: &u8| {
        let mut widths: Vec<usize> = first_records(text, *delimiter).0.iter().map(Vec::len).collect();
        widths.sort_unstable();
        let agreed =
            widths.chunk_by(|a, b| a == b).map(|run| (run.len(), run[0])).filter(|(_, width)| *width > 1).max();
        // Any other mark is likelier than a comma to be there on purpose.
        agreed.filter(|(rows, _)| rows * 4 >= widths.len()).map(|(rows, width)| (rows, *delimiter != b',', width))
    };
    [b'|', b';', b'\t', b','].into_iter().max_by_key(score).unwrap_or(b',')
}

impl Table for Delimited {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let pieces = Pieces::new(&self.source, self.encoding, self.start_byte as u64, scan.progress)?;
        let block_bytes = if scan.max_rows.is_some() { self.block_bytes.min(1 << 15) } else { self.block_bytes };
        let cutter = Cutter::new(pieces, &self.dialect, block_bytes, self.start_line);
        let parse = |Block { text, first_line, lines }: Block| {
            let batch = regular::parse(&self.dialect, text, first_line, lines, scan.requests)
                .map_or_else(|| self.dialect.parse(text, first_line, lines + 1, scan.requests), Ok)?;
            let rows = batch.lines.len() + batch.ragged.len();
            (scan.sink)(batch).map(|()| rows)
        };
        let Some(max_rows) = scan.max_rows else {
            let cores = (0..rayon::current_num_threads()).into_par_iter();
            return cores.try_for_each(|_| cutter.work(|block| parse(block).map(|_| true)));
        };
        let mut rows = 0;
        cutter.work(|block| {
            rows += parse(block)?;
            Ok(rows < max_rows)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{ColumnRequest, Opening, ReadAs};
    use std::sync::Mutex;

    #[test]
    fn the_parallel_reader_equals_the_csv_crate_wherever_blocks_are_cut() {
        let mut rng = fastrand::Rng::with_seed(4);
        let long = format!("\"{}\"", "a long, long\nremark ".repeat(300));
        let fields = [
            "",
            &long,
            "a",
            "1.5",
            "\"x,y\"",
            "\"two\nlines\"",
            "\"\"\"\"",
            "5\" nail",
            "\"\r\n,\"\"\n\"",
            "é",
            "\"\"",
        ];
        for round in 0..200 {
            let end = ["\n", "\r\n", "\r", "\n\n"][round % 4];
            let mut row = || [(); 3].map(|()| fields[rng.usize(..fields.len())]).join(",") + ",z" + end;
            let text = format!("a,b,c,d{end}{}", (0..40).map(|_| row()).collect::<String>());
            let expected: Vec<Vec<String>> = (csv::Reader::from_reader(text.as_bytes()).records())
                .map(|record| record.unwrap().iter().map(str::to_owned).collect())
                .collect();
            // A file is read at several places at once, and anything else as a stream.
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, [["", "\u{feff}"][round % 2], &text].concat()).unwrap();
            let source = if round % 3 == 0 {
                Source::built_in(text.leak().as_bytes())
            } else {
                Source::at(file.path()).unwrap()
            };
            let mut table = Delimited::open(source, Charset::UTF_8, &Opening::default(), &[]).unwrap();
            table.block_bytes = if round < 20 { 1 + round } else { round * round / 4 };
            let requests = [0, 1, 2, 3].map(|column| ColumnRequest { column, read_as: ReadAs::AsIs });
            let batches = Mutex::new(Vec::new());
            let sink = |batch| {
                batches.lock().unwrap().push(batch);
                Ok(())
            };
            let progress = Progress::default();
            table
                .scan(&Scan {
                    requests: &requests,
                    max_rows: None,
                    group_test: &|_, _| true,
                    progress: &progress,
                    sink: &sink,
                })
                .unwrap();
            let mut found: Vec<Vec<String>> = (batches.into_inner().unwrap().iter())
                .flat_map(|b| {
                    (0..b.lines.len()).map(|row| b.columns.iter().map(|c| c.as_is[row].text().into()).collect())
                })
                .collect();
            let mut expected = expected;
            found.sort();
            expected.sort();
            assert_eq!(found, expected);
        }
    }
}
