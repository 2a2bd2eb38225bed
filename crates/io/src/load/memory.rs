//! How many rows fit in memory, and what is said when they do not.

use crate::bind::Binding;
use crate::source::free_bytes;
use roundel_core::error::{Error, Result};
use roundel_core::index::{PointSet, matrix};
use roundel_core::option::{FILTER, LABEL, MATRIX, OVERLAP};
use roundel_core::spelling::Wording;
use roundel_core::text::counted;

/// Ids and places in a tree have 32 bits.
pub const MAX_ROWS: u64 = 4_000_000_000;
/// A packed row and its share of the branches, where every number has 17 digits. Most take half as much.
const BYTES_PER_ROW: u64 = 28;
/// Of a row that is sorted already: its categories, and new branches for a colour value.
const BYTES_PER_RECOLORED_ROW: u64 = 8;
/// A number that is found by a row's id stands twice while the chunks are joined, and so does a label.
const BYTES_PER_NUMBER: u64 = 16;
const BYTES_PER_LABEL: u64 = 64;

/// How many rows can be kept. With `has_order`, they are sorted already.
pub fn room_for_rows(binding: &Binding, has_order: bool) -> u64 {
    let numbers = [binding.per, binding.count, binding.color_value, binding.time].iter().flatten().count();
    let of_numbers = BYTES_PER_NUMBER * (numbers + binding.brushed.len()) as u64;
    let of_row = if has_order { BYTES_PER_RECOLORED_ROW } else { BYTES_PER_ROW };
    (free_bytes() / (of_row + of_numbers + BYTES_PER_LABEL * binding.label.iter().chain(&binding.cells).count() as u64))
        .min(MAX_ROWS)
}

pub fn check_room_to_sort(binding: &Binding, rows: u64) -> Result<()> {
    let room = room_for_rows(binding, false);
    if rows > room { Err(too_many(room)) } else { Ok(()) }
}

pub fn too_many(room: u64) -> Error {
    let streaming = Wording { command: "`render`", python: "`Map`" };
    let fix =
        format!("{FILTER} them, sum them first, or use {streaming} with {OVERLAP}=merge and no {LABEL}, which streams");
    Error::data(format!("more than {} do not fit in this machine's memory; {fix}", counted(room, "row")))
}

pub fn check_room_for_matrix(sets: &[PointSet], side: usize) -> Result<()> {
    let panels = matrix::pairs(side).len() as u64;
    let rows: u64 = sets.iter().map(|set| set.tree.len() as u64).sum();
    if panels == 0 || rows * panels * BYTES_PER_ROW <= free_bytes() {
        return Ok(());
    }
    let (rows, panels) = (counted(rows, "row"), counted(panels, "panel"));
    let fix = format!("take fewer columns, or {FILTER} the rows");
    Err(Error::data(format!("{MATRIX}: {rows} in {panels} do not fit in this machine's memory; {fix}")))
}
