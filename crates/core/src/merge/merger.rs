//! Settles the tiles near a view, and then the seams between them.

use super::clusterer::Clusterer;
use super::merged::Merged;
use super::neighbors::{GridIndex, RTreeIndex};
use super::reach;
use super::rules::Rules;
use super::tile::Tile;
use crate::index::{Square, Sum, Tree};
use crate::rect::Rect;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The cells of more tiles than this take too much memory to be kept.
const MAX_KEPT_TILES: usize = 512;

/// Merges one point set, and keeps the tiles of its last view for the next.
#[derive(Default)]
pub struct Merger {
    rules: Option<Rules>,
    tiles: FxHashMap<Key, Arc<Tile>>,
    /// The same tiles before they settled. The scale is tried a few times, and does not change those.
    cells: FxHashMap<Key, Arc<Tile>>,
}

/// The bits of a square's corner and side.
type Key = [u64; 3];

fn key(square: Square) -> Key {
    [square.min.x, square.min.y, square.side].map(f64::to_bits)
}

impl Merger {
    /// Gives up, with nothing, as soon as `is_stale` says so.
    pub fn merge(&mut self, tree: &Tree, rules: &Rules, view: Rect, is_stale: &(dyn Fn() -> bool + Sync)) -> Merged {
        if self.rules.as_ref() != Some(rules) {
            let earlier = self.rules.replace(rules.clone());
            self.tiles.clear();
            if earlier.is_none_or(|earlier| earlier.cell_side() != rules.cell_side()) {
                self.cells.clear();
            }
        }
        // Every symbol is centred within the bounds, so no symbol of a set this far off can touch the view.
        if tree.bounds().gap_to(view) * rules.zoom > rules.greatest_extent_px(&tree.sum()) + reach::window_px(rules) {
            return Merged::default();
        }
        let mut margin_px = reach::usual_margin_px(tree, rules);
        let mut squares = reach::squares(tree, rules, view, margin_px);
        loop {
            let tile = |(square, is_one): &(Square, bool)| {
                let (tile, cells) = (!is_stale()).then(|| self.tile(tree, rules, *square, *is_one))?;
                Some((tile, cells.filter(|_| squares.len() <= MAX_KEPT_TILES)))
            };
            let Some(made) = squares.par_iter().with_max_len(1).map(tile).collect::<Option<Vec<_>>>() else {
                return Merged::default();
            };
            let (tiles, cells): (Vec<_>, Vec<_>) = made.into_iter().unzip();
            self.tiles = tiles.iter().map(|tile| (key(tile.square), tile.clone())).collect();
            self.cells = cells.into_iter().flatten().map(|cells| (key(cells.square), cells)).collect();
            let merged = across_seams(tiles, rules);
            let needed_px = reach::margin_px(&merged.sums, rules, view);
            match (needed_px > margin_px).then(|| reach::squares(tree, rules, view, needed_px)) {
                Some(wider) if wider.len() > squares.len() => (squares, margin_px) = (wider, needed_px),
                _ => return merged,
            }
        }
    }

    /// With its cells, if they are at hand.
    fn tile(&self, tree: &Tree, rules: &Rules, square: Square, is_one: bool) -> (Arc<Tile>, Option<Arc<Tile>>) {
        let cells = self.cells.get(&key(square)).cloned();
        if let Some(tile) = self.tiles.get(&key(square)) {
            return (tile.clone(), cells);
        } else if is_one {
            return (Arc::new(Tile::as_one(tree, square)), cells);
        }
        let cells = cells.unwrap_or_else(|| Arc::new(Tile::of_cells(tree, square, rules.cell_side())));
        (Arc::new(cells.settled::<GridIndex>(rules)), Some(cells))
    }
}

/// The symbols of each tile in a view, before the seams, by either index. For comparing the two.
pub fn settled_tiles(tree: &Tree, rules: &Rules, view: Rect, uses_grid: bool) -> Vec<Vec<Sum>> {
    let settled = if uses_grid { Tile::settled::<GridIndex> } else { Tile::settled::<RTreeIndex> };
    let squares = reach::squares(tree, rules, view, 0.0).into_par_iter().filter(|(_, is_overfull)| !is_overfull);
    squares.map(|(square, _)| settled(&Tile::of_cells(tree, square, rules.cell_side()), rules).sums).collect()
}

fn across_seams(tiles: Vec<Arc<Tile>>, rules: &Rules) -> Merged {
    let sums = tiles.iter().map(|tile| &tile.sums[..]).collect::<Vec<_>>().concat();
    let clusterer =
        Clusterer::new(rules, &sums, &tiles.iter().flat_map(|tile| &tile.salts).copied().collect::<Vec<_>>());
    let squares = tiles.iter().flat_map(|tile| std::iter::repeat_n(tile.square.rect(), tile.sums.len()));
    // Two symbols that each stay within their own tile cannot touch.
    let placed = (0..).zip(clusterer.discs()).zip(squares);
    let active = placed.filter(|((_, disc), square)| !square.covers(disc.bounds())).map(|((id, _), _)| id).collect();
    let mut indices = 0..;
    Merged::settled(clusterer, active, tiles, || indices.next().unwrap_or(0))
}
