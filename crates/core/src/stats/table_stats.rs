//! What the view and the scales need to know of all the rows.

use super::edges::{self, EdgeRow, EdgeThresholds, Edges};
use super::extent::{Extent, Range};
use super::histogram::Histogram;
use super::sample::{Candidate, Sample};
use super::strays::Strays;
use crate::choices::Aggregate;
use crate::geo::{Projector, RowProjector, wrapped};
use crate::rect::Rect;
use crate::rows::{Chunk, Extras, Row};
use glam::DVec2;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use wide::f64x2;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TableStats {
    /// Usable rows, those whose value is zero included.
    pub rows: u64,

    pub value_total: f64,
    /// Of the rows that draw something, as are all that follow.
    pub extent: Extent,
    #[serde(skip)]
    pub edges: Edges,
    /// Found from the edges, once all rows are in.
    pub strays: Option<Strays>,
    #[serde(skip)]
    pub sample: Sample,
    /// Those of one chunk, until it is added.
    #[serde(skip)]
    candidates: Vec<Candidate>,
    /// The extent in the world, if the survey was given a projector.
    pub world_extent: Rect,
    pub magnitudes: Range,
    pub has_positive: bool,
    pub has_negative: bool,
    pub color_values: Range,
    pub positive_color_values: Range,
    pub has_missing_color: bool,
    pub has_fractional_color: bool,
    #[serde(skip)]
    pub combination_weights: FxHashMap<u32, f64>,
    /// Both are empty unless asked for.
    #[serde(skip)]
    pub magnitude_histogram: Histogram,
    #[serde(skip)]
    pub color_histogram: Histogram,
}

/// What a row must pass to be among the edges or in the sample, or to widen the extent, given the rows surveyed so far.
#[derive(Clone, Copy)]
pub struct Thresholds {
    edges: EdgeThresholds,
    sample: f64,
    world_extent: Rect,
}

impl Thresholds {
    /// For rows that stand at a few known places, which can be [sampled](TableStats::sample_places) at once.
    pub fn without_sample(self) -> Self {
        Self { sample: f64::INFINITY, ..self }
    }
}

/// Of some rows' values.
struct Totals {
    values: Range,
    magnitudes: Range,
    value_total: f64,
    weight: f64,
    combination_bits: u32,
}

impl Totals {
    fn of(rows: &[Row], extras: &Extras) -> Self {
        match extras.is_plain() {
            true => Self::measured(rows, |row| [row.value.abs(); 2]),
            false => Self::measured(rows, |row| [extras.magnitude(row), extras.weight(row)]),
        }
    }

    /// A row's value and its magnitude go side by side. Inlined, the totals would not stay in registers.
    #[inline(never)]
    fn measured(rows: &[Row], magnitude_and_weight: impl Fn(&Row) -> [f64; 2]) -> Self {
        let (mut least, mut greatest) = (f64x2::splat(f64::INFINITY), f64x2::splat(f64::NEG_INFINITY));
        let (mut total, mut combination_bits) = (f64x2::ZERO, 0);
        for row in rows {
            let [magnitude, weight] = magnitude_and_weight(row);
            let pair = f64x2::from([row.value, magnitude]);
            (least, greatest) = (least.fast_min(pair), greatest.fast_max(pair));
            total += f64x2::from([row.value, weight]);
            combination_bits |= row.combination;
        }
        let [values, magnitudes] =
            [0, 1].map(|lane| Range { least: least.to_array()[lane], greatest: greatest.to_array()[lane] });
        let [value_total, weight] = total.to_array();
        Self { values, magnitudes, value_total, weight, combination_bits }
    }
}

impl TableStats {
    pub fn thresholds(&self) -> Thresholds {
        Thresholds { edges: self.edges.thresholds(), sample: self.sample.threshold(), world_extent: self.world_extent }
    }

    pub fn sample_places(&mut self, places: impl Iterator<Item = DVec2>) {
        self.sample.add(places.filter_map(|place| Candidate::above(0.0, place, 1.0)).collect());
    }

