//! The usable rows of one batch.

use super::lines::{Lines, Place};
use super::row::{Extras, Row};

#[derive(Debug)]
pub struct Chunk {
    pub rows: Vec<Row>,
    pub extras: Extras,
    /// By a row's id, and NaN where a row is skipped. Empty without a time.
    pub times: Vec<f64>,
    /// Likewise for each brushed column, and NaN also where a row has no number.
    pub brushed: Vec<Vec<f64>>,
    pub part: usize,
    pub lines: Lines,
}

impl Chunk {
    pub fn place(&self, id: u32) -> Place {
        Place { part: self.part, line: self.lines.get(id as usize) }
    }
}
