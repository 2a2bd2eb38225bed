//! Divides the rows into the sets that merge apart from each other.

use super::arrangement::Arrangement;
use super::block::Unsorted;
use super::buckets;
use super::store::Store;
use super::tree::{PIECE_ROWS, Tree};
use crate::choices::Aggregate;
use crate::rows::Row;
use crate::scale::Categories;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Only rows of one set merge.
pub struct PointSet {
    pub facet: usize,
    /// Its index among the values of `merge_within`.
    pub group: usize,
    /// Only sums and rates are divided by sign, and not where they are gathered.
    pub is_negative: bool,
    pub tree: Tree,
}

/// All the rows of a table, in reading order.
pub struct UnsortedRows<U> {
    pub pieces: Vec<U>,
    /// If not, the projection must be quick, and have a place for each.
    pub is_projected: bool,
    pub has_both_signs: bool,
}

impl Arrangement {
    /// The panel, the group and the two bands of a combination.
    fn division(&self, combination: usize) -> [usize; 4] {
        let index = |categories: &Categories| categories.of_combination.get(combination).copied().unwrap_or(usize::MAX);
        let [x, y] = self.bands.each_ref().map(|bands| bands.as_ref().map_or(0, index));
        [index(&self.facets), index(&self.groups), x, y]
    }

    /// Numbers the divisions as they first occur, and gives that of each combination.
    pub fn set_numbers(&self) -> Vec<u32> {
        let mut numbers = BTreeMap::new();
        let number = |combination: usize| {
            let next = numbers.len() as u32;
            *numbers.entry(self.division(combination)).or_insert(next)
        };
        (0..self.facets.of_combination.len()).map(number).collect()
    }

    pub fn sets(&self, rows: UnsortedRows<impl Unsorted>, store: Store) -> Vec<PointSet> {
        let (is_by_sign, numbers) = (store.extras.aggregate == Aggregate::Sum && !self.is_gathered, self.set_numbers());
        let (signs, parts) = (if is_by_sign && rows.has_both_signs { 2 } else { 1 }, self.projector.part_count());
        let count = numbers.iter().max().map_or(1, |last| *last as usize + 1) * signs * parts;
        let (store, projector) = (Arc::new(store), (!rows.is_projected).then_some(&self.projector));
        let trees: Vec<Tree> = if count == 1 {
            Vec::from_iter(Tree::sorted(rows.pieces, projector, store))
        } else {
            let bucket = |row: &Row| {
                let sign = usize::from(row.value.is_sign_negative()) % signs;
                let set = numbers[row.combination as usize] as usize * signs + sign;
                (set * parts + self.projector.part_at(row.position)) as u32
            };
            let buckets = buckets::dealt(rows.pieces, count, |rows, numbers| numbers.extend(rows.iter().map(bucket)));
            buckets.into_par_iter().filter_map(|blocks| Tree::sorted(blocks, projector, store.clone())).collect()
        };

        let mut sets = BTreeMap::new();
        for tree in trees {
            let row = tree.first_row();
            let [facet, group, x_band, y_band] = self.division(row.combination as usize);
            let (is_negative, part) =
                (is_by_sign && row.value.is_sign_negative(), self.projector.part_at(row.position));
            // A category whose every value is zero has no panel, and no band.
            if ![facet, x_band, y_band].contains(&usize::MAX) {
                sets.insert(
                    (facet, group, [x_band, y_band], is_negative, part),
                    PointSet { facet, group, is_negative, tree },
                );
            }
        }
        sets.into_values().collect()
    }

    /// Of rows that are in the world.
    pub fn sets_of_list(&self, rows: &[Row], store: Store) -> Vec<PointSet> {
        let has_both_signs = rows.iter().any(|row| row.value.is_sign_negative() != rows[0].value.is_sign_negative());
        self.sets(UnsortedRows { pieces: rows.chunks(PIECE_ROWS).collect(), is_projected: true, has_both_signs }, store)
    }
}
