//! The symbols of one lattice square, settled as if nothing lay outside it.

use super::clusterer::Clusterer;
use super::neighbors::DiscIndex;
use super::rules::Rules;
use crate::index::{Node, Span, Square, Sum, Total, Tree};
use crate::rect::Rect;
use glam::DVec2;

pub const CELLS_PER_SIDE: usize = 128;

/// Rows that follow each other in the tree, and the symbol that they are in.
pub struct Run {
    pub span: Span,
    pub symbol: u16,
}

pub struct Tile {
    pub square: Square,
    /// Of the rows within.
    pub bounds: Rect,
    /// Together they hold every row within.
    pub runs: Vec<Run>,
    pub sums: Vec<Sum>,
    /// What ranks symbols of one size.
    pub salts: Vec<u16>,
}

impl Tile {
    /// A symbol for each cell that holds rows.
    pub fn of_cells(tree: &Tree, square: Square, cell_side: f64) -> Self {
        let mut slots = [u16::MAX; CELLS_PER_SIDE * CELLS_PER_SIDE];
        let Total { sum, bounds } = tree.total(square.rect());
        // Growing would copy them. Room that is not used is never touched.
        let room = (sum.count as usize).min(((square.side / cell_side) as usize).pow(2));
        let (mut runs, mut sums, mut salts) = (Vec::new(), Vec::with_capacity(room), Vec::new());
        let cell_of = cell_numbers(square, cell_side);
        tree.nodes(square.rect(), cell_side, |node: Node| {
            let cell = cell_of(node.position());
            if slots[cell] == u16::MAX {
                slots[cell] = sums.len() as u16;
                sums.push(Sum::default());
                salts.push(salt(cell as u16));
            }
            runs.push(Run { span: node.span(), symbol: slots[cell] });
            tree.add(&mut sums[usize::from(slots[cell])], &node);
        });
        sums.shrink_to_fit();
        Self { square, bounds, runs, sums, salts }
    }

    /// One symbol for a square with so much ink that it can end no other way.
    pub fn as_one(tree: &Tree, square: Square) -> Self {
        Self::of_cells(tree, square, square.side)
    }

    /// Of a tile of cells, which may serve again for another scale.
    pub fn settled<I: DiscIndex>(&self, rules: &Rules) -> Self {
        let mut clusterer = Clusterer::new(rules, &self.sums, &self.salts);
        clusterer.settle::<I>((0..self.salts.len() as u32).collect(), false);
        let (owners, sums, salts) = clusterer.finish();
        let mut runs: Vec<Run> = Vec::new();
        for Run { span, symbol } in &self.runs {
            let symbol = owners[usize::from(*symbol)] as u16;
            match runs.last_mut().filter(|run| run.symbol == symbol && run.span.end == span.start) {
                Some(run) => run.span.end = span.end,
                None => runs.push(Run { span: span.clone(), symbol }),
            }
        }
        Self { runs, sums, salts, ..*self }
    }
}

fn salt(cell: u16) -> u16 {
    let mixed = cell.wrapping_mul(0x9E37);
    (mixed ^ mixed >> 7).wrapping_mul(0x2C1B)
}

/// Numbers the square's cells row by row.
fn cell_numbers(square: Square, cell_side: f64) -> impl Fn(DVec2) -> usize {
    let cell_of = square.cell_finder(cell_side);
    move |point| {
        let [column, row] = cell_of(point).map(|index| index.min(CELLS_PER_SIDE - 1));
        row * CELLS_PER_SIDE + column
    }
}
