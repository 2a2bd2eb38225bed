//! The quick way through a block of delimited text whose records are all full, and whose quotes are all in order.
//!
//! Vector instructions find where all fields end. Each wanted column is then read in a loop of its own, in which
//! no cell waits for the one before, and other columns are never looked at.

use super::field_edges::FieldEdges;
use super::records::{Dialect, undoubled};
use crate::parse::number::trimmed;
use crate::parse::plain::{self, Fields};
use crate::table::{Batch, ColumnRequest, ReadAs};
use roundel_core::rows::{FieldBytes, KnownFields, Lines};
use std::cell::OnceCell;
use std::ops::Range;

/// `None` if the block is not regular.
pub fn parse(
    dialect: &Dialect,
    text: &[u8],
    first_line: u64,
    line_count: usize,
    requests: &[ColumnRequest],
) -> Option<Batch> {
    if requests.is_empty() || dialect.newline != b'\n' || text.last() != Some(&b'\n') {
        return None;
    }
    let FieldEdges { edges, quoted_line_feeds, returns, has_quotes } = FieldEdges::of(text, dialect.delimiter)?;
    let rows = line_count - quoted_line_feeds;
    let (width, line_end_bytes) = (dialect.width, if returns == 0 { 1 } else { 2 });
    let records = || edges.windows(width + 1).step_by(width);
    let bytes_of = |record: &[u32]| &text[record[0] as usize..record[width] as usize];
    let ends_line = |row: usize| {
        let end = edges[row * width] as usize;
        text[end - 1] == b'\n' && (returns == 0 || text[..end].ends_with(b"\r\n"))
    };
    if edges.len() - 1 != rows * width || returns != 0 && returns != rows || !(1..rows + 1).all(ends_line) {
        return None;
    }
    let is_filler =
        |bytes: &[u8]| bytes.iter().all(|byte| [dialect.delimiter, b'"'].contains(byte) || byte.is_ascii_whitespace());
    let is_blank = |record: &[u32]| is_filler(bytes_of(record));
    let lines = match rows == line_count {
        true => Lines::consecutive(first_line, rows),
        false => lines_of(records().map(bytes_of), first_line),
    };
    let (mut batch, valid) = (Batch::new(requests, rows), OnceCell::new());
    for (slot, request) in requests.iter().enumerate() {
        let separator_bytes = if request.column + 1 == width { line_end_bytes } else { 1 };
        let field = |row: usize| {
            let at = row * width + request.column;
            let quoted = usize::from(has_quotes && text[edges[at] as usize] == b'"');
            edges[at] as usize + quoted..edges[at + 1] as usize - separator_bytes - quoted
        };
        // Says whether the record has anything in it.
        let push = |batch: &mut Batch, row: usize| {
            let spelling = &text[field(row)];
            dialect.push(batch, slot, &if has_quotes { undoubled(spelling) } else { spelling.into() }, lines.get(row));
            slot > 0 || !is_blank(&edges[row * width..=(row + 1) * width])
        };
        if request.read_as.takes_plain_numbers() {
            let (cells, edges) = (&mut batch.columns[slot], &edges[request.column..]);
            let fields = Fields { text, edges, columns: width, separator_bytes: separator_bytes as u8 };
            let mut numbers = std::mem::take(&mut cells.numbers);
            for row in plain::extend(&mut numbers, &mut cells.evidence, fields) {
                push(&mut batch, row).then_some(())?;
                numbers[row] = batch.columns[slot].numbers.pop()?;
            }
            batch.columns[slot].numbers = numbers;
            continue;
        }
        let mut known = KnownFields::default();
        for row in 0..rows {
            let (cells, Range { start, end }) = (&mut batch.columns[slot], field(row));
            // Names seldom repeat, and need no more than to be copied.
            if !known.has_room()
                && request.read_as == ReadAs::Text
                && let Some(name) = valid.get_or_init(|| str::from_utf8(text).ok()).map(|text| &text[start..end])
                && name.starts_with(char::is_alphanumeric)
                && !(has_quotes && name.contains('"'))
            {
                cells.texts.push(trimmed(name));
                continue;
            }
            let spelling = FieldBytes::leading(&text[start..], end - start);
            if !known.repeat(spelling, &mut cells.texts) {
                let miscoded = cells.miscoded.len();
                push(&mut batch, row).then_some(())?;
                // A blank cell may be all that a later record has.
                if request.read_as.can_repeat()
                    && (slot > 0 || !is_filler(&text[start..end]))
                    && batch.columns[slot].miscoded.len() == miscoded
                {
                    known.learn(spelling, &batch.columns[slot].texts);
                }
            }
        }
    }
    Some(Batch { lines, ..batch })
}

