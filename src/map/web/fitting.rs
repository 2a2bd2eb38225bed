//! How one layer's rows go into a page: as they are, rounded, or as ever coarser sums of cells.

use crate::map::data::MapData;
use glam::DVec2;
use roundel_core::choices::Fit;
use roundel_core::framing::{SMALL_TABLE_ROWS, bounds};
use roundel_core::geo::Projector;
use roundel_core::index::power_of_two_below;
use roundel_core::pack::{Cells, PackedRows, RowTable};
use roundel_core::plan::Method;

/// Positions are rounded to no more than this.
const STEP_METRES: f64 = 1.3;
/// On a chart, to this share of the bulk of the rows.
const CHART_STEP_SHARE: f64 = 1.0 / 16_777_216.0;
/// Neither can be expected to take less.
const LEAST_ROW_BYTES: f64 = 1.2;
const LEAST_CELL_BYTES: f64 = 2.5;

pub struct RowPacker<'a> {
    data: &'a MapData,
    /// What the page may have of it, deflated.
    bytes: f64,
    pub cells: Option<Cells<'a>>,
}

impl<'a> RowPacker<'a> {
    pub fn new(data: &'a MapData, bytes: f64) -> Self {
        let (mut packer, plan) = (Self { data, bytes, cells: None }, data.layer());
        let has_texts = plan.columns.label.is_some() || !plan.columns.cells.is_empty();
        // The rows of a region stand at one place, and a reader sees only their sum.
        if (data.index().arrangement.is_gathered || plan.is_areas) && (!has_texts || !packer.is_small()) {
            packer.cells = Cells::new(data.index(), None, usize::MAX);
        }
        packer
    }

    /// Of rows, or of the sums that stand for them.
    pub fn len(&self) -> usize {
        self.cells.as_ref().map_or_else(|| self.data.index().sets.iter().map(|set| set.tree.len()).sum(), Cells::len)
    }

    fn is_small(&self) -> bool {
        self.len() as u64 <= SMALL_TABLE_ROWS
    }

    pub fn is_hopeless(&self) -> bool {
        self.cells.is_none() && !self.is_small() && self.len() as f64 * LEAST_ROW_BYTES > self.bytes
    }

    pub fn cell_side(&self) -> Option<DVec2> {
        self.cells.as_ref()?.side
    }

    /// In the flat world.
    fn step(&self) -> DVec2 {
        let flat = self.data.projector().flat();
        let Projector::Plane { .. } = flat else {
            return DVec2::splat(power_of_two_below(STEP_METRES / flat.metres_per_unit()));
        };
        let bulk = bounds::of_data_in_world(Fit::Bulk, &self.data.rows.table.stats, &flat).size();
        bulk.map(|side| power_of_two_below(side * CHART_STEP_SHARE))
    }

    /// Says whether it could, with the first view still showing no cells.
    pub fn coarsen(&mut self) -> bool {
        if !self.data.layer().merges() || self.data.layer().is_areas || self.cells.is_none() && self.is_small() {
            return false;
        }
        let (first, stretch) = (self.data.plan.view.first, self.data.projector().stretch());
        let coarsest = self.data.layer().placing.rules(first.zoom, None).cell_side();
        let may_help = match &mut self.cells {
            Some(cells) => cells.coarsen(),
            None => {
                // Square on the screen, as far as powers of two allow.
                let side = 4.0 * self.step().x;
                let side = DVec2::new(side, power_of_two_below(side / stretch));
                self.cells = Cells::new(self.data.index(), Some(side), (self.bytes / LEAST_CELL_BYTES) as usize);
                true
            }
        };
        may_help && self.cell_side().is_some_and(|side| side.x <= coarsest)
    }

    pub fn packed(&self) -> Option<PackedRows> {
        if let Some(cells) = &self.cells {
            return Some(cells.packed(self.data.timeline().is_some()));
        }
        let is_exact = self.is_small() || matches!(self.data.layer().placing.method, Method::Unmerged(_));
        Some(PackedRows::new(RowTable::of(self.data.index())?, (!is_exact).then(|| self.step())))
    }
}
