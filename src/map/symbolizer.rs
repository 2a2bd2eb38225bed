//! Fits the scale to a view, and merges.

use super::data::MapData;
use super::framing;
use super::style::Style;
use crate::geo::Camera;
use crate::merge::fit::{self, Census};
use crate::merge::{Groups, Merged, Merger, Rules};
use crate::points::{PointSet, Tree};
use crate::rect::Rect;
use crate::settings::{Overlap, Scaling};
use glam::DVec2;
use rayon::prelude::*;
use std::f64::consts::PI;

/// Unless R is given, symbols cover at most this share of the view, and a row without a value is this small.
const MAX_INK_SHARE: f64 = 0.16;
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
    groups: Option<(usize, Vec<Groups>)>,
}

pub struct Job<'a> {
    pub data: &'a MapData,
    pub style: &'a Style,
    pub camera: Camera,
    /// Without it, V is fitted to the frame.
    pub max_value: Option<f64>,
    /// How far beyond the frame symbols are wanted.
    pub slack_px: f64,
    pub is_stale: &'a (dyn Fn() -> bool + Sync),
}

impl Job<'_> {
    fn area(&self, slack_px: f64) -> Rect {
        let frame = self.style.layout.frames[0];
        self.camera.world_under(frame, frame.grown(slack_px))
    }

    fn sets(&self) -> &[PointSet] {
        &self.data.points.sets
    }
}

/// The side of the finest cells that k-means uses for this data.
pub fn kmeans_cell_side(data: &MapData) -> f64 {
    Groups::cell_side(framing::world_extent(data.survey(), &data.projector))
}

impl Symbolization {
    /// One view from cold, with no slack.
    pub fn of(data: &MapData, style: &Style, camera: Camera, max_value: Option<f64>) -> Self {
        Symbolizer::default().symbolize(&Job { data, style, camera, max_value, slack_px: 0.0, is_stale: &|| false })
    }
}

impl Symbolizer {
    pub fn symbolize(&mut self, job: &Job) -> Symbolization {
        let (settings, zoom, view) = (&job.style.settings, job.camera.zoom, job.area(0.0));
        let rules = job.style.rules(zoom, job.max_value);
        if job.max_value.is_some() || settings.scaling == Scaling::Graded {
            let merged = self.merge(job, &rules);
            return Symbolization { camera: job.camera, looked_at: looked_at(&merged), merged, rules };
        }
        let census = job
            .sets()
            .par_iter()
            .map(|set| Census::of(&set.tree, &rules, view))
            .reduce(Census::default, Census::or_heavier);
        let is_blended = settings.overlap == Overlap::Blend;
        let first = if census.peak == 0.0 {
            rules.scale.max_value
        } else if is_blended || rules.is_rate {
            census.peak * rules.times
        } else {
            census.estimate()
        };
        let is_slow = census.count > QUICK_ROWS && !is_blended && !rules.is_rate && settings.overlap != Overlap::Kmeans;
        let mut seen = Rect::EMPTY;
        let (max_value, merged) = fit::search(first, lowest_value(job, &rules, &census), is_slow, |max_value| {
            let rules = job.style.rules(zoom, Some(max_value));
            let merged = self.merge(job, &rules);
            seen = seen.union(looked_at(&merged));
            let largest = match is_blended {
                true => job.sets().iter().map(|set| largest_row(&set.tree, &rules, view)).fold(0.0, f64::max),
                false => merged.iter().flat_map(|merged| &merged.sums).fold(0.0, |largest, sum| {
                    if sum.magnitude() > largest && rules.touches(sum, view) { sum.magnitude() } else { largest }
                }),
            };
            (merged, largest * rules.times)
        });
        Symbolization { camera: job.camera, rules: job.style.rules(zoom, Some(max_value)), merged, looked_at: seen }
    }

    fn merge(&mut self, job: &Job, rules: &Rules) -> Vec<Merged> {
        let (settings, sets) = (&job.style.settings, job.sets());
        match settings.overlap {
            Overlap::Blend => Vec::new(),
            Overlap::Merge => {
                self.mergers.resize_with(sets.len(), Merger::default);
                let merge = |(merger, set): (&mut Merger, &PointSet)| {
                    merger.merge(&set.tree, rules, job.area(job.slack_px), job.is_stale)
                };
                self.mergers.par_iter_mut().zip(sets).map(merge).collect()
            }
            Overlap::Kmeans => {
                let (count, side) = (settings.groups.unwrap_or(100), kmeans_cell_side(job.data));
                self.groups.take_if(|(kept, _)| *kept != count);
                let all = || (count, sets.par_iter().map(|set| Groups::new(&set.tree, side, count)).collect());
                self.groups.get_or_insert_with(all).1.iter().map(|groups| groups.merged(rules)).collect()
            }
        }
    }
}

fn looked_at(merged: &[Merged]) -> Rect {
    merged.iter().fold(Rect::EMPTY, |all, set| all.union(set.looked_at))
}

/// The least V at which the default R still gives a readable map.
fn lowest_value(job: &Job, rules: &Rules, census: &Census) -> f64 {
    let (settings, radius) = (&job.style.settings, rules.scale.max_radius);
    if settings.max_radius.is_some() || rules.is_rate {
        return 0.0;
    }
    let DVec2 { x: width, y: height } = job.style.layout.frames[0].size();
    let by_ink = census.weight * PI * radius * radius / (MAX_INK_SHARE * width * height);
    let is_counted = settings.value.is_none() && settings.count.is_none() && settings.scaling != Scaling::Range;
    by_ink.max(if is_counted { (radius / (LONE_ROW_RADIUS_PX * job.style.layout.unit)).powi(2) } else { 0.0 })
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
