//! The symbols of one picture, in an order that the order of the rows does not change.

use super::gather;
use crate::geo::Projector;
use crate::index::{Index, PointSet};
use crate::merge::Merged;
use crate::plan::LayerPlan;
use crate::rows::Row;
use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::hash::BuildHasher;

/// One symbol, as far as its layout cares.
#[derive(Clone, Copy)]
pub struct Entry {
    pub facet: usize,
    /// Before `times`.
    pub magnitude: f64,
    pub home: DVec2,
    /// The same for the symbols that stand for one thing in different frames.
    pub identity: u64,
    /// A hash of all else that shows of it.
    pub rest: u64,
    pub set: usize,
    /// Its index among the symbols of its point set.
    pub source: usize,
}

impl Entry {
    /// By panel, and the largest first.
    pub fn order(&self, other: &Self) -> Ordering {
        let key = |it: &Self| (it.facet, -it.magnitude, it.home.to_array(), it.identity, it.rest);
        key(self).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
    }
}

pub struct Roster {
    /// For each point set, at their homes.
    pub merged: Vec<Merged>,
    pub entries: Vec<Entry>,
}

/// Tells which symbols of different frames are the same thing.
#[derive(Clone, Copy)]
pub struct Identities<'a> {
    pub plan: &'a LayerPlan,
    /// Whether a row stays for several frames, and so is a thing by itself.
    pub rows_stay: bool,
}

impl Identities<'_> {
    pub fn of_region(set: &PointSet, home: DVec2) -> u64 {
        FxBuildHasher.hash_one((set.facet, set.group, home.to_array().map(f64::to_bits)))
    }

    /// On a chart, what has a name may move. Elsewhere it is known by its place too.
    pub fn of_row(&self, index: &Index, set: &PointSet, row: &Row) -> u64 {
        let (label, categories) =
            (set.tree.store.extras.labels.get(row.id as usize), self.plan.paint.categories(row.combination));
        let may_move = matches!(index.projector(), Projector::Plane { .. }) && !label.is_empty() && !self.rows_stay;
        let place = (!may_move).then(|| row.position.to_array().map(f64::to_bits));
        let look = label.is_empty().then_some([categories.color, categories.shape]);
        FxBuildHasher.hash_one((set.facet, label, place, look, self.rows_stay.then(|| row.value.to_bits())))
    }
}

/// The last bits of a sum may depend on the order of its rows, and a layout would magnify them.
pub fn steadied(magnitude: f64) -> f64 {
    f64::from_bits((magnitude.to_bits() | 0xFF_FFFF) + 1)
}

impl Roster {
    pub fn new(index: &Index, identities: Identities) -> Self {
        let of_set = |(at, set): (usize, &PointSet)| {
            let (merged, rows) = if index.arrangement.is_gathered {
                (gather::of_regions(set), Vec::new())
            } else {
                gather::of_rows(set)
            };
            let entry = |source: usize| {
                let (sum, home) = (&merged.sums[source], merged.spots[source].home);
                let (magnitude, identity, rest) = match rows.get(source) {
                    None => (steadied(sum.magnitude()), Identities::of_region(set, home), 0),
                    Some(row) => {
                        let categories = identities.plan.paint.categories(row.combination);
                        let numbers = [Some(row.value), sum.color_value(), sum.per()].map(|it| it.map(f64::to_bits));
                        let rest = (categories.color, categories.shape, set.group, numbers, sum.count);
                        (sum.magnitude(), identities.of_row(index, set, row), FxBuildHasher.hash_one(rest))
                    }
                };
                Entry { facet: set.facet, magnitude, home, identity, rest, set: at, source }
            };
            let entries = Vec::from_iter((0..merged.sums.len()).map(entry));
            (merged, entries)
        };
        let (merged, entries): (Vec<Merged>, Vec<Vec<Entry>>) = index.sets.par_iter().enumerate().map(of_set).unzip();
        let mut entries = entries.concat();
        entries.sort_unstable_by(Entry::order);
        Self { merged, entries }
    }
}
