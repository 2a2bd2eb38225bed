//! An outline that is drawn by hand, and the rows within it.

use super::totals;
use crate::map::Map;
use glam::DVec2;
use rayon::prelude::*;
use roundel_core::index::{Branch, Fields, Span, Sum, Tree};
use roundel_core::merge::Merged;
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
    /// The index of each point set that has rows within, and where those are in its tree.
    spans: Vec<(usize, Vec<Span>)>,
}

impl LassoSelection {
    /// Of the map's selected rows. One that was moved lies where it is drawn.
    pub fn new(lasso: Arc<Lasso>, map: Arc<Map>) -> Self {
        let (outline, mut sums, mut spans) = (Outline::new(&lasso.points), Vec::new(), Vec::new());
        let layer = map.top();
        if layer.fit.is_some() {
            let of_sets = Vec::from_iter(layer.merged.iter().map(Merged::spans));
            for (set, symbol, spot) in
                totals::unmerged_symbols(&map, lasso.facet).filter(|(.., it)| outline.holds(it.center))
            {
                sums.push((spot.is_negative, layer.merged[set].sums[symbol]));
                spans.push((set, of_sets[set].of(symbol).to_vec()));
            }
        } else {
            for (index, set) in layer.index.sets.iter().enumerate().filter(|(_, set)| set.facet == lasso.facet) {
                let pieces = set.tree.pieces(outline.bounds, |bounds, _| bounds.meets(outline.bounds));
                let found: Vec<_> = pieces.into_par_iter().map(|piece| outline.within(&set.tree, piece)).collect();
                for (sum, of_piece) in found {
                    sums.push((set.is_negative, sum));
                    spans.push((index, of_piece));
                }
            }
        }
        let (count, value) = totals::aggregate(&map, sums.into_iter());
        Self { lasso, map, count, value, spans }
    }

    pub fn ids(&self) -> Vec<u32> {
        let sets = &self.map.top().index.sets;
        self.spans.iter().flat_map(|(set, spans)| sets[*set].tree.ids(spans)).collect()
    }
}

/// A lasso's edges, by the bands that they cross.
struct Outline {
    bounds: Rect,
    bands: Vec<Vec<(DVec2, DVec2)>>,
}

impl Outline {
    fn new(points: &[DVec2]) -> Self {
        let mut outline = Self { bounds: Rect::bounding(points.iter().copied()), bands: vec![Vec::new(); BANDS] };
        for (a, b) in points.iter().zip(points.iter().cycle().skip(1)) {
            let crossed = outline.band(a.y.min(b.y))..=outline.band(a.y.max(b.y));
            outline.bands[crossed].iter_mut().for_each(|edges| edges.push((*a, *b)));
        }
        outline
    }

    fn band(&self, y: f64) -> usize {
        (((y - self.bounds.min.y) / self.bounds.height() * BANDS as f64) as usize).min(BANDS - 1)
    }

    fn holds(&self, at: DVec2) -> bool {
        let crosses = |(a, b): &&(DVec2, DVec2)| {
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.bands[self.band(at.y)].iter().filter(crosses).count() % 2 == 1
    }

    /// If not, the area lies wholly inside or wholly outside.
    fn may_cross(&self, area: Rect) -> bool {
        let may_cross = |(a, b): &(DVec2, DVec2)| {
            let sides = area.corners().map(|corner| (*b - *a).perp_dot(corner - *a));
            let is_clear = sides.iter().all(|side| *side > 0.0) || sides.iter().all(|side| *side < 0.0);
            !is_clear && Rect::bounding([*a, *b]).meets(area)
        };
        self.bands[self.band(area.min.y)..=self.band(area.max.y)].iter().flatten().any(may_cross)
    }

    /// The sum and the spans of a branch's rows that it holds.
    fn within(&self, tree: &Tree, piece: &Branch) -> (Sum, Vec<Span>) {
        let (mut sum, mut spans, mut reader) = (Sum::default(), Vec::new(), tree.reader(Fields::ALL));
        piece.descend(&mut |branch| {
            if !self.may_cross(branch.bounds) {
                if self.holds(branch.bounds.min) {
                    sum.add(&branch.sum.get());
                    spans.push(branch.span.clone());
                }
                return false;
            } else if branch.is_leaf() {
                reader.read(&branch.span, |mut batch| {
                    while !batch.rows.is_empty() {
                        let one = batch.take(1);
                        if self.holds(one.rows[0].position) {
                            tree.store.add(&mut sum, one.rows);
                            spans.push(one.span());
                        }
                    }
                });
            }
            true
        });
        (sum, spans)
    }
}
