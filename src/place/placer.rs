//! Fits the scale to a view, and merges.

use crate::geo::Camera;
use crate::index::{PointSet, Tree};
use crate::map::{MapData, Summary};
use crate::merge::fit::{self, Census};
use crate::merge::{Groups, Merged, Merger, Rules};
use crate::plan::style::Style;
use crate::rect::Rect;
use crate::resolve::framing;
use crate::settings::{Fit, Overlap, Scaling};
use glam::DVec2;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Unless `max_radius` is given, a row without a value is at most this large.
const LONE_ROW_RADIUS_PX: f64 = 4.5;
/// With more rows in view a merge is slow enough that a looser fit is better than another try.
const QUICK_ROWS: u64 = 30_000;

/// A view's scale and, unless blended, its symbols set by set.
pub struct Symbolization {
    pub camera: Camera,
    pub rules: Rules,
    pub merged: Vec<Merged>,
    /// The part of the world whose cells any try at a scale has looked at.
    pub looked_at: Rect,
}

/// What is kept from one view of some data to the next.
#[derive(Default)]
pub struct Symbolizer {
    mergers: Vec<Merger>,
    /// The k-means groups of each point set, and what they were made for.
    groups: Vec<Groups>,
    grouped_by: Option<(usize, Fit)>,
}

/// One view of some rows.
#[derive(Clone)]
pub struct ViewRequest {
    pub data: Arc<MapData>,
    pub style: Arc<Style>,
    pub camera: Camera,
    /// Without it, `max_value` is fitted to the frame.
    pub max_value: Option<f64>,
    /// How far beyond the frame symbols are wanted.
    pub margin_px: f64,
}

/// Says whether the work is no longer wanted.
pub type StaleTest<'a> = dyn Fn() -> bool + Sync + 'a;

impl ViewRequest {
    /// The view that the style's settings ask for.
    pub fn first(data: Arc<MapData>, style: Arc<Style>) -> Self {
        Self { camera: style.camera(&data.summary), max_value: style.settings.max_value, margin_px: 0.0, data, style }
    }

    pub fn area(&self, margin_px: f64) -> Rect {
        let frame = self.style.layout.frames[0];
        self.camera.world_under(frame, frame.grown(margin_px))
    }

    fn sets(&self) -> &[PointSet] {
        &self.data.points.sets
    }
}

/// The side of the finest cells that k-means uses for this data.
pub fn kmeans_cell_side(fit: Fit, summary: &Summary) -> f64 {
    let extent = |fit: Fit| framing::world_extent(fit, &summary.surveyed.survey, &summary.projector);
    // A stray may lie too far out for the bulk's cells to be told apart there.
    Groups::cell_side(extent(fit)).max(Groups::cell_side(Rect::around(DVec2::splat(extent(Fit::All).farthest()), 0.0)))
}

impl Symbolizer {
    pub fn symbolize(&mut self, request: &ViewRequest, is_stale: &StaleTest) -> Symbolization {
        let (settings, zoom, view) = (&request.style.settings, request.camera.zoom, request.area(0.0));
        let rules = request.style.rules(zoom, request.max_value);
        if request.max_value.is_some() || settings.scaling == Scaling::Graded {
            let merged = self.merge(request, &rules, is_stale);
            return Symbolization { camera: request.camera, looked_at: looked_at(&merged), merged, rules };
        }
        let census = census(request.sets(), &rules, view);
        let is_blended = settings.overlap == Overlap::Blend;
        let first = if census.peak == 0.0 {
            rules.scale.max_value
        } else if is_blended || !rules.is_additive {
            census.peak * rules.times
        } else {
            census.estimate()
        };
        let is_slow =
            census.count > QUICK_ROWS && !is_blended && rules.is_additive && settings.overlap != Overlap::Kmeans;
        let mut seen = Rect::EMPTY;
        let mut attempt = |max_value: f64| {
            let rules = request.style.rules(zoom, Some(max_value));
            let merged = self.merge(request, &rules, is_stale);
            seen = seen.union(looked_at(&merged));
            let largest = match is_blended {
                true => request.sets().iter().map(|set| largest_row(&set.tree, &rules, view)).fold(0.0, f64::max),
                false => merged.iter().flat_map(|merged| &merged.sums).fold(0.0, |largest, sum| {
                    if sum.magnitude() > largest && rules.touches(sum, view) { sum.magnitude() } else { largest }
                }),
            };
            (merged, largest * rules.times)
        };
        let (least, peak) = (rules.scale.min_value, census.peak * rules.times);
        let spanned = (settings.scaling == Scaling::Range && peak > least && !is_slow).then(|| {
            let by_ink = least + lowest_value(request, &rules, census.surplus);
            fit::span(least, peak, by_ink, &mut attempt)
        });
        let lowest = lowest_value(request, &rules, census.weight);
        let (max_value, merged) = spanned.flatten().unwrap_or_else(|| fit::search(first, lowest, is_slow, attempt));
        Symbolization {
            camera: request.camera,
            rules: request.style.rules(zoom, Some(max_value)),
            merged,
            looked_at: seen,
        }
    }

    fn merge(&mut self, request: &ViewRequest, rules: &Rules, is_stale: &StaleTest) -> Vec<Merged> {
        let (settings, sets) = (&request.style.settings, request.sets());
        match settings.overlap {
            Overlap::Blend => Vec::new(),
            Overlap::Merge => {
                self.mergers.resize_with(sets.len(), Merger::default);
                let merge = |(merger, set): (&mut Merger, &PointSet)| {
                    merger.merge(&set.tree, rules, request.area(request.margin_px), is_stale)
                };
                self.mergers.par_iter_mut().zip(sets).map(merge).collect()
            }
            Overlap::Kmeans => {
                let count = settings.groups.unwrap_or(100);
                if self.grouped_by.replace((count, settings.fit)) != Some((count, settings.fit)) {
                    let side = kmeans_cell_side(settings.fit, &request.data.summary);
                    self.groups = sets.par_iter().map(|set| Groups::new(&set.tree, side, count)).collect();
                }
                self.groups.iter().map(|groups| groups.merged(rules)).collect()
            }
        }
    }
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

/// The least `max_value` at which the default `max_radius` still gives a readable map.
fn lowest_value(request: &ViewRequest, rules: &Rules, weight: f64) -> f64 {
    let (settings, radius) = (&request.style.settings, rules.scale.max_radius);
    if settings.max_radius.is_some() || !rules.is_additive {
        return 0.0;
    }
    let by_ink = fit::least_value_by_ink(weight, radius, request.style.layout.frames[0]);
    let is_counted = settings.value.is_none() && settings.count.is_none() && settings.scaling != Scaling::Range;
    by_ink.max(if is_counted { (radius / (LONE_ROW_RADIUS_PX * request.style.layout.unit)).powi(2) } else { 0.0 })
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
