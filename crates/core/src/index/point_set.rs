//! Divides the rows into the sets that merge apart from each other.

use super::arrangement::Arrangement;
use super::tree::{Store, Tree};
use crate::choices::Aggregate;
use crate::rows::Row;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Only rows of one set merge.
pub struct PointSet {
    pub facet: usize,
    /// Its index among the values of `merge_within`.
    pub group: usize,
    /// Only sums and rates are divided by sign.
    pub is_negative: bool,
    pub tree: Tree,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    facet: usize,
    group: usize,
    is_negative: bool,
    /// Of a map with insets.
    part: usize,
}

impl Arrangement {
    /// Numbers the pairs of a panel and a group as they first occur, and gives that of each combination.
    pub fn set_numbers(&self) -> Vec<u32> {
        let mut numbers = BTreeMap::new();
        let number = |pair: (&usize, &usize)| {
            let next = numbers.len() as u32;
            *numbers.entry((*pair.0, *pair.1)).or_insert(next)
        };
        self.facets.of_combination.iter().zip(&self.groups.of_combination).map(number).collect()
    }

    pub fn sets(&self, rows: Vec<Row>, store: Store) -> Vec<PointSet> {
        let is_by_sign = store.extras.aggregate == Aggregate::Sum;
        let key = |row: &Row| {
            let index = |indices: &[usize]| indices.get(row.combination as usize).copied().unwrap_or(usize::MAX);
            let is_negative = is_by_sign && row.value.is_sign_negative();
            Key {
                facet: index(&self.facets.of_combination),
                group: index(&self.groups.of_combination),
                is_negative,
                part: self.projector.part_at(row.position),
            }
        };
        let mut divided: BTreeMap<Key, Vec<Row>> = BTreeMap::new();
        match rows.first().map(key) {
            Some(first) if rows.par_iter().all(|row| key(row) == first) => drop(divided.insert(first, rows)),
            _ => rows.into_iter().for_each(|row| divided.entry(key(&row)).or_default().push(row)),
        }
        // A facet whose every value is zero has no panel.
        divided.retain(|key, _| key.facet != usize::MAX);
        let store = Arc::new(store);
        let set = |(Key { facet, group, is_negative, .. }, rows)| PointSet {
            facet,
            group,
            is_negative,
            tree: Tree::new(rows, store.clone()),
        };
        divided.into_par_iter().map(set).collect()
    }
}
