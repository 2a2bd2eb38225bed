//! An outline that is drawn by hand, and the rows within it.

use super::totals;
use crate::map::Map;
use glam::DVec2;
use rayon::prelude::*;
use roundel_core::index::{Node, PointSet, Sum};
use roundel_core::rect::Rect;
use std::sync::Arc;

/// Edges are sorted into this many bands from south to north, so that a row is tested against few.
const BANDS: usize = 256;

#[derive(Clone)]
pub struct Lasso {
    pub facet: usize,
    /// In the world. It closes by itself, and by the even-odd rule.
    pub points: Vec<DVec2>,
}

pub struct LassoSelection {
    pub lasso: Arc<Lasso>,
    pub map: Arc<Map>,
    pub count: u64,
    pub value: f64,
    pub ids: Vec<u32>,
}

impl LassoSelection {
    /// Of the map's selected rows.
    pub fn new(lasso: Arc<Lasso>, map: Arc<Map>) -> Self {
        let (points, bounds) = (&lasso.points, Rect::bounding(lasso.points.iter().copied()));
        let band = |y: f64| (((y - bounds.min.y) / bounds.height() * BANDS as f64) as usize).min(BANDS - 1);
        let mut bands = vec![Vec::new(); BANDS];
        for (a, b) in points.iter().zip(points.iter().cycle().skip(1)) {
            bands[band(a.y.min(b.y))..=band(a.y.max(b.y))].iter_mut().for_each(|edges| edges.push((*a, *b)));
        }
        let holds = |at: DVec2| {
            let crosses = |(a, b): &&(DVec2, DVec2)| {
                (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)
            };
            bands[band(at.y)].iter().filter(crosses).count() % 2 == 1
        };
        let of_set = |set: &PointSet| {
            let (mut sum, mut ids) = (Sum::default(), Vec::new());
            set.tree.rows_within(bounds, |row| {
                if holds(row.position) {
                    set.tree.add(&mut sum, &Node::Row(row));
                    ids.push(row.id);
                }
            });
            ((set.is_negative, sum), ids)
        };
        let sets = map.top().index.sets.par_iter().filter(|set| set.facet == lasso.facet);
        let (sums, ids): (Vec<_>, Vec<_>) = sets.map(of_set).unzip();
        let (count, value) = totals::aggregate(&map, sums.into_iter());
        Self { lasso, map, count, value, ids: ids.concat() }
    }
}