    /// `projector` is given where it does not depend on the survey, and leaves out rows that it cannot place.
    pub fn of(chunk: &Chunk, projector: Option<&RowProjector>, with_histograms: bool, thresholds: Thresholds) -> Self {
        let mut stats = Self { rows: chunk.rows.len() as u64, ..Self::default() };

        let is_plane = projector.is_some_and(|rows| matches!(rows.projector, Projector::Plane { .. }));
        stats.edges = Edges::beyond(thresholds.edges, is_plane);
        let (extras, mut drawn) = (&chunk.extras, Cow::from(&chunk.rows));
        let mut totals = Totals::of(&drawn, extras);
        if extras.aggregate == Aggregate::Sum && totals.magnitudes.least == 0.0 {
            drawn.to_mut().retain(|row| row.value != 0.0);
        }
        projector.into_iter().for_each(|projector| stats.keep_placed(&mut drawn, projector, thresholds.world_extent));
        let rows = &drawn[..];
        if rows.len() < chunk.rows.len() {
            totals = Totals::of(rows, extras);
        }
        stats.count_values(totals, rows, extras);
        stats.count_positions(rows, chunk, thresholds.sample);
        for row in rows.iter().take_while(|_| with_histograms) {
            stats.magnitude_histogram.count(extras.magnitude(row));
        }
        for row in rows.iter().take_while(|_| !extras.color_value.is_empty()) {
            stats.count_color_value(extras.color_value[row.id as usize], with_histograms);
        }
        stats
    }

    /// Rows that surely lie within the `known` extent are not projected.
    fn keep_placed(&mut self, rows: &mut Cow<[Row]>, projector: &RowProjector, known: Rect) {
        let unsure = projector.unsure(rows, |row| row.position, known);
        let mut places: Vec<DVec2> = unsure.iter().map(|row| row.position).collect();
        projector.project(&mut places, |place| place);
        self.world_extent = Rect::bounding(places.iter().copied().filter(|place| !place.y.is_nan()));
        let unplaced: Vec<u32> =
            unsure.iter().zip(places).filter(|(_, place)| place.y.is_nan()).map(|(row, _)| row.id).collect();
        if !unplaced.is_empty() {
            // Ids rise.
            let mut unplaced = unplaced.into_iter().peekable();
            rows.to_mut().retain(|row| unplaced.next_if_eq(&row.id).is_none());
        }
    }

    fn count_values(&mut self, totals: Totals, rows: &[Row], extras: &Extras) {
        let Totals { values, magnitudes, value_total, weight, combination_bits } = totals;
        if combination_bits == 0 {
            self.combination_weights.extend(rows.first().map(|_| (0, weight)));
        } else if (combination_bits as usize) < rows.len() {
            // Every row has some weight.
            let mut weights = vec![0.0; combination_bits as usize + 1];
            rows.iter().for_each(|row| weights[row.combination as usize] += extras.weight(row));
            self.combination_weights.extend((0..).zip(weights).filter(|(_, weight)| *weight > 0.0));
        } else {
            rows.iter()
                .for_each(|row| *self.combination_weights.entry(row.combination).or_default() += extras.weight(row));
        }
        (self.magnitudes, self.value_total) = (magnitudes, value_total);
        (self.has_positive, self.has_negative) = (values.greatest > 0.0, values.least < 0.0);
    }

    fn count_positions(&mut self, rows: &[Row], chunk: &Chunk, sample_threshold: f64) {
        self.edges.count = rows.len() as u64;
        let (thresholds, is_plane, extras) = (self.edges.thresholds(), self.edges.is_plane, &chunk.extras);
        let of_use = match extras.is_plain() {
            true => rows_of_use(rows, |row| row.value.abs(), thresholds, sample_threshold),
            false => rows_of_use(rows, |row| extras.weight(row), thresholds, sample_threshold),
        };
        for row in of_use {
            let position = if is_plane { row.position } else { row.position.with_x(wrapped(row.position.x, 0.0)) };
            if edges::is_wanted(thresholds, position) {
                self.extent.include(position);
                self.edges.keep(EdgeRow { position, place: chunk.place(row.id) });
            }
            self.candidates.extend(Candidate::above(sample_threshold, position, extras.weight(row)));
        }
    }

