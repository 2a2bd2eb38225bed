//! A table after both passes: its index, and the way back to its files.

use super::bound_table::{BoundTable, LoadOptions};
use super::report::{Cause, Report};
use super::row_cache::{RowCache, SecondPass};
use crate::columns::FileSet;
use crate::source::free_bytes;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Limit;
use roundel_core::index::{Arrangement, CellGrid, Index, PointSet, matrix};
use roundel_core::option::{FILTER, MATRIX};
use roundel_core::select::{BrushColumn, BrushColumns};
use roundel_core::text::counted;
use std::sync::Arc;

/// A row of a matrix's panel, and its share of the branches.
const MATRIX_BYTES_PER_ROW: u64 = 48;

#[derive(Clone)]
pub struct LoadedRows {
    pub table: Arc<BoundTable>,
    pub index: Arc<Index>,
    /// The rows that the projection has no place for.
    pub unplaced: Report,
}

/// A table between its two passes.
pub struct PendingRows<'a> {
    pub table: Arc<BoundTable>,
    pub arrangement: Arc<Arrangement>,
    pub rows: RowCache,
    pub options: LoadOptions<'a>,
}

impl PendingRows<'_> {
    /// The rows must have been kept.
    pub fn ordered(self) -> Result<LoadedRows> {
        let found = self.rows.whole(&self.table.reader(self.options), &self.arrangement)?;
        LoadedRows::new(self.table, self.arrangement, found)
    }

    /// With the sums of cells in place of rows.
    pub fn summed(&self, grid: CellGrid) -> Result<LoadedRows> {
        let found = self.rows.summed(&self.table.reader(self.options), &self.arrangement, grid)?;
        LoadedRows::new(self.table.clone(), self.arrangement.clone(), found)
    }
}

impl LoadedRows {
    /// Fails if the projection has a place for no row.
    fn new(table: Arc<BoundTable>, arrangement: Arc<Arrangement>, found: SecondPass) -> Result<Self> {
        let SecondPass { sets, unplaced, times, brushed } = found;
        let limit = Limit::of(&arrangement.projector);
        if sets.is_empty() && unplaced.count(Cause::Unprojected(limit)) > 0 {
            return Err(Error::data(format!("no row is usable: all are {limit}")).at(&table.table.files.name));
        }
        let mut columns = Vec::new();
        for ((source, _), numbers) in table.binding.brushed.iter().zip(brushed) {
            columns.push(BrushColumn::new(source.name.clone(), source.request.is_clock_only(), source.is_log, numbers));
        }
        let brushes = BrushColumns::new(table.timeline.clone(), times, columns);
        check_room_for_matrix(&sets, arrangement.matrix_side)?;
        Ok(Self { index: Arc::new(Index::new(arrangement, sets, brushes)), table, unplaced })
    }

    pub fn files(&self) -> &FileSet {
        &self.table.table.files
    }
}

fn check_room_for_matrix(sets: &[PointSet], side: usize) -> Result<()> {
    let panels = matrix::pairs(side).len() as u64;
    let rows: u64 = sets.iter().map(|set| set.tree.rows().len() as u64).sum();
    if panels == 0 || rows * panels * MATRIX_BYTES_PER_ROW <= free_bytes() {
        return Ok(());
    }
    let (rows, panels) = (counted(rows, "row"), counted(panels, "panel"));
    let fix = format!("take fewer columns, or {FILTER} the rows");
    Err(Error::data(format!("{MATRIX}: {rows} in {panels} do not fit in this machine's memory; {fix}")))
}
