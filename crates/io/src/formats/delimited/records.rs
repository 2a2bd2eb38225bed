//! Splits delimited text into records and fields.
//!
//! A quote opens only at the start of a field, so `5" nail` and `12°30'15"` are plain text. Numbers are read
//! in the same pass that finds their end, which is why the csv crate serves only to check this module.

use crate::parse::{Cell, plain};
use crate::table::{Batch, ColumnData, ColumnRequest};
use roundel_core::error::{Error, Result};
use std::borrow::Cow;

pub struct Dialect {
    pub delimiter: u8,
    /// The byte that lines are counted by.
    pub newline: u8,
    pub width: usize,
    /// The width without the header's trailing separators.
    pub least_width: usize,
}

/// The quote that closes a field whose text starts at `from`.
fn closing_quote(text: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let at = from + memchr::memchr(b'"', &text[from..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        from = at + 2;
    }
}

/// The byte after the last line end that is outside quotes.
pub fn last_record_end(text: &[u8], delimiter: u8) -> Option<usize> {
    let (mut outside, mut end) = (0, None);
    loop {
        let opens = |at: &usize| *at == 0 || [delimiter, b'\n', b'\r'].contains(&text[at - 1]);
        let opening = memchr::memchr_iter(b'"', &text[outside..]).map(|at| outside + at).find(opens);
        let stretch = &text[outside..opening.unwrap_or(text.len())];
        end = memchr::memrchr2(b'\n', b'\r', stretch).map(|at| outside + at + 1).or(end);
        match opening.and_then(|at| closing_quote(text, at + 1)) {
            Some(closing) => outside = closing + 1,
            None => return end,
        }
    }
}

impl Dialect {
    pub fn parse(&self, text: &[u8], mut line: u64, expected_rows: usize, requests: &[ColumnRequest]) -> Result<Batch> {
        let mut batch = Batch::new(requests, expected_rows.min(text.len() / self.width));
        let mut slots = vec![Vec::new(); self.width];
        requests.iter().enumerate().for_each(|(slot, request)| slots[request.column].push(slot));
        let mut at = 0;
        while let Some(&byte) = text.get(at) {
            if matches!(byte, b'\n' | b'\r') {
                line += u64::from(byte == self.newline);
                at += 1;
                continue;
            }
            let first_line = line;
            let (mut fields, mut reach) = (0, 0);
            loop {
                let slots = slots.get(fields).map_or(&[][..], Vec::as_slice);
                fields += 1;
                let quick =
                    if let [slot] = *slots { self.plain_number(&text[at..], &mut batch.columns[slot]) } else { None };
                if let Some(length) = quick {
                    (at, reach) = (at + length, fields);
                } else {
                    let field = self.field(text, &mut at, &mut line)?;
                    reach = if field.trim_ascii().is_empty() { reach } else { fields };
                    slots.iter().for_each(|slot| self.push(&mut batch, *slot, &field, first_line));
                }
                if text.get(at) != Some(&self.delimiter) {
                    break;
                }
                at += 1;
            }
            if reach == 0 || fields < self.least_width || reach > self.width {
                batch.ragged.extend((reach > 0).then_some(first_line));
                batch.columns.iter_mut().for_each(|cells| cells.truncate(batch.lines.len()));
            } else {
                slots.iter().skip(fields).flatten().for_each(|slot| batch.columns[*slot].push(Cell::Missing));
                batch.lines.push(first_line);
            }
        }
        Ok(batch)
    }

    #[inline]
    fn ends_field(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    /// Takes a field that is nothing but a plain number, and gives its length.
    #[inline]
    fn plain_number(&self, text: &[u8], cells: &mut ColumnData) -> Option<usize> {
        if !cells.read_as.takes_plain_numbers() {
            return None;
        }
        let (number, length, is_proof) = plain::leading(text)?;
        text.get(length).is_none_or(|byte| self.ends_field(*byte)).then(|| {
            cells.numbers.push(number);
            cells.evidence.count(is_proof);
            length
        })
    }

    /// Adds a field, already unquoted, to one of the batch's columns.
    pub fn push(&self, batch: &mut Batch, slot: usize, field: &[u8], line: u64) {
        let cells = &mut batch.columns[slot];
        if !field.iter().any(|byte| self.ends_field(*byte)) && self.plain_number(field, cells).is_some() {
            return;
        }
        let text = std::str::from_utf8(field).map(Cow::from).unwrap_or_else(|_| {
            cells.miscoded.push(line);
            encoding_rs::WINDOWS_1252.decode_without_bom_handling(field).0
        });
        cells.push(Cell::Text(text));
    }

    /// The field at `at`, unquoted. Leaves `at` on the byte after it.
    fn field<'a>(&self, text: &'a [u8], at: &mut usize, line: &mut u64) -> Result<Cow<'a, [u8]>> {
        let end_from = |from: usize| from + text[from..].iter().take_while(|byte| !self.ends_field(**byte)).count();
        let start = *at;
        if text.get(start) != Some(&b'"') {
            *at = end_from(start);
            return Ok(text[start..*at].into());
        }
        let first_line = *line;
        let unclosed = || {
            Error::data(format!(
                "line {first_line}: a quote is never closed; close or double it, or export the file again"
            ))
        };
        let closing = closing_quote(text, start + 1).ok_or_else(unclosed)?;
        let inner = &text[start + 1..closing];
        *line += inner.iter().filter(|byte| **byte == self.newline).count() as u64;
        *at = end_from(closing + 1);
        let tail = &text[closing + 1..*at];
        if *line > first_line && !tail.trim_ascii().is_empty() {
            // A stray quote has swallowed the rows up to the next one.
            return Err(unclosed());
        }
        Ok(if tail.is_empty() { undoubled(inner) } else { [&undoubled(inner), tail].concat().into() })
    }
}

/// What stood between a field's quotes, with one quote for each two.
pub fn undoubled(inner: &[u8]) -> Cow<'_, [u8]> {
    if !inner.contains(&b'"') {
        return inner.into();
    }
    let mut quotes = 0;
    let is_kept = |byte: &u8| {
        quotes += usize::from(*byte == b'"');
        *byte != b'"' || quotes % 2 == 0
    };
    inner.iter().copied().filter(is_kept).collect()
}
