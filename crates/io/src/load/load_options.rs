//! How the rows are read.

use crate::table::GroupTest;
use roundel_core::progress::Progress;

#[derive(Clone, Copy)]
pub struct LoadOptions<'a> {
    pub progress: &'a Progress,
    pub group_test: &'a GroupTest<'a>,
    /// A longer table is read twice instead. `None` keeps every row, or fails.
    pub max_kept_rows: Option<u64>,
    /// Whether the rows are likely to take their order from some that are loaded, and so to need little memory.
    pub has_order: bool,
    /// Whether symbols are to be moved apart. The reading then stops as soon as they are too many.
    pub moves_apart: bool,
    /// Whether only the sums of regions are wanted, if the rows are of regions. No row is then kept.
    pub sums_regions: bool,
}

impl<'a> LoadOptions<'a> {
    pub fn whole(progress: &'a Progress) -> Self {
        let (max_kept_rows, has_order, moves_apart, sums_regions) = Default::default();
        Self { progress, group_test: &|_, _| true, max_kept_rows, has_order, moves_apart, sums_regions }
    }
}