    /// Of nothing but some numbers that colour shows.
    pub fn of_color_values(numbers: impl Iterator<Item = f64>) -> Self {
        let mut stats = Self::default();
        numbers.for_each(|number| stats.count_color_value(number, true));
        stats
    }

    /// Those of one table, with the extent of them all, so that a view can be fitted to them together.
    pub fn of_all<'a>(all: &[&'a Self], lead: usize) -> Cow<'a, Self> {
        let mut stats = Cow::Borrowed(all[lead]);
        (0..all.len()).filter(|other| *other != lead).for_each(|other| stats.to_mut().widen_to(all[other]));
        stats
    }

    fn widen_to(&mut self, other: &Self) {
        let bulk = |stats: &Self| stats.strays.as_ref().map_or(stats.extent, |strays| strays.bulk);
        let mut both = bulk(self);
        both.add(bulk(other));
        self.strays = self.strays.take().or(other.strays.clone()).map(|strays| Strays { bulk: both, ..strays });
        self.extent.add(other.extent);
        let are_known = !self.world_extent.is_empty() && !other.world_extent.is_empty();
        self.world_extent = if are_known { self.world_extent.union(other.world_extent) } else { Rect::EMPTY };
    }

    fn count_color_value(&mut self, color_value: f64, with_histogram: bool) {
        if color_value.is_nan() || color_value.abs() > 1e100 {
            self.has_missing_color = true;
            return;
        }
        self.color_values.include(color_value);
        self.has_fractional_color |= color_value as i64 as f64 != color_value;
        if color_value > 0.0 {
            self.positive_color_values.include(color_value);
        }
        if with_histogram {
            self.color_histogram.count(color_value);
        }
    }

    /// Adds that of one chunk.
    pub fn add(&mut self, other: Self) {
        self.rows += other.rows;
        self.value_total += other.value_total;
        self.extent.add(other.extent);
        self.edges.add(other.edges);
        self.sample.add(other.candidates);
        self.world_extent = self.world_extent.union(other.world_extent);
        self.magnitudes.add(other.magnitudes);
        self.color_values.add(other.color_values);
        self.positive_color_values.add(other.positive_color_values);
        self.has_positive |= other.has_positive;
        self.has_negative |= other.has_negative;
        self.has_missing_color |= other.has_missing_color;
        self.has_fractional_color |= other.has_fractional_color;
        other
            .combination_weights
            .into_iter()
            .for_each(|(combination, weight)| *self.combination_weights.entry(combination).or_default() += weight);
        self.magnitude_histogram.add(other.magnitude_histogram);
        self.color_histogram.add(other.color_histogram);
    }
}

/// Those that may be among the edges or in the sample, which are few. A longitude that must be wrapped is beyond any
/// threshold. No pattern tells which they are, so it does not branch on that.
#[inline(never)]
fn rows_of_use(
    rows: &[Row],
    weight: impl Fn(&Row) -> f64,
    thresholds: EdgeThresholds,
    sample_threshold: f64,
) -> Vec<&Row> {
    let mut found = Vec::new();
    for group in rows.chunks(256) {
        let (mut places, mut count) = ([0; 256], 0);
        for (place, row) in group.iter().enumerate() {
            let may_be_sampled = Candidate::may_pass(sample_threshold, row.position, weight(row));
            places[count % 256] = place as u8;
            count += usize::from(edges::is_wanted(thresholds, row.position) | may_be_sampled);
        }
        found.extend(places[..count].iter().map(|place| &group[usize::from(*place)]));
    }
    found
}