/// Of records that may run over several.
fn lines_of<'a>(records: impl Iterator<Item = &'a [u8]>, mut line: u64) -> Lines {
    let mut lines = Lines::default();
    for record in records {
        lines.push(line);
        line += memchr::memchr_iter(b'\n', record).count() as u64;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::Decimal;
    use crate::table::ColumnData;

    #[test]
    fn a_block_that_is_taken_reads_exactly_as_it_does_record_by_record() {
        let mut rng = fastrand::Rng::with_seed(9);
        let odd: [&[u8]; 16] = [
            b"", b" ", b"-", b".", b"5.", b".5", b"-.5", b"1.2.3", b"1-2", b"1e3", b"NA", b"caf\xe9", b"1/2", b"9:",
            b"-0", b"\xb1",
        ];
        let quoted: [&[u8]; 8] =
            [b"", b"12.5", b"1;2", b"\"\"", b"a\"\"b\"\"", b"two\nlines", b";\r\n;\"\";", b"-0.12345678901234567"];
        let faults: [&[u8]; 9] =
            [b"\r", b"\n", b";", b"\"", b"\n;;\n", b"\n ;\t;\r\n", b"\"\"", b"x", b"\n\"\";\"\";\"\"\n"];
        let readings = [ReadAs::Degrees, ReadAs::Number(Decimal::Point), ReadAs::Number(Decimal::Comma), ReadAs::Text];
        let (dialect, mut taken) = (Dialect { delimiter: b';', newline: b'\n', width: 3, least_width: 3 }, 0);
        for round in 0..4000 {
            let mut text = Vec::new();
            for end in
                [";", ";", ["\n", "\r\n"][round % 2]].repeat(if round % 100 == 99 { 700 } else { rng.usize(1..30) })
            {
                let mut digits = |most: usize| (0..rng.usize(1..most)).map(|_| rng.digit(10)).collect::<String>();
                let forms =
                    [digits(19), format!("-{}.{}", digits(5), digits(5)), format!("{}.{}", digits(10), digits(12))];
                match round % 4 > 1 && rng.usize(..4) == 0 {
                    true => text.extend([b"\"", quoted[rng.usize(..quoted.len())], b"\""].concat()),
                    false => text.extend(
                        forms
                            .get(rng.usize(..4))
                            .map_or(odd[rng.usize(..if round % 200 == 99 { 11 } else { 16 })], String::as_bytes),
                    ),
                }
                text.extend(
                    faults
                        .get(rng.usize(..if round % 100 == 99 { 100_000 } else { 1000 }))
                        .copied()
                        .unwrap_or_default(),
                );
                text.extend(end.bytes());
            }
            let requests: Vec<ColumnRequest> = (0..rng.usize(1..5))
                .map(|_| ColumnRequest { column: rng.usize(..3), read_as: readings[rng.usize(..4)].clone() })
                .collect();
            let rows = text.iter().filter(|byte| **byte == b'\n').count();
            let Some(quick) = parse(&dialect, &text, 7, rows, &requests) else { continue };
            let careful = dialect.parse(&text, 7, rows, &requests).unwrap();
            let spelled = |mut batch: Batch| {
                let texts =
                    |cells: &mut ColumnData| std::mem::take(&mut cells.texts).iter().map(str::to_owned).collect();
                let texts: Vec<Vec<String>> = batch.columns.iter_mut().map(texts).collect();
                format!("{batch:?} {texts:?}")
            };
            assert_eq!(spelled(quick), spelled(careful), "{}", text.escape_ascii());
            taken += 1;
        }
        assert!((2200..3800).contains(&taken), "{taken}");
    }
}
