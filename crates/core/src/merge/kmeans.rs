//! Value-weighted k-means over the cells of the whole data, so that no view changes the groups.

use super::clusterer::Clusterer;
use super::merged::Merged;
use super::rules::Rules;
use super::tile::{CELLS_PER_SIDE, Tile};
use crate::index::{Square, Sum, Tree, power_of_two_below};
use crate::rect::Rect;
use glam::DVec2;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::sync::Arc;

const ROUNDS: usize = 30;

pub struct Groups {
    tiles: Vec<Arc<Tile>>,
    /// The group of each of the tiles' cells, in turn.
    group_of: Vec<usize>,
    sums: Vec<Sum>,
}

impl Groups {
    /// The finest cells that are used for data of this extent.
    pub fn cell_side(extent: Rect) -> f64 {
        let farthest = extent.farthest().max(1e-100);
        power_of_two_below((extent.width().max(extent.height()) / 1024.0).max(farthest * 1e-12))
    }

    pub fn new(tree: &Tree, finest_side: f64, count: usize) -> Self {
        let mut tiles = Vec::new();
        for coarseness in [8.0, 4.0, 2.0, 1.0] {
            tiles = tiles_of(tree, finest_side * coarseness);
            if tiles.iter().map(|tile| tile.sums.len()).sum::<usize>() >= (10 * count).max(20_000) {
                break;
            }
        }
        let cells: Vec<Sum> = tiles.iter().flat_map(|tile| &tile.sums).map(Sum::place).collect();
        let mut weighted: Vec<(DVec2, f64)> = cells.iter().map(|sum| (sum.center(), sum.weight())).collect();
        let key = |(center, weight): &(DVec2, f64)| (center.to_array(), *weight);
        weighted.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        let (mut centers, mut group_of, mut sums) = (seeds(&weighted, count), Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let index = RTree::bulk_load(
                centers.iter().enumerate().map(|(group, center)| GeomWithData::new(center.to_array(), group)).collect(),
            );
            let nearest: Vec<usize> = cells
                .par_iter()
                .map(|cell| index.nearest_neighbor(cell.center().to_array()).map_or(0, |found| found.data))
                .collect();
            if nearest == group_of {
                break;
            }
            (group_of, sums) = (nearest, vec![Sum::default(); centers.len()]);
            cells.iter().zip(&group_of).for_each(|(cell, group)| sums[*group].add(cell));
            centers
                .iter_mut()
                .zip(&sums)
                .filter(|(_, sum)| sum.count > 0)
                .for_each(|(center, sum)| *center = sum.center());
        }
        sums.fill(Sum::default());
        tiles.iter().flat_map(|tile| &tile.sums).zip(&group_of).for_each(|(cell, group)| sums[*group].add(cell));
        Self { tiles, group_of, sums }
    }

    /// The groups, with any that touch merged.
    pub fn merged(&self, rules: &Rules) -> Merged {
        let (mut sums, mut salts) = (Vec::new(), Vec::new());
        let mut add = |group: usize, sum: Sum| {
            sums.push(sum);
            salts.push(group as u16);
            sums.len() as u32 - 1
        };
        let indices: Vec<Option<u32>> =
            self.sums.iter().enumerate().map(|(group, sum)| (sum.count > 0).then(|| add(group, *sum))).collect();
        let clusterer = Clusterer::new(rules, &sums, &salts);
        let mut cells = self.group_of.iter().filter_map(|group| indices[*group]);
        Merged::settled(clusterer, indices.iter().flatten().copied().collect(), self.tiles.clone(), || {
            cells.next().unwrap_or(0) as usize
        })
    }
}

fn tiles_of(tree: &Tree, cell_side: f64) -> Vec<Arc<Tile>> {
    let tile_side = cell_side * CELLS_PER_SIDE as f64;
    let (mut pending, mut squares) = (Square::roots(tree.bounds(), tile_side).to_vec(), Vec::new());
    while let Some(square) = pending.pop() {
        if tree.total(square.rect()).sum.count > 0 {
            if square.side > tile_side { pending.extend(square.quarters()) } else { squares.push(square) }
        }
    }
    squares.into_par_iter().map(|square| Arc::new(Tile::of_cells(tree, square, cell_side))).collect()
}

/// k-means++ (Arthur and Vassilvitskii, 2007), with a fixed seed.
fn seeds(cells: &[(DVec2, f64)], count: usize) -> Vec<DVec2> {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut centers, mut odds): (Vec<DVec2>, Vec<f64>) =
        (Vec::new(), cells.iter().map(|(_, weight)| *weight).collect());
    while centers.len() < count {
        let mut left = rng.f64() * odds.iter().sum::<f64>();
        let drawn = odds.iter().position(|odds| {
            left -= odds;
            left < 0.0
        });
        let Some(center) = drawn.or(centers.is_empty().then_some(0)).map(|cell| cells[cell].0) else { break };
        for (odds, (position, weight)) in odds.iter_mut().zip(cells) {
            let cost = weight * position.distance(center).powi(2);
            *odds = if centers.is_empty() { cost } else { odds.min(cost) };
        }
        centers.push(center);
    }
    centers
}
