//! The gap between the merged symbols of a large table: the least at which most of the value is in readable circles.
//!
//! Where ink is thin, symbols must gather from farther apart to be more than dust. How thin it is in the view of the
//! whole table is estimated from the survey's sample. Closer in, towns dissolve into streets and it gets thinner, so
//! the gap grows with the zoom. Nothing here knows where the view is centred, or its `max_value`.

use crate::geo::Projector;
use crate::index::Tree;
use crate::merge::Rules;
use crate::merge::fit::{Census, least_value_by_ink};
use crate::rect::Rect;
use crate::rows::Row;
use crate::stats::TableStats;
use glam::{DVec2, dvec2};
use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::Arc;

/// With less, the floor of the smallest symbols adds too much ink.
const LEAST_GAP_PX: f64 = 2.0;
/// Enough for a city with one dense centre, which is the hardest case.
const GREATEST_GAP_PX: f64 = 10.0;
/// The gap is at its greatest this many times closer in than the whole table.
const CLOSE_ZOOM: f64 = 40.0;
/// This share of the value may be left in symbols too small to compare.
const DUST_SHARE: f64 = 0.3;
/// Circles of 1.5 px form at a gap of `SPACING_PX` / √(share of the ground that is ink) − `DIAMETER_PX`. Both are
/// fitted to merges of postcodes, towns and generated clouds.
const SPACING_PX: f64 = 2.0;
const DIAMETER_PX: f64 = 2.4;
const METRES_PER_DEGREE: f64 = 111_320.0;

#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    whole_gap_px: f64,
    /// At which the whole table fills a viewport.
    whole_zoom: f64,
}

impl Spacing {
    /// `bounds` are those that the view is fitted to, and `rules` give `max_radius`.
    pub fn new(bounds: Rect, stats: &TableStats, projector: &Projector, viewport: Rect, rules: &Rules) -> Self {
        // On a plain grid and not in the map's own projection, which may be centred on the view.

        let parallel = bounds.center().y.to_radians().cos().max(0.01);
        let flat = |position: DVec2| match projector {
            Projector::Plane { .. } => projector.world_from_data(position).unwrap_or_default(),
            _ => dvec2(parallel * (position.x + if position.x < bounds.min.x { 360.0 } else { 0.0 }), position.y),
        };
        let whole = Rect::bounding([flat(bounds.min), flat(bounds.max)]);
        let px_per_unit = (viewport.size() / whole.size()).min_element();
        if bounds.is_empty() || !px_per_unit.is_normal() {
            return Self { whole_gap_px: LEAST_GAP_PX, whole_zoom: f64::INFINITY };
        }
        let world_per_unit = match projector {
            Projector::Plane { .. } => 1.0,
            Projector::Mercator { .. } => METRES_PER_DEGREE / projector.metres_per_unit() / parallel,
            _ => METRES_PER_DEGREE / projector.metres_per_unit(),
        };
        let row = |(position, value): (DVec2, f64)| Row {
            position: viewport.center() + (flat(position) - whole.center()) * px_per_unit,
            value,
            ..Row::default()
        };
        let rows =
            stats.sample.weighted().into_iter().map(row).filter(|row| viewport.grown(1.0).contains(row.position));
        let gap_px = SPACING_PX / thin_ink(rows.collect(), viewport, rules).sqrt() - DIAMETER_PX;
        Self { whole_gap_px: gap_px.clamp(LEAST_GAP_PX, GREATEST_GAP_PX), whole_zoom: px_per_unit / world_per_unit }
    }

    pub fn gap_px(self, zoom: f64) -> f64 {
        let closeness = (zoom / self.whole_zoom).log(CLOSE_ZOOM).clamp(0.0, 1.0);
        let gap_px = self.whole_gap_px * (GREATEST_GAP_PX / self.whole_gap_px).powf(closeness);
        (10.0 * gap_px).round() / 10.0
    }

    /// Whether the gap at that zoom would be the same for any table that is at least as wide.
    pub fn is_close(self, zoom: f64) -> bool {
        zoom >= CLOSE_ZOOM * self.whole_zoom
    }
}

/// The share of the ground that is ink, where all but `DUST_SHARE` of the value lies in thicker ink. Rows are in px.
fn thin_ink(rows: Vec<Row>, viewport: Rect, rules: &Rules) -> f64 {
    if rows.is_empty() {
        return 1.0;
    }
    let radius = rules.scale.max_radius;
    let side = radius / 3.0;
    let mut cells: BTreeMap<[i32; 2], f64> = BTreeMap::new();
    for row in &rows {
        *cells.entry((row.position / side).as_ivec2().to_array()).or_default() += row.value;
    }
    let mut weights: Vec<f64> = cells.into_values().collect();
    weights.sort_unstable_by(f64::total_cmp);
    let census = Census::of(&Tree::new(rows, Arc::default()), &Rules { zoom: 1.0, ..rules.clone() }, viewport);
    let max_value = census.estimate().max(least_value_by_ink(census.weight, radius, viewport));
    let mut lighter = 0.0;
    let thin = weights.into_iter().find(|weight| {
        lighter += weight;
        lighter >= DUST_SHARE * census.weight
    });
    thin.map_or(1.0, |weight| PI * radius * radius * weight / max_value / (side * side))
}
