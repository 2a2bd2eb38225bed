//! Cuts a JSON text of any length into its records, without parsing them.

use crate::parse::well_known::MAX_NESTING;
use crate::source::{damaged, read_more};
use roundel_core::error::{Error, Result};
use std::io::Read;

const MAX_RECORD_BYTES: usize = 32 << 20;
/// Members under which web services wrap their rows.
const WRAPPERS: [&[u8]; 5] = [b"\"data\"", b"\"records\"", b"\"results\"", b"\"rows\"", b"\"items\""];

#[derive(Clone, Copy)]
enum Within {
    Top,
    Array { is_first: bool, is_wrapped: bool },
}

pub struct JsonStream<'a> {
    reader: Box<dyn Read + Send + 'a>,
    buffer: Vec<u8>,
    at: usize,
    within: Within,
    is_line_delimited: bool,
    /// The members of the object around the records, as far as they have been read.
    pub envelope: Vec<u8>,
    pub records: u64,
}

impl<'a> JsonStream<'a> {
    pub fn new(reader: Box<dyn Read + Send + 'a>, is_line_delimited: bool) -> Self {
        Self {
            reader,
            buffer: Vec::new(),
            at: 0,
            within: Within::Top,
            is_line_delimited,
            envelope: Vec::new(),
            records: 0,
        }
    }

    /// Appends the next record, and says whether there was one.
    pub fn next_into(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let start = out.len();
        let found = self.advance(out).map_err(|error| error.at(format!("record {}", self.records + 1)))?;
        if ["NaN", "Infinity"].iter().any(|word| memchr::memmem::find(&out[start..], word.as_bytes()).is_some()) {
            let record = out.split_off(start);
            out.extend(with_nulls(&record));
        }
        self.records += u64::from(found);
        Ok(found)
    }

    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        loop {
            match (self.within, self.peek()?) {
                (Within::Top, None) => return Ok(false),
                (Within::Top, Some(b'[')) if !self.is_line_delimited => self.enter_array(false),
                (Within::Top, Some(b'{')) => {
                    self.at += 1;
                    self.envelope = b"{".to_vec();
                    if self.members(true)? {
                        out.append(&mut self.envelope);
                        out.push(b'}');
                        return Ok(true);
                    }
                }
                (Within::Top, _) => return self.value(out).map(|()| true),
                (Within::Array { is_wrapped, .. }, Some(b']')) => {
                    (self.at, self.within) = (self.at + 1, Within::Top);
                    if is_wrapped {
                        self.members(false)?;
                    }
                }
                (Within::Array { is_first, is_wrapped }, _) => {
                    if !is_first {
                        self.expect(b',')?;
                    }
                    self.within = Within::Array { is_first: false, is_wrapped };
                    return self.value(out).map(|()| true);
                }
            }
        }
    }

    fn enter_array(&mut self, is_wrapped: bool) {
        (self.at, self.within) = (self.at + 1, Within::Array { is_first: true, is_wrapped });
    }

    /// Reads members into the envelope, to the object's end (`true`) or up to an array of records (`false`).
    fn members(&mut self, is_at_start: bool) -> Result<bool> {
        let mut is_first = is_at_start;
        while self.peek()? != Some(b'}') {
            if !std::mem::take(&mut is_first) {
                self.expect(b',')?;
            }
            let mut member = Vec::new();
            self.value(&mut member)?;
            self.expect(b':')?;
            let is_wrapper = member == b"\"features\"" || WRAPPERS.contains(&&member[..]);
            if is_wrapper && is_at_start && !self.is_line_delimited && self.peek()? == Some(b'[') {
                self.enter_array(true);
                return Ok(false);
            }
            member.push(b':');
            self.value(&mut member)?;
            self.envelope.extend((self.envelope.len() > 1).then_some(b','));
            self.envelope.append(&mut member);
            check_length(self.envelope.len())?;
        }
        self.at += 1;
        Ok(true)
    }

    fn refill(&mut self) -> Result<bool> {
        if self.at == self.buffer.len() {
            self.buffer.clear();
            self.at = 0;
            read_more(&mut self.reader, &mut self.buffer, 1 << 16)?;
        }
        Ok(self.at < self.buffer.len())
    }

    /// The next byte that is not space or the record separator of RFC 8142.
    fn peek(&mut self) -> Result<Option<u8>> {
        while self.refill()? {
            match self.buffer[self.at] {
                b' ' | b'\t' | b'\r' | b'\n' | 0x1e => self.at += 1,
                byte => return Ok(Some(byte)),
            }
        }
        Ok(None)
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.peek()? != Some(byte) {
            return Err(damaged(format!("the JSON lacks a {:?}", byte as char)));
        }
        self.at += 1;
        Ok(())
    }

    fn value(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let first = self
            .peek()?
            .filter(|byte| !b",:]}".contains(byte))
            .ok_or_else(|| damaged("the JSON lacks a value, or has a comma too many"))?;
        let is_bare = !b"{[\"".contains(&first);
        let (start, mut depth, mut in_string, mut escaped) = (out.len(), 0usize, false, false);
        while self.refill()? {
            let rest = &self.buffer[self.at..];
            let last = rest.iter().position(|&byte| {
                match byte {
                    _ if is_bare => return b",]} \t\r\n".contains(&byte),
                    _ if in_string => (in_string, escaped) = (escaped || byte != b'"', !escaped && byte == b'\\'),
                    b'"' => in_string = true,
                    b'{' | b'[' => depth += 1,
                    b'}' | b']' => depth -= 1,
                    _ => {}
                }
                depth == 0 && !in_string || depth > MAX_NESTING
            });
            let length = last.map_or(rest.len(), |last| last + usize::from(!is_bare));
            out.extend_from_slice(&rest[..length]);
            self.at += length;
            check_length(out.len() - start)?;
            if depth > MAX_NESTING {
                return Err(Error::data(format!("nested more than {MAX_NESTING} deep; flatten the records")));
            } else if last.is_some() {
                return Ok(());
            }
        }
        Err(damaged("the JSON ends early"))
    }
}

