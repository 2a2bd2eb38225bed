//! The symbols of one lattice square, settled as if nothing lay outside it.

use super::clusterer::Clusterer;
use super::neighbors::DiscIndex;
use super::rules::Rules;
use crate::index::{Square, Sum, Tree};
use crate::rect::Rect;
use crate::rows::Row;
use glam::DVec2;

pub const CELLS_PER_SIDE: usize = 128;

/// A cell that holds rows, and the symbol that it is in.
struct FilledCell {
    number: u16,
    symbol: u16,
}

pub struct Tile {
    pub square: Square,
    /// Of the rows within.
    pub bounds: Rect,
    cell_side: f64,
    cells: Vec<FilledCell>,
    pub sums: Vec<Sum>,
    /// What ranks symbols of one size.
    pub salts: Vec<u16>,
}

impl Tile {
    /// A symbol for each cell that holds rows.
    pub fn of_cells(tree: &Tree, square: Square, cell_side: f64) -> Self {
        let mut slots = [u16::MAX; CELLS_PER_SIDE * CELLS_PER_SIDE];
        let (mut cells, mut sums) = (Vec::new(), Vec::new());
        let cell_of = cell_numbers(square, cell_side);
        tree.nodes(square.rect(), cell_side, |node| {
            let cell = cell_of(node.position());
            if slots[cell] == u16::MAX {
                slots[cell] = sums.len() as u16;
                cells.push(FilledCell { number: cell as u16, symbol: slots[cell] });
                sums.push(Sum::default());
            }
            tree.add(&mut sums[usize::from(slots[cell])], &node);
        });
        let salt = |cell: &FilledCell| {
            let mixed = cell.number.wrapping_mul(0x9E37);
            (mixed ^ mixed >> 7).wrapping_mul(0x2C1B)
        };
        let salts = cells.iter().map(salt).collect();
        Self { square, bounds: tree.total(square.rect()).bounds, cell_side, cells, sums, salts }
    }

    /// One symbol for a square with so much ink that it can end no other way.
    pub fn as_one(tree: &Tree, square: Square) -> Self {
        Self::of_cells(tree, square, square.side)
    }

    pub fn settled<I: DiscIndex>(tree: &Tree, square: Square, rules: &Rules) -> Self {
        let mut tile = Self::of_cells(tree, square, rules.cell_side());
        let mut clusterer = Clusterer::new(rules, std::mem::take(&mut tile.sums), &tile.salts);
        clusterer.settle::<I>((0..tile.salts.len() as u32).collect(), false);
        let owners;
        (owners, tile.sums, tile.salts) = clusterer.finish();
        tile.cells.iter_mut().zip(owners).for_each(|(cell, owner)| cell.symbol = owner as u16);
        tile
    }

    /// Visits every row, with the index of the tile's symbol that it is in.
    pub fn members<'a>(&self, tree: &'a Tree, mut visit: impl FnMut(usize, &'a Row)) {
        let mut owners = [0; CELLS_PER_SIDE * CELLS_PER_SIDE];
        self.cells.iter().for_each(|cell| owners[usize::from(cell.number)] = cell.symbol);
        let cell_of = cell_numbers(self.square, self.cell_side);
        tree.rows_within(self.bounds, |row| visit(owners[cell_of(row.position)].into(), row));
    }
}

/// Numbers the square's cells row by row.
fn cell_numbers(square: Square, cell_side: f64) -> impl Fn(DVec2) -> usize {
    let cell_of = square.cell_finder(cell_side);
    move |point| {
        let [column, row] = cell_of(point).map(|index| index.min(CELLS_PER_SIDE - 1));
        row * CELLS_PER_SIDE + column
    }
}
