//! Cuts delimited text into blocks of whole records.
//!
//! Whether a line end is within quotes depends on all that came before. So the cores read their pieces side by side,
//! and take turns only to find the last record's end and to hand on what follows it.

use super::records::{Dialect, last_record_end};
use crate::source::Pieces;
use roundel_core::error::{Error, Result};
use std::mem::take;
use std::sync::{Condvar, Mutex};

pub const MAX_RECORD_BYTES: usize = 32 << 20;
/// Left free before a piece, for the start of the record that runs into it.
const FRONT_BYTES: usize = 1 << 12;

pub fn too_long(line: u64) -> Error {
    Error::data(format!("line {line}: a record is longer than 32 MB; look for a quote that is never closed"))
}

/// Whole records, for one core to parse.
pub struct Block<'a> {
    pub text: &'a [u8],
    pub first_line: u64,
    pub lines: usize,
}

pub struct Cutter<'a> {
    pieces: Pieces<'a>,
    dialect: &'a Dialect,
    piece_bytes: usize,
    turn: Mutex<Turn>,
    passed: Condvar,
}

/// What each piece hands to the next.
#[derive(Default)]
struct Turn {
    /// That of the piece whose turn it is.
    number: u64,
    /// The text after the last block, and the line that it starts on.
    rest: Vec<u8>,
    line: u64,
    /// How much of the rest is known to hold no record's end.
    searched: usize,
    has_ended: bool,
}

impl<'a> Cutter<'a> {
    pub fn new(pieces: Pieces<'a>, dialect: &'a Dialect, piece_bytes: usize, first_line: u64) -> Self {
        let turn = Mutex::new(Turn { line: first_line, ..Turn::default() });
        Self { pieces, dialect, piece_bytes, turn, passed: Condvar::new() }
    }

    /// Parses blocks until the text ends, or until `parse` wants no more on some core. Any number of cores may join in.
    pub fn work(&self, mut parse: impl FnMut(Block) -> Result<bool>) -> Result<()> {
        let mut room = Vec::new();
        let mut wants_more = Ok(true);
        while matches!(wants_more, Ok(true)) {
            wants_more = self.next(&mut room).and_then(|block| block.map_or(Ok(false), &mut parse));
        }
        self.turn.lock().expect("no holder panics").has_ended = true;
        wants_more.map(drop)
    }

    fn next<'r>(&self, room: &'r mut Vec<u8>) -> Result<Option<Block<'r>>> {
        loop {
            room.resize(FRONT_BYTES + self.piece_bytes, 0);
            let (number, filled) = self.pieces.read(&mut room[FRONT_BYTES..]);
            let turn = self.turn.lock().expect("no holder panics");
            let mut turn = self.passed.wait_while(turn, |turn| turn.number < number).expect("no holder panics");
            turn.number += 1;
            self.passed.notify_all();
            if turn.has_ended {
                return Ok(None);
            }
            let span = filled.and_then(|filled| self.cut(&mut turn, room, filled));
            let span = span.inspect_err(|_| turn.has_ended = true)?;
            if !span.is_empty() {
                let text = &room[span];
                let (first_line, lines) = (turn.line, memchr::memchr_iter(self.dialect.newline, text).count());
                turn.line += lines as u64;
                return Ok(Some(Block { text, first_line, lines }));
            }
        }
    }

    /// Puts the rest before the piece that is in the room, and gives where the whole records lie there.
    fn cut(&self, turn: &mut Turn, room: &mut Vec<u8>, filled: usize) -> Result<std::ops::Range<usize>> {
        turn.has_ended = filled < self.piece_bytes;
        room.truncate(FRONT_BYTES + filled);
        let start = if let Some(start) = FRONT_BYTES.checked_sub(turn.rest.len()) {
            room[start..FRONT_BYTES].copy_from_slice(&turn.rest);
            start
        } else {
            turn.rest.extend_from_slice(&room[FRONT_BYTES..]);
            // To search a long record after every piece would take quadratic time.
            if turn.rest.len() <= MAX_RECORD_BYTES.min(2 * turn.searched) && !turn.has_ended {
                return Ok(0..0);
            }
            *room = take(&mut turn.rest);
            0
        };
        let text = &room[start..];
        let end = if turn.has_ended { text.len() } else { last_record_end(text, self.dialect.delimiter).unwrap_or(0) };
        if text.len() - end > MAX_RECORD_BYTES {
            return Err(too_long(turn.line));
        }
        turn.rest.clear();
        turn.rest.extend_from_slice(&text[end..]);
        turn.searched = turn.rest.len();
        Ok(start..start + end)
    }
}
