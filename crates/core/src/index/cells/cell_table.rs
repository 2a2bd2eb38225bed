//! Finds the window's cells by their place, which misses the cache far less than a hash table does.

use crate::index::square::Square;
use crate::rect::Rect;
use crate::rounding::ROUNDER;
use crate::rows::Row;
use bytemuck::cast;
use glam::{DVec2, dvec2};
use wide::{f64x2, u64x2};

const MAX_PLACES: f64 = 6e7;
/// With more for each cell, the table would be mostly empty.
const MAX_KINDS: usize = 16;

/// A cell has a place for each sign of each of the first kinds of rows, which are usually all.
#[derive(Clone, Copy)]
pub struct CellTable {
    cells_per_unit: f64,
    /// The column and line of its first cell.
    first: DVec2,
    columns: u64,
    lines: u64,
    places_per_cell: u64,
    signs: u64,
}

impl CellTable {
    pub fn new(side: f64, window: Rect, kinds: usize, has_negative: bool) -> Option<Self> {
        let origin = Square::holding(window.min, side).min;
        let size = ((window.max - origin) / side).floor() + 1.0;
        let (room, signs) = ((MAX_PLACES / size.element_product()) as usize, 1 + usize::from(has_negative));
        // Far from the origin, doubles cannot tell each cell's centre from its neighbour's.
        (room > 0 && window.farthest() / side < 2f64.powi(50)).then(|| Self {
            cells_per_unit: 1.0 / side,
            first: origin / side,
            columns: size.x as u64,
            lines: size.y as u64,
            places_per_cell: (kinds * signs).min(room).min(MAX_KINDS) as u64,
            signs: signs as u64,
        })
    }

    pub fn lines(&self) -> usize {
        self.lines as usize
    }

    #[inline(always)]
    pub fn places_per_line(&self) -> usize {
        (self.columns * self.places_per_cell) as usize
    }

    /// The line of a row of that kind, and its place within the line.
    #[inline(always)]
    pub fn place(&self, row: &Row, kind: u32) -> Option<[usize; 2]> {
        let in_cells = f64x2::from(row.position.to_array()) * self.cells_per_unit;
        let (nearest, first) = (in_cells + ROUNDER, f64x2::from(self.first.to_array()) + ROUNDER);
        // A mask that holds is -1.
        let floor = cast::<_, u64x2>(nearest) + cast::<_, u64x2>((nearest - ROUNDER).simd_gt(in_cells));
        let [column, line] = (floor - cast::<_, u64x2>(first)).to_array();
        let sign = u64::from(row.value.is_sign_negative());
        let slot = u64::from(kind) * self.signs + sign;
        let has_place = column < self.columns && line < self.lines && sign < self.signs && slot < self.places_per_cell;
        has_place.then(|| [line as usize, (column * self.places_per_cell + slot) as usize])
    }

    /// A row of one in the middle of the cell, with the place's kind for its combination.
    pub fn row_at(&self, [line, place]: [usize; 2]) -> Row {
        let (column, slot) = (place as u64 / self.places_per_cell, place as u64 % self.places_per_cell);
        Row {
            position: (self.first + dvec2(column as f64, line as f64) + 0.5) / self.cells_per_unit,
            value: if slot % self.signs == 1 { -1.0 } else { 1.0 },
            id: 0,
            combination: (slot / self.signs) as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_leads_back_to_the_cell_kind_and_sign_of_its_row() {
        let mut rng = fastrand::Rng::with_seed(24);
        for (side, corner) in [(0.25, -3.1), (1024.0, 1e9), (2f64.powi(-40), -1e-11)] {
            let window = Rect::sized(DVec2::splat(corner), dvec2(30.0, 20.0) * side);
            let table = CellTable::new(side, window, 3, true).unwrap();
            for _ in 0..5000 {
                let mut along = || {
                    let any = corner + (50.0 * rng.f64() - 10.0) * side;
                    let edge = (any / side).round() * side;
                    [any, edge, edge.next_down(), any * 1e17, -1e300][rng.usize(..5)]
                };
                let position = dvec2(along(), along());
                let row = Row { position, value: [1.0, -1.0][rng.usize(..2)], id: 0, combination: rng.u32(..4) };
                let found = table.place(&row, row.combination).map(|place| table.row_at(place));
                let expected = Row { position: ((position / side).floor() + 0.5) * side, ..row };
                assert!(found.is_some() || row.combination == 3 || !window.contains(position), "{row:?}");
                assert!(found.is_none_or(|found| format!("{found:?}") == format!("{expected:?}")), "{row:?}");
            }
        }
    }
}
