//! A table after both passes: its index, and the way back to its files.

use super::bound_table::BoundTable;
use super::load_options::LoadOptions;
use super::memory::{check_room_for_matrix, check_room_to_sort};
use super::report::{Cause, Report};
use super::row_cache::RowCache;
use super::second_pass::{Found, SecondPass};
use crate::columns::FileSet;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Limit;
use roundel_core::index::{Arrangement, CellGrid, Index};
use roundel_core::select::{BrushColumn, BrushColumns};
use std::sync::Arc;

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
    /// The rows must have been kept, or the sums of their regions.
    pub fn ordered(self) -> Result<LoadedRows> {
        if let Some(places) = &self.rows.place_sums {
            let found = second_pass(&self.table, &self.arrangement, self.options).of_places(places);
            return LoadedRows::new(self.table, self.arrangement, found);
        }
        if self.options.has_order {
            // The survey counted on sharing them.
            check_room_to_sort(&self.table.binding, self.table.stats.rows)?;
        }
        let found = second_pass(&self.table, &self.arrangement, self.options).sorted(self.rows)?;
        LoadedRows::new(self.table, self.arrangement, found)
    }

    /// Whether rows that were loaded earlier are the same rows, in the same sets and places.
    pub fn has_order_of(&self, earlier: &LoadedRows) -> bool {
        let (new, old) = (&self.arrangement, &earlier.index.arrangement);
        self.table.spec.places_rows_as(&earlier.table.spec)
            && (self.table.table.is_cached() || self.table.table.files.is_unchanged())
            && earlier.index.sets.first().is_some_and(|set| self.rows.has_origins(&set.tree.store.origins))
            && self.table.binding.placing_requests() == earlier.table.binding.placing_requests()
            && (&new.projector, &new.facets.names, &new.groups.names, new.is_gathered)
                == (&old.projector, &old.facets.names, &old.groups.names, old.is_gathered)
    }

    /// Shares the sorted rows of a table that it has the order of.
    pub fn ordered_as(self, earlier: &LoadedRows) -> Result<LoadedRows> {
        let found =
            second_pass(&self.table, &self.arrangement, self.options).attached(self.rows, &earlier.index.sets)?;
        LoadedRows::new(self.table, self.arrangement, Found { unplaced: earlier.unplaced.clone(), ..found })
    }

    /// With the sums of cells in place of rows.
    pub fn summed(&self, grid: CellGrid) -> Result<LoadedRows> {
        let found = second_pass(&self.table, &self.arrangement, self.options).summed(&self.rows, grid)?;
        LoadedRows::new(self.table.clone(), self.arrangement.clone(), found)
    }
}

fn second_pass<'a>(table: &'a BoundTable, arrangement: &'a Arrangement, options: LoadOptions<'a>) -> SecondPass<'a> {
    SecondPass { reader: table.reader(options), stats: &table.stats, timeline: table.timeline.as_deref(), arrangement }
}

impl LoadedRows {
    /// Fails if the projection has a place for no row.
    fn new(table: Arc<BoundTable>, arrangement: Arc<Arrangement>, found: Found) -> Result<Self> {
        let Found { sets, unplaced, steps, brushed } = found;
        let limit = Limit::of(&arrangement.projector);
        if sets.is_empty() && unplaced.count(Cause::Unprojected(limit)) > 0 {
            return Err(Error::data(format!("no row is usable: all are {limit}")).at(&table.table.files.name));
        }
        let mut columns = Vec::new();
        for ((source, _), numbers) in table.binding.brushed.iter().zip(brushed) {
            columns.push(BrushColumn::new(source.name.clone(), source.request.is_clock_only(), source.is_log, numbers));
        }
        let brushes = BrushColumns { timeline: table.timeline.clone(), steps, columns };
        check_room_for_matrix(&sets, arrangement.matrix_side)?;
        Ok(Self { index: Arc::new(Index::new(arrangement, sets, brushes)), table, unplaced })
    }

    pub fn files(&self) -> &FileSet {
        &self.table.table.files
    }
}
