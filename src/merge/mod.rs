//! Rows, a zoom and a scale to symbols that do not overlap. Knows no GPU, file or window.
//!
//! 1. Rows that share a lattice cell are summed. A cell is so small that they would touch anyway.
//! 2. Each tile of 128 × 128 cells settles by itself, on any core (`tile`, `clusterer`).
//! 3. The symbols of the tiles near the view settle across the seams, over an R-tree.
//!
//! Cells and tiles are anchored to the world, and the clusterer gives one result in any order, so the view only
//! decides how much of the one answer is worked out (`reach`).

#[cfg(test)]
mod aggregate_tests;
mod clusterer;
pub mod fit;
mod kmeans;
mod neighbors;
pub mod reach;
#[cfg(test)]
mod tests;
mod tile;

pub use kmeans::Groups;

use crate::input::Row;
use crate::points::{Square, Sum, Tree, power_of_two_below};
use crate::rect::Rect;
use crate::scale::SizeScale;
use crate::settings::Scaling;
use clusterer::Clusterer;
use neighbors::{GridIndex, RTreeIndex};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use tile::Tile;

/// Everything that decides whether two symbols touch.
#[derive(Clone, Debug, PartialEq)]
pub struct Rules {
    pub scale: SizeScale,
    /// What a magnitude is multiplied by before it is scaled.
    pub times: f64,
    /// Whether values add, as rates, means and extremes do not.
    pub is_additive: bool,
    /// How far the farthest corner of any shape lies from its centre, in radii.
    pub shape_reach: f64,
    pub gap_px: f64,
    pub zoom: f64,
}

impl Rules {
    /// How far a symbol of that magnitude extends from its centre.
    #[inline]
    pub fn extent_px(&self, magnitude: f64) -> f64 {
        self.scale.radius(magnitude * self.times) * self.shape_reach
    }

    /// The side of a cell in the world: any two symbols within it touch, to within a pixel.
    pub fn cell_side(&self) -> f64 {
        power_of_two_below((2.0 * self.scale.min_radius + self.gap_px + 1.0) / std::f64::consts::SQRT_2 / self.zoom)
    }

    /// Whether merging keeps the ink, so that a dense area can snowball into one large symbol.
    fn accumulates(&self) -> bool {
        self.is_additive && self.scale.scaling != Scaling::Graded
    }

    /// The most that any symbol made of these rows can extend.
    pub fn greatest_extent_px(&self, sum: &Sum) -> f64 {
        self.extent_px(if self.is_additive { sum.weight() } else { sum.peak })
    }

    /// Whether the symbol touches an area of the world.
    pub fn touches(&self, sum: &Sum, area: Rect) -> bool {
        let distance_px = area.distance_to(sum.center()) * self.zoom;
        distance_px < self.extent_px(sum.magnitude()) || distance_px == 0.0 && self.scale.draws_zero
    }
}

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
    fn settled(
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

/// Merges one point set, and keeps the tiles of its last view for the next.
#[derive(Default)]
pub struct Merger {
    rules: Option<Rules>,
    tiles: FxHashMap<[u64; 3], Arc<Tile>>,
}

impl Merger {
    /// Gives up, with nothing, as soon as `is_stale` says so.
    pub fn merge(&mut self, tree: &Tree, rules: &Rules, view: Rect, is_stale: &(dyn Fn() -> bool + Sync)) -> Merged {
        if self.rules.as_ref() != Some(rules) {
            *self = Self { rules: Some(rules.clone()), tiles: FxHashMap::default() };
        }
        // Every symbol is centred within the bounds, so no symbol of a set this far off can touch the view.
        if tree.bounds().gap_to(view) * rules.zoom > rules.greatest_extent_px(tree.sum()) + reach::window_px(rules) {
            return Merged::default();
        }
        let key = |square: Square| [square.min.x, square.min.y, square.side].map(f64::to_bits);
        let mut margin_px = reach::usual_margin_px(tree, rules);
        let mut squares = reach::squares(tree, rules, view, margin_px);
        loop {
            let tile = |(square, is_overfull): &(Square, bool)| {
                let make = || {
                    Arc::new(if *is_overfull {
                        Tile::as_one(tree, *square)
                    } else {
                        Tile::settled::<GridIndex>(tree, *square, rules)
                    })
                };
                (!is_stale()).then(|| self.tiles.get(&key(*square)).cloned().unwrap_or_else(make))
            };
            let Some(tiles) = squares.par_iter().with_max_len(1).map(tile).collect::<Option<Vec<_>>>() else {
                return Merged::default();
            };
            self.tiles = tiles.iter().map(|tile| (key(tile.square), tile.clone())).collect();
            let merged = across_seams(tiles, rules);
            let needed_px = reach::margin_px(&merged.sums, rules, view);
            match (needed_px > margin_px).then(|| reach::squares(tree, rules, view, needed_px)) {
                Some(wider) if wider.len() > squares.len() => (squares, margin_px) = (wider, needed_px),
                _ => return merged,
            }
        }
    }
}

/// The symbols of each tile in a view, before the seams, by either index. For comparing the two.
#[cfg(any(feature = "cli", test))]
pub fn settled_tiles(tree: &Tree, rules: &Rules, view: Rect, uses_grid: bool) -> Vec<Vec<Sum>> {
    let settled = if uses_grid { Tile::settled::<GridIndex> } else { Tile::settled::<RTreeIndex> };
    let squares = reach::squares(tree, rules, view, 0.0).into_par_iter().filter(|(_, is_overfull)| !is_overfull);
    squares.map(|(square, _)| settled(tree, square, rules).sums).collect()
}

fn across_seams(tiles: Vec<Arc<Tile>>, rules: &Rules) -> Merged {
    let sums = tiles.iter().map(|tile| &tile.sums[..]).collect::<Vec<_>>().concat();
    let clusterer =
        Clusterer::new(rules, sums, &tiles.iter().flat_map(|tile| &tile.salts).copied().collect::<Vec<_>>());
    let squares = tiles.iter().flat_map(|tile| std::iter::repeat_n(tile.square.rect(), tile.sums.len()));
    // Two symbols that each stay within their own tile cannot touch.
    let placed = (0..).zip(clusterer.discs()).zip(squares);
    let active = placed.filter(|((_, disc), square)| !square.covers(disc.bounds())).map(|((id, _), _)| id).collect();
    let mut indices = 0..;
    Merged::settled(clusterer, active, tiles, || indices.next().unwrap_or(0))
}
