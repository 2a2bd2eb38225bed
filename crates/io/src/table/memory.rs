//! A library user's own columns as a table.

use super::scan::{Feeder, Scan, Schema, Table};
use crate::parse::Cell;
use roundel_core::error::{Error, Result};
use roundel_core::text::quoted;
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
        let mut feeder = Feeder::new(scan);
        for row in 0..self.schema.rows.unwrap_or(0) {
            let cell = |column: usize| match &self.columns[column] {
                Column::Numbers(numbers) => Ok(Cell::Number(numbers[row as usize])),
                Column::Texts(texts) => Ok(Cell::Text(texts[row as usize].as_str().into())),
            };
            if !feeder.row(row + 1, cell)? {
                break;
            }
        }
        feeder.finish()
    }
}
