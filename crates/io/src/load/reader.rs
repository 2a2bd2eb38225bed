//! Reads a table as chunks of usable rows.

use super::chunk_builder::ChunkBuilder;
use super::combinations::Combinations;
use super::read_log::ReadLog;
use crate::bind::Binding;
use crate::columns::{CachedBatches, InputTable};
use crate::table::{Batch, GroupTest};
use roundel_core::error::Result;
use roundel_core::progress::Progress;
use roundel_core::rows::Chunk;

pub struct Reader<'a> {
    pub table: &'a InputTable,
    pub binding: &'a Binding,
    pub combinations: &'a Combinations,
    pub group_test: &'a GroupTest<'a>,
    pub progress: &'a Progress,
}

impl Reader<'_> {
    /// Gives every chunk to `sink`, from any thread and in any order.
    pub fn read(&self, sink: impl Fn(Chunk, ReadLog) -> Result<()> + Sync) -> Result<()> {
        let group_test: &GroupTest = &|rows, span| self.binding.may_pass(span) && (self.group_test)(rows, span);
        self.table.scan(&self.binding.requests, group_test, self.progress, &|part, batch| {
            let (chunk, log) = self.chunk((part, batch))?;
            sink(chunk, log)
        })
    }

    /// The batches, if they are kept in memory and are quick to make chunks of.
    pub fn cached_batches(&self) -> Result<Option<CachedBatches>> {
        let cached = self.table.cached_batches(&self.binding.requests, self.progress)?;
        Ok(cached.filter(|_| self.binding.crs.is_none()))
    }

    pub fn chunk(&self, (part, batch): (usize, Batch)) -> Result<(Chunk, ReadLog)> {
        let mut builder = ChunkBuilder::new(self.binding, part, batch);
        builder.add_rows()?;
        if let Some(polygons) = &self.binding.polygons {
            builder.gather_rows(polygons);
        }
        builder.finish(self.combinations)
    }
}
