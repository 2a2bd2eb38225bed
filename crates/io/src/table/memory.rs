//! A library user's own columns as a table.

use super::batch::{Batch, ColumnData, ReadAs};
use super::scan::{BATCH_ROWS, Scan, Schema, Table};
use crate::parse::Cell;
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::rows::Lines;
use roundel_core::text::quoted;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Column {
    Numbers(Arc<[f64]>),
    Texts(Arc<[String]>),
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    fn fill(&self, rows: Range<usize>, cells: &mut ColumnData) {
        match (self, &cells.read_as) {
            (Self::Numbers(numbers), ReadAs::Number(_) | ReadAs::Degrees) => cells.numbers.extend(&numbers[rows]),
            (Self::Numbers(numbers), _) => numbers[rows].iter().for_each(|number| cells.push(Cell::Number(*number))),
            (Self::Texts(texts), _) => {
                cells.push_texts(texts[rows].iter().map(|text| (&text[..], Cell::Text(text.into()))))
            }
        }
    }
}

pub struct MemoryTable {
    columns: Vec<Column>,
    schema: Schema,
}

impl MemoryTable {
    pub fn new(named: Vec<(String, Column)>) -> Result<Self> {
        let rows = named.first().map_or(0, |(_, column)| column.len());
        if let Some((name, column)) = named.iter().find(|(_, column)| column.len() != rows) {
            return Err(Error::usage(format!(
                "column {} has {} entries for {rows} points; give one each",
                quoted(name),
                column.len()
            )));
        }
        let (names, columns): (Vec<_>, _) = named.into_iter().unzip();
        Ok(Self { columns, schema: Schema { rows: Some(rows as u64), ..Schema::new("slices", names)? } })
    }
}

impl Table for MemoryTable {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let count = self.columns.first().map_or(0, Column::len).min(scan.max_rows.unwrap_or(usize::MAX));
        let send = |index: usize| {
            let rows = index * BATCH_ROWS..count.min((index + 1) * BATCH_ROWS);
            let mut batch = Batch::new(scan.requests, rows.len());
            batch.lines = Lines::consecutive(rows.start as u64 + 1, rows.len());
            for (request, cells) in scan.requests.iter().zip(&mut batch.columns) {
                self.columns[request.column].fill(rows.clone(), cells);
            }
            (scan.sink)(batch)
        };
        let mut batches = 0..count.div_ceil(BATCH_ROWS);
        if scan.max_rows.is_some() { batches.try_for_each(send) } else { batches.into_par_iter().try_for_each(send) }
    }
}
