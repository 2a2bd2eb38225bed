//! The first pass over the rows: what the view, the scales and the report need to know.

use super::edges::{EdgeBars, EdgeRow, Edges};
use super::extent::{Extent, Range};
use super::histogram::Histogram;
use super::sample::Sample;
use super::strays::Strays;
use crate::geo::{Projector, wrapped};
use crate::input::{Chunk, Evidence, Extras, Place, Report, Row, Tally};
use crate::rect::Rect;
use crate::settings::Aggregate;
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// Usable rows, those whose value is zero included.
    pub rows: u64,
    /// The most that one frame has, if they are divided by time.
    pub frame_rows: Option<u64>,
    pub value_total: f64,
    /// Of the rows that draw something, as are all that follow.
    pub extent: Extent,
    pub edges: Edges,
    /// Found from the edges, once all rows are in.
    pub strays: Option<Strays>,
    pub sample: Sample,
    /// The extent in the world, if the survey was given a projector.
    pub world_extent: Rect,
    pub magnitudes: Range,
    pub has_positive: bool,
    pub has_negative: bool,
    pub color_values: Range,
    pub positive_color_values: Range,
    pub has_missing_color: bool,
    pub has_fractional_color: bool,
    pub combination_weights: FxHashMap<u32, f64>,
    /// Both are empty unless asked for.
    pub magnitude_histogram: Histogram,
    pub color_histogram: Histogram,
    pub report: Report,
    pub evidence: Vec<Evidence>,
    pub tallies: Vec<Tally>,
    /// The most that a datum shift may be off.
    pub doubt_m: f64,
    /// Whether the rows are placed by state or county.
    pub is_of_united_states: bool,
    pub swappable: u64,
    pub far_position: Option<DVec2>,
}

/// What a row must pass to be among the edges or in the sample, given the rows surveyed so far.
#[derive(Clone, Copy)]
pub struct Bars {
    edges: EdgeBars,
    sample: f64,
}

impl Survey {
    /// The most usable rows that one picture has.
    pub fn picture_rows(&self) -> u64 {
        self.frame_rows.unwrap_or(self.rows)
    }

    pub fn bars(&self) -> Bars {
        Bars { edges: self.edges.bars(), sample: self.sample.bar() }
    }

    /// `projector` is given where it does not depend on the survey, and leaves out rows that it cannot place.
    pub fn of(chunk: &Chunk, projector: Option<&Projector>, with_histograms: bool, bars: Bars) -> Self {
        let mut survey = Self { rows: chunk.rows.len() as u64, ..Self::default() };
        (survey.report, survey.evidence) = (chunk.report.clone(), chunk.evidence.clone());
        (survey.tallies, survey.doubt_m) = (chunk.tallies.clone(), chunk.doubt_m);
        (survey.swappable, survey.far_position) = (chunk.swappable, chunk.far_position);
        let is_plane = matches!(projector, Some(Projector::Plane { .. }));
        (survey.edges, survey.sample) = (Edges::beyond(bars.edges, is_plane), Sample::above(bars.sample));
        let (extras, mut drawn) = (&chunk.extras, Vec::new());
        let draws_zero = extras.aggregate != Aggregate::Sum;
        let is_plain = projector.is_none() && (draws_zero || chunk.rows.iter().all(|row| row.value != 0.0));
        if !is_plain {
            let draws = |row: &&Row| (row.value != 0.0 || draws_zero) && survey.has_place(row, projector);
            drawn.extend(chunk.rows.iter().filter(draws));
        }
        let rows = if is_plain { &chunk.rows } else { &drawn };
        survey.count_values(rows, extras);
        survey.count_positions(rows, chunk);
        for row in rows.iter().take_while(|_| with_histograms) {
            survey.magnitude_histogram.count(extras.magnitude(row));
        }
        for row in rows.iter().take_while(|_| !extras.color_value.is_empty()) {
            survey.count_color_value(extras.color_value[row.id as usize], with_histograms);
        }
        survey
    }

    #[inline]
    fn has_place(&mut self, row: &Row, projector: Option<&Projector>) -> bool {
        let Some(projector) = projector else { return true };
        let world = projector.world_from_data(row.position);
        world.inspect(|world| self.world_extent = self.world_extent.including(*world)).is_some()
    }

    /// Its totals are local, so that they stay in registers.
    fn count_values(&mut self, rows: &[Row], extras: &Extras) {
        let (mut magnitudes, mut values, mut value_total) = (Range::default(), Range::default(), 0.0);
        for run in rows.chunk_by(|a, b| a.combination == b.combination) {
            let mut weight = 0.0;
            for row in run {
                magnitudes.include(extras.magnitude(row));
                values.include(row.value);
                value_total += row.value;
                weight += extras.weight(row);
            }
            *self.combination_weights.entry(run[0].combination).or_default() += weight;
        }
        (self.magnitudes, self.value_total) = (magnitudes, value_total);
        (self.has_positive, self.has_negative) = (values.greatest > 0.0, values.least < 0.0);
    }

    fn count_positions(&mut self, rows: &[Row], chunk: &Chunk) {
        self.edges.count = rows.len() as u64;
        for row in rows {
            let DVec2 { x, y } = row.position;
            let position = dvec2(if self.edges.is_plane { x } else { wrapped(x, 0.0) }, y);
            if self.edges.wants(position) {
                self.extent.include(position);
                self.edges.keep(EdgeRow {
                    position,
                    place: Place { part: chunk.part, line: chunk.lines.get(row.id as usize) },
                });
            }
            self.sample.offer(position, chunk.extras.weight(row));
        }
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

    pub fn add(&mut self, other: Self) {
        self.rows += other.rows;
        self.value_total += other.value_total;
        self.extent.add(other.extent);
        self.edges.add(other.edges);
        self.sample.add(other.sample);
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
        self.report.add(other.report);
        self.evidence.resize(self.evidence.len().max(other.evidence.len()), Evidence::default());
        self.evidence.iter_mut().zip(other.evidence).for_each(|(own, other)| own.add(other));
        self.tallies.resize(self.tallies.len().max(other.tallies.len()), Tally::default());
        self.tallies.iter_mut().zip(other.tallies).for_each(|(own, other)| own.add(other));
        self.doubt_m = self.doubt_m.max(other.doubt_m);
        self.swappable += other.swappable;
        self.far_position = self.far_position.or(other.far_position);
    }
}
