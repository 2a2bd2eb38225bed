//! Fits the scale to a view, and merges.

use super::placed_layer::PlacedLayer;
use super::request::PlaceRequest;
use crate::choices::Scaling;
use crate::index::{PointSet, Tree};
use crate::merge::fit::{self, Census};
use crate::merge::{Groups, Merged, Merger, Rules};
use crate::plan::{FitFloor, Method};
use crate::rect::Rect;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// With more rows in view a merge is slow enough that a looser fit is better than another try.
const QUICK_ROWS: u64 = 30_000;

/// What is kept from one view of an index to the next.
#[derive(Default)]
pub struct Placer {
    mergers: Vec<Merger>,
    /// The k-means groups of each point set, and what they were made by.
    groups: Vec<Groups>,
    grouped_by: Option<Method>,
}

impl Placer {
    pub fn place(&mut self, request: PlaceRequest) -> PlacedLayer {
        let _span = tracing::info_span!("place", zoom = request.camera.zoom).entered();
        let mut rules = request.rules(request.max_value);
        let (merged, looked_at) = if request.max_value.is_some() || rules.scale.scaling == Scaling::Graded {
            let merged = self.merge(request, &rules);
            let looked_at = looked_at(&merged);
            (merged, looked_at)
        } else {
            let (max_value, merged, looked_at) = self.fit(request, &rules);
            rules = request.rules(Some(max_value));
            (merged, looked_at)
        };
        let (plan, index) = (request.plan.clone(), request.index.clone());
        PlacedLayer { plan, index, camera: request.camera, rules, merged, looked_at, fit: None }
    }

    /// The `max_value` that suits the viewport, its symbols, and all the ground that was looked at.
    fn fit(&mut self, request: PlaceRequest, rules: &Rules) -> (f64, Vec<Merged>, Rect) {
        let census = census(&request.index.sets, rules, request.area(0.0));
        let (method, peak) = (request.plan.placing.method, census.peak * rules.times);
        let first = if census.peak == 0.0 {
            rules.scale.max_value
        } else if method == Method::Blend || !rules.is_additive {
            peak
        } else {
            census.estimate()
        };
        let is_slow = census.count > QUICK_ROWS && method == Method::Merge && rules.is_additive;
        let mut all_looked_at = Rect::EMPTY;
        let mut attempt = |max_value: f64| {
            let rules = request.rules(Some(max_value));
            let merged = self.merge(request, &rules);
            all_looked_at = all_looked_at.union(looked_at(&merged));
            let largest = largest_in_view(request, &rules, &merged);
            (merged, largest * rules.times)
        };
        let least = rules.scale.min_value;
        let spanned = (rules.scale.scaling == Scaling::Range && peak > least && !is_slow).then(|| {
            let by_ink = least + lowest_value(request, rules, census.surplus);
            fit::span(least, peak, by_ink, &mut attempt)
        });
        let lowest = lowest_value(request, rules, census.weight);
        let (max_value, merged) = spanned.flatten().unwrap_or_else(|| fit::search(first, lowest, is_slow, attempt));
        (max_value, merged, all_looked_at)
    }

    fn merge(&mut self, request: PlaceRequest, rules: &Rules) -> Vec<Merged> {
        let _span = tracing::info_span!("merge", max_value = rules.scale.max_value).entered();
        let (method, sets) = (request.plan.placing.method, &request.index.sets);
        match method {
            Method::Blend | Method::Unmerged(_) => Vec::new(),
            Method::Merge => {
                self.mergers.resize_with(sets.len(), Merger::default);
                let merge = |(merger, set): (&mut Merger, &PointSet)| {
                    merger.merge(&set.tree, rules, request.area(request.margin_px), request.is_stale)
                };
                self.mergers.par_iter_mut().zip(sets).map(merge).collect()
            }
            Method::KMeans { groups, cell_side } => {
                if self.grouped_by.replace(method) != Some(method) {
                    self.groups = sets.par_iter().map(|set| Groups::new(&set.tree, cell_side, groups)).collect();
                }
                self.groups.iter().map(|groups| groups.merged(rules)).collect()
            }
        }
    }
}

fn lowest_value(request: PlaceRequest, rules: &Rules, weight: f64) -> f64 {
    match request.plan.placing.fit_floor {
        FitFloor::None => 0.0,
        FitFloor::Readable(least) => {
            fit::least_value_by_ink(weight, rules.scale.max_radius, request.viewport).max(least)
        }
    }
}

/// The magnitude of the largest symbol that touches the viewport.
fn largest_in_view(request: PlaceRequest, rules: &Rules, merged: &[Merged]) -> f64 {
    let view = request.area(0.0);
    if request.plan.is_blended() {
        return request.index.sets.iter().map(|set| largest_row(&set.tree, rules, view)).fold(0.0, f64::max);
    }
    let mut largest = 0.0;
    for sum in merged.iter().flat_map(|merged| &merged.sums) {
        if sum.magnitude() > largest && rules.touches(sum, view) {
            largest = sum.magnitude();
        }
    }
    largest
}

/// Of the heaviest panel and sign.
fn census(sets: &[PointSet], rules: &Rules, view: Rect) -> Census {
    let of_sets: Vec<Census> = sets.par_iter().map(|set| Census::of(&set.tree, rules, view)).collect();
    let mut of_panels: BTreeMap<(usize, bool), Census> = BTreeMap::new();
    for (set, census) in sets.iter().zip(of_sets) {
        let panel = of_panels.entry((set.facet, set.is_negative)).or_default();
        *panel = panel.beside(census);
    }
    of_panels.into_values().fold(Census::default(), Census::or_heavier)
}

fn looked_at(merged: &[Merged]) -> Rect {
    merged.iter().fold(Rect::EMPTY, |all, set| all.union(set.looked_at))
}

/// The magnitude of the largest row whose symbol touches the view.
fn largest_row(tree: &Tree, rules: &Rules, view: Rect) -> f64 {
    let largest = std::cell::Cell::new(0.0);
    let could_win = |bounds: Rect, magnitude: f64| {
        magnitude > largest.get() && bounds.gap_to(view) * rules.zoom < rules.extent_px(magnitude)
    };
    tree.leaves(could_win, |rows| {
        for (row, magnitude) in rows.iter().map(|row| (row, tree.store.extras.magnitude(row))) {
            if could_win(Rect::around(row.position, 0.0), magnitude) {
                largest.set(magnitude);
            }
        }
    });
    largest.get()
}
