//! The rows of each region, summed once for each step of time.

use super::region_shapes::RegionShapes;
use crate::choices::Aggregate;
use crate::index::Index;
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use crate::scale::Categories;
use crate::select::Window;
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BTreeMap;

pub struct RegionSums {
    /// For each region, by step and combination.
    regions: Vec<BTreeMap<(usize, u32), Totals>>,
    aggregate: Aggregate,
}

/// What a region shows in one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AreaValue {
    /// Before `times`.
    pub value: f64,
    pub count: u64,
    pub color_value: Option<f64>,
    /// The colour category with the most weight.
    pub category: usize,
    /// The id of its largest row.
    pub row: u32,
}

#[derive(Clone, Copy)]
struct Totals {
    /// For a mean, each value counts once for each original.
    value: f64,
    per: f64,
    count: f64,
    least: f64,
    greatest: f64,
    weight: f64,
    color_moment: f64,
    color_weight: f64,
    /// The magnitude and the id of the largest row.
    largest: (f64, u32),
}

impl Totals {
    fn of(row: &Row, extras: &Extras) -> Self {
        // A region whose only row is a zero still has that row's colour.
        let (count, weight) = (extras.originals(row), extras.weight(row).max(1e-150));
        let color = extras.color_value.get(row.id as usize).copied().filter(|number| number.abs() <= 1e100);
        Self {
            value: row.value * if extras.aggregate == Aggregate::Mean { count } else { 1.0 },
            per: extras.per.get(row.id as usize).copied().unwrap_or(0.0),
            count,
            least: row.value,
            greatest: row.value,
            weight,
            color_moment: color.map_or(0.0, |number| number * weight),
            color_weight: color.map_or(0.0, |_| weight),
            largest: (row.value.abs(), row.id),
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            per: self.per + other.per,
            count: self.count + other.count,
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            weight: self.weight + other.weight,
            color_moment: self.color_moment + other.color_moment,
            color_weight: self.color_weight + other.color_weight,
            largest: if other.largest.0 > self.largest.0 { other.largest } else { self.largest },
        }
    }
}

impl RegionSums {
    /// Each row stands at an anchor of its region.
    pub fn new(index: &Index, shapes: &RegionShapes) -> Self {
        let anchors = shapes.anchors.iter().map(|(world, region)| GeomWithData::new(world.to_array(), *region));
        let (anchors, mut last) = (RTree::bulk_load(anchors.collect()), (DVec2::NAN, None));
        let mut sums = Self { regions: vec![BTreeMap::new(); shapes.names.len()], aggregate: Aggregate::Sum };
        for set in &index.sets {
            let extras = &set.tree.store.extras;
            sums.aggregate = extras.aggregate;
            set.tree.rows_within(Rect::EVERYTHING, |row| {
                if last.0 != row.position {
                    last = (row.position, anchors.nearest_neighbor(row.position.to_array()).map(|found| found.data));
                }
                let Some(region) = last.1 else { return };
                let step = index.brushes.steps.get(row.id as usize).map_or(0, |step| usize::from(*step));
                let totals = Totals::of(row, extras);
                let entry = sums.regions[region].entry((step, row.combination));
                entry.and_modify(|earlier| *earlier = earlier.and(totals)).or_insert(totals);
            });
        }
        sums
    }

    pub fn len(&self) -> usize {
        self.regions.len()
    }

    /// `None` if the region has no row in that window.
    pub fn value(&self, region: usize, window: Option<Window>, colors: &Categories) -> Option<AreaValue> {
        let [first, last] = window.unwrap_or([0, usize::MAX]);
        let parts = self.regions[region].range((first, 0)..=(last, u32::MAX));
        let all = parts.clone().map(|(_, totals)| *totals).reduce(Totals::and)?;
        let mut weights: BTreeMap<usize, f64> = BTreeMap::new();
        for ((_, combination), totals) in parts {
            let category = colors.of_combination.get(*combination as usize).copied().unwrap_or(usize::MAX);
            *weights.entry(category).or_default() += totals.weight;
        }
        let value = match self.aggregate {
            Aggregate::Sum if all.per > 0.0 => all.value / all.per,
            Aggregate::Sum => all.value,
            Aggregate::Mean => all.value / all.count,
            Aggregate::Max => all.greatest,
            Aggregate::Min => all.least,
        };
        // A mean of one number can be off in its last digit, and so on the wrong side of a break.
        let tidy = |mean: f64| mean.is_finite().then(|| crate::text::rounded(mean, 14));
        Some(AreaValue {
            value: value + 0.0,
            count: all.count as u64,
            color_value: tidy(all.color_moment / all.color_weight),
            category: weights.into_iter().min_by(|a, b| b.1.total_cmp(&a.1))?.0,
            row: all.largest.1,
        })
    }
}
