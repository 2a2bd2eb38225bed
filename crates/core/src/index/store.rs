//! What the rows' ids lead to.

use super::cells::CellSums;
use super::sum::Sum;
use crate::rows::{Extras, Lines, Place, Row};

#[derive(Debug, Default)]
pub struct Store {
    pub extras: Extras,
    /// Where each row stands for a cell.
    pub cells: Option<CellSums>,
    pub origins: Vec<Origin>,
}

/// Where a chunk of rows was read.
#[derive(Debug)]
pub struct Origin {
    pub first_id: u32,
    pub part: usize,
    pub lines: Lines,
}

impl Store {
    /// Whether rows can be summed and weighed without their ids.
    pub fn is_plain(&self) -> bool {
        self.cells.is_none() && self.extras.is_plain()
    }

    #[inline(always)]
    pub fn add(&self, sum: &mut Sum, rows: &[Row]) {
        match &self.cells {
            Some(cells) => rows.iter().filter_map(|row| cells.of(row)).for_each(|cell| sum.add(cell)),
            None => sum.add_rows(rows, &self.extras),
        }
    }

    pub fn sum_of(&self, row: &Row) -> Sum {
        let mut sum = Sum::default();
        self.add(&mut sum, std::slice::from_ref(row));
        sum
    }

    #[inline]
    pub fn weight(&self, row: &Row) -> f64 {
        if self.cells.is_some() { row.value.abs() } else { self.extras.weight(row) }
    }

    pub fn place(&self, id: u32) -> Place {
        let origin = &self.origins[self.origins.partition_point(|origin| origin.first_id <= id) - 1];
        Place { part: origin.part, line: origin.lines.get((id - origin.first_id) as usize) }
    }
}
