//! Eurostat's first column, `A,THS,PT` under `freq,unit,geo\TIME_PERIOD`, as a column for each of its parts.

use super::batch::{Batch, ColumnData, ColumnRequest, ReadAs};
use super::scan::{Scan, Schema, Table, check_width};
use crate::parse::Cell;
use roundel_core::error::Result;

pub struct JoinedKeys {
    joined: Box<dyn Table>,
    /// The table's own columns, and then the parts.
    schema: Schema,
    own_columns: usize,
}

impl JoinedKeys {
    /// Any other table is given back as it is.
    pub fn split(joined: Box<dyn Table>) -> Result<Box<dyn Table>> {
        let own = &joined.schema().columns;
        let Some((names, _)) = own.first().and_then(|heading| heading.split_once('\\')) else { return Ok(joined) };
        let names: Vec<String> = names.split(',').map(|name| name.trim().to_owned()).collect();
        if names.len() < 2 || !names.iter().all(|name| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')) {
            return Ok(joined);
        }
        check_width(own.len() + names.len())?;
        let columns = Schema::new("", own.iter().cloned().chain(names))?.columns;
        let (schema, own_columns) = (Schema { columns, ..joined.schema().clone() }, own.len());
        Ok(Box::new(Self { joined, schema, own_columns }))
    }
}

impl Table for JoinedKeys {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let part_of = |request: &ColumnRequest| request.column.checked_sub(self.own_columns);
        let of_request = |request: &ColumnRequest| match part_of(request) {
            Some(_) => ColumnRequest { column: 0, read_as: ReadAs::Text },
            None => request.clone(),
        };
        let requests: Vec<ColumnRequest> = scan.requests.iter().map(of_request).collect();
        let sink = |mut batch: Batch| {
            for (request, cells) in scan.requests.iter().zip(&mut batch.columns) {
                let Some(part) = part_of(request) else { continue };
                let keys = std::mem::replace(cells, ColumnData::new(request.read_as.clone(), 0));
                keys.texts.iter().for_each(|key| cells.push(Cell::Text(key.split(',').nth(part).unwrap_or("").into())));
                cells.miscoded = keys.miscoded;
            }
            (scan.sink)(batch)
        };
        self.joined.scan(&Scan { requests: &requests, group_test: &|_, _| true, sink: &sink, ..*scan })
    }
}