/// Python writes NaN and Infinity, which JSON does not have, for missing numbers.
fn with_nulls(mut rest: &[u8]) -> Vec<u8> {
    let (mut out, mut in_string) = (Vec::new(), false);
    while let Some(&byte) = rest.first() {
        let word =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| !in_string && rest.starts_with(word.as_bytes()));
        let length = word.map_or(1 + usize::from(byte == b'\\'), str::len).min(rest.len());
        out.extend(if word.is_some() { b"null" } else { &rest[..length] });
        (in_string, rest) = (in_string ^ (byte == b'"'), &rest[length..]);
    }
    out
}

fn check_length(bytes: usize) -> Result<()> {
    if bytes > MAX_RECORD_BYTES { Err(Error::data("longer than 32 MB; simplify or split it")) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn records(text: &[u8]) -> Result<Vec<Value>> {
        let mut stream = JsonStream::new(Box::new(text), false);
        let (mut found, mut record) = (Vec::new(), Vec::new());
        while stream.next_into(&mut record)? {
            found.push(serde_json::from_slice(&std::mem::take(&mut record)).unwrap());
        }
        Ok(found)
    }

    #[test]
    fn pythons_nan_is_a_missing_number_outside_strings() {
        assert_eq!(records(br#"[{"a\"NaN": NaN, "b": -Infinity}]"#).unwrap(), [json!({"a\"NaN": null, "b": null})]);
    }

    #[test]
    fn records_are_those_that_serde_json_finds_and_every_cut_is_refused() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..30 {
            let mut text =
                || (0..rng.usize(0..6)).map(|_| ['"', '\\', '[', '}', ',', 'é'][rng.usize(..6)]).collect::<String>();
            let features: Vec<Value> = (0..4).map(|n| json!({text(): [n, {"features": text()}], "b": null})).collect();
            let whole = json!({"bbox": [1, 2, 3, 4], "name": text(), "features": features, "after": 1.5}).to_string();
            assert_eq!(records(whole.as_bytes()).unwrap(), features);
            assert!((1..whole.len()).all(|cut| records(&whole.as_bytes()[..cut]).is_err()));
        }
    }
}
