//! The quick way through a block of delimited text with no quotes, whose every line is one full record.
//!
//! Vector instructions find where all fields end. Each wanted column is then read in a loop of its own, in which
//! no cell waits for the one before, and other columns are never looked at.

use super::records::Dialect;
use crate::input::batch::{Batch, ColumnRequest, Lines};
use crate::input::plain;
use wide::u8x16;

/// `None` if the block is not regular. `rows` is its number of lines.
pub fn parse(
    dialect: &Dialect,
    text: &[u8],
    first_line: u64,
    rows: usize,
    requests: &[ColumnRequest],
) -> Option<Batch> {
    if requests.is_empty()
        || dialect.newline != b'\n'
        || text.last() != Some(&b'\n')
        || memchr::memchr(b'"', text).is_some()
    {
        return None;
    }
    let (edges, width) = (field_edges(text, dialect.delimiter), dialect.width);
    let returns = memchr::memchr_iter(b'\r', text).count();
    let line_end: &[u8] = if returns == 0 { b"\n" } else { b"\r\n" };
    let records = || edges.windows(width + 1).step_by(width);
    let ends_line = |record: &[u32]| {
        let end = record[width] as usize;
        text[end - 1] == b'\n' && (returns == 0 || text[..end].ends_with(line_end))
    };
    if edges.len() - 1 != rows * width || returns != 0 && returns != rows || !records().all(ends_line) {
        return None;
    }
    let is_blank = |record: &[u32]| {
        let bytes = &text[record[0] as usize..record[width] as usize];
        bytes.iter().all(|byte| *byte == dialect.delimiter || byte.is_ascii_whitespace())
    };
    let mut batch = Batch::new(requests, rows);
    for (slot, request) in requests.iter().enumerate() {
        let separator_bytes = if request.column + 1 == width { line_end.len() } else { 1 };
        let field = |row: usize| {
            let at = row * width + request.column;
            edges[at] as usize..edges[at + 1] as usize - separator_bytes
        };
        let mut row = 0;
        while row < rows {
            if request.read_as.takes_plain_numbers() {
                let cells = &mut batch.columns[slot];
                cells.evidence.add(plain::extend(&mut cells.numbers, text, (row..rows).map(field)));
                row = cells.numbers.len();
            }
            if let Some(record) = edges.get(row * width..=(row + 1) * width) {
                if slot == 0 && is_blank(record) {
                    return None;
                }
                dialect.push(&mut batch, slot, &text[field(row)], first_line + row as u64);
                row += 1;
            }
        }
    }
    Some(Batch { lines: Lines::consecutive(first_line, rows), ..batch })
}

/// Zero, and the byte after each delimiter and line feed.
fn field_edges(text: &[u8], delimiter: u8) -> Vec<u32> {
    let (mut edges, (blocks, rest)) = (Vec::with_capacity(text.len() / 4 + 1), text.as_chunks::<64>());
    edges.push(0);
    for (start, block) in (1u32..).step_by(64).zip(blocks) {
        let mut bits = (0..).step_by(16).zip(block.as_chunks::<16>().0).fold(0u64, |bits, (shift, bytes): (u32, _)| {
            let bytes = u8x16::from(*bytes);
            let found = bytes.simd_eq(u8x16::splat(delimiter)) | bytes.simd_eq(u8x16::splat(b'\n'));
            bits | u64::from(found.to_bitmask()) << shift
        });
        edges.extend((0..bits.count_ones()).map(|_| {
            let edge = start + bits.trailing_zeros();
            bits &= bits - 1;
            edge
        }));
    }
    let after = 64 * blocks.len() as u32 + 1..;
    edges.extend(after.zip(rest).filter(|(_, byte)| [delimiter, b'\n'].contains(byte)).map(|(edge, _)| edge));
    edges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::batch::ReadAs;
    use crate::settings::Decimal;

    #[test]
    fn a_block_that_is_taken_reads_exactly_as_it_does_record_by_record() {
        let mut rng = fastrand::Rng::with_seed(9);
        let odd: [&[u8]; 16] = [
            b"", b" ", b"-", b".", b"5.", b".5", b"-.5", b"1.2.3", b"1-2", b"1e3", b"NA", b"caf\xe9", b"1/2", b"9:",
            b"-0", b"\xb1",
        ];
        let faults: [&[u8]; 6] = [b"\r", b"\n", b";", b"\"", b"\n;;\n", b"\n ;\t;\r\n"];
        let readings = [ReadAs::Degrees, ReadAs::Number(Decimal::Point), ReadAs::Number(Decimal::Comma), ReadAs::Text];
        let (dialect, mut taken) = (Dialect { delimiter: b';', newline: b'\n', width: 3, least_width: 3 }, 0);
        for round in 0..2000 {
            let mut text = Vec::new();
            for end in [";", ";", ["\n", "\r\n"][round % 2]].repeat(rng.usize(1..30)) {
                let mut digits = |most: usize| (0..rng.usize(1..most)).map(|_| rng.digit(10)).collect::<String>();
                let forms =
                    [digits(19), format!("-{}.{}", digits(5), digits(5)), format!("{}.{}", digits(10), digits(12))];
                text.extend(forms.get(rng.usize(..4)).map_or(odd[rng.usize(..odd.len())], |form| form.as_bytes()));
                text.extend(faults.get(rng.usize(..1000)).copied().unwrap_or_default());
                text.extend(end.bytes());
            }
            let requests: Vec<ColumnRequest> = (0..rng.usize(1..5))
                .map(|_| ColumnRequest { column: rng.usize(..3), read_as: readings[rng.usize(..4)].clone() })
                .collect();
            let rows = text.iter().filter(|byte| **byte == b'\n').count();
            let Some(quick) = parse(&dialect, &text, 7, rows, &requests) else { continue };
            let careful = dialect.parse(&text, 7, rows, &requests).unwrap();
            assert_eq!(format!("{quick:?}"), format!("{careful:?}"), "{}", text.escape_ascii());
            taken += 1;
        }
        assert!((1200..1900).contains(&taken), "{taken}");
    }
}
