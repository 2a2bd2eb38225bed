//! The outcome of a merge, and the way back from a symbol to its rows.

use super::clusterer::Clusterer;
use super::neighbors::RTreeIndex;
use super::tile::Tile;
use crate::index::{Sum, Tree};
use crate::rect::Rect;
use crate::rows::Row;
use std::sync::Arc;

/// The symbols of one point set in and around a view.
#[derive(Default)]
pub struct Merged {
    pub sums: Vec<Sum>,
    /// Each tile, and the symbol that each of its own ended in.
    tiles: Vec<(Arc<Tile>, Vec<u32>)>,
    /// The part of the world whose cells were looked at.
    pub looked_at: Rect,
}

impl Merged {
    /// Visits the rows of the wanted symbols, each with its symbol's index.
    pub fn members<'a>(
        &self,
        tree: &'a Tree,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, &'a Row),
    ) {
        for (tile, symbols) in
            self.tiles.iter().filter(|(_, symbols)| symbols.iter().any(|symbol| is_wanted(*symbol as usize)))
        {
            tile.members(tree, |in_tile, row| {
                let symbol = symbols[in_tile] as usize;
                if is_wanted(symbol) {
                    visit(symbol, row);
                }
            });
        }
    }

    /// Settles symbols that stand for the tiles' own. `symbol_of` gives, in turn, the stand-in of each.
    pub(super) fn settled(
        mut clusterer: Clusterer,
        active: Vec<u32>,
        tiles: Vec<Arc<Tile>>,
        mut symbol_of: impl FnMut() -> usize,
    ) -> Self {
        clusterer.settle::<RTreeIndex>(active, true);
        let (owners, sums, _) = clusterer.finish();
        let looked_at = tiles.iter().fold(Rect::EMPTY, |all, tile| all.union(tile.bounds));
        let with_owners = |tile: Arc<Tile>| {
            let owners = tile.sums.iter().map(|_| owners[symbol_of()]).collect();
            (tile, owners)
        };
        Self { sums, tiles: tiles.into_iter().map(with_owners).collect(), looked_at }
    }
}
