//! Turns one batch of cells into usable rows, and notes why the others are not. Past this point every number is finite.

use super::checks::{USABLE, add_ordinary, check_numbers, is_on_globe};
use super::combinations::Combinations;
use super::key_log::KeyLog;
use super::key_notes::cause_of;
use super::placeholders::day_of;
use super::read_log::ReadLog;
use super::report::{Cause, Report};
use crate::bind::{Binding, RegionPolygons, Regions, Verdict};
use crate::table::{Batch, ColumnData};
use glam::{DVec2, dvec2};
use roundel_core::error::{Error, Result};
use roundel_core::geo::Converted;
use roundel_core::rows::{Chunk, Extras, Place, Row, Texts};
use std::mem::take;

pub struct ChunkBuilder<'a> {
    binding: &'a Binding,
    /// By slot. Those that go into the chunk whole have been taken out.
    columns: Vec<ColumnData>,
    /// Empty without filters.
    verdicts: Vec<Verdict>,
    chunk: Chunk,
    log: ReadLog,
}

impl<'a> ChunkBuilder<'a> {
    pub fn new(binding: &'a Binding, part: usize, batch: Batch) -> Self {
        let mut log = ReadLog { report: faults_of_lines(&batch, part), ..ReadLog::default() };
        let Batch { mut columns, lines, .. } = batch;
        for (axis, angle) in binding.split_angles.iter().enumerate() {
            angle.join(&mut columns, axis);
        }
        for (axis, bands) in binding.bands.iter().enumerate().filter_map(|(axis, bands)| Some((axis, bands.as_ref()?)))
        {
            columns[axis].numbers = bands.positions(axis, &columns[axis].texts, lines.len());
        }
        let mut verdicts = vec![Verdict::Passed; if binding.filters.is_empty() { 0 } else { lines.len() }];
        log.tallies = binding.filters.iter().map(|filter| filter.judge(&columns[filter.slot], &mut verdicts)).collect();
        log.evidence = columns.iter().map(|cells| cells.evidence).collect();
        if let Some(highlight) = &binding.highlight {
            let mut verdicts = vec![Verdict::Passed; lines.len()];
            highlight.judge(&columns[highlight.slot], &mut verdicts);
            let texts = &mut columns[highlight.slot].texts;
            *texts = Texts::default();
            ["", "pale"].into_iter().for_each(|text| texts.push(text));
            texts.set_entries(verdicts.iter().map(|verdict| u32::from(*verdict != Verdict::Passed)).collect());
        }

        let cells = binding.cells.iter().map(|slot| take(&mut columns[*slot].texts)).collect();
        let labels = binding.label.map(|slot| take(&mut columns[slot].texts)).unwrap_or_default();
        let mut numbers = |slot: Option<usize>| slot.map(|slot| take(&mut columns[slot].numbers)).unwrap_or_default();
        let extras = Extras {
            per: numbers(binding.per),
            count: numbers(binding.count),
            color_value: numbers(binding.color_value),
            labels,
            cells,
            aggregate: binding.aggregate,
        };
        let times = numbers(binding.time);
        let brushed = binding.brushed.iter().map(|(_, slot)| numbers(Some(*slot))).collect();
        let chunk = Chunk { rows: Vec::with_capacity(lines.len()), extras, times, brushed, part, lines };
        Self { binding, columns, verdicts, chunk, log }
    }

    pub fn add_rows(&mut self) -> Result<()> {
        let Self { binding, columns, verdicts, chunk, log } = self;
        let Chunk { rows, extras, times, part, lines, .. } = chunk;
        let values = binding.value.map_or(&extras.count, |slot| &columns[slot].numbers);
        let is_plain_pair = binding.is_pair && binding.crs.is_none() && binding.filters.is_empty();
        let has_more_to_check =
            !extras.per.is_empty() || !extras.count.is_empty() || !binding.placeholder_days.is_empty();
        if is_plain_pair && !has_more_to_check && times.iter().all(|time| time.is_finite()) {
            add_ordinary(rows, &columns[0].numbers, &columns[1].numbers, values);
        }
        let placed = &match &binding.regions {
            Some(regions) if binding.reads_keys => regions.place_rows(columns, lines.len()),
            Some(regions) => regions
                .place_known_rows(*part, lines)
                .ok_or_else(|| Error::data("it has changed while it was read; try again"))?,
            None => Vec::new(),
        };
        let checker = RowChecker { binding, columns, verdicts, times, values, extras, placed };
        for index in rows.len()..lines.len() {
            let remark = match checker.row(index, log) {
                Ok((row, remark)) => {
                    rows.push(row);
                    remark
                }
                Err(cause) => Some(cause),
            };
            if let Some(cause) = remark {
                log.report.note(cause, || Place { part: *part, line: lines.get(index) });
            }
        }
        Ok(())
    }

    /// Moves each row to where the symbol of its polygon stands, and skips those that are in none.
    pub fn gather_rows(&mut self, polygons: &RegionPolygons) {
        let Self { binding, columns, chunk: Chunk { rows, part, lines, .. }, log, .. } = self;
        let are_given_alike = binding.crs.as_ref().zip(polygons.crs.as_ref()).is_some_and(|(a, b)| a == b);
        let in_their_system = |row: &Row| match &polygons.crs {
            None => row.position,
            Some(_) if are_given_alike => coordinates(binding, columns, row.id as usize),
            Some(crs) => crs.native_from_data(row.position).unwrap_or(DVec2::NAN),
        };
        let found = polygons.find_all(&Vec::from_iter(rows.iter().map(in_their_system)));
        let outside = rows.iter().zip(&found).filter(|(_, region)| region.is_none());
        log.report.note_all(Cause::NoPolygon, outside.map(|(row, _)| row.id), |id| Place {
            part: *part,
            line: lines.get(id as usize),
        });
        let mut regions = found.into_iter();
        rows.retain_mut(|row| {
            let Some(region) = regions.next().flatten() else { return false };
            log.keys.see(region);
            row.position = polygons.regions[region as usize].anchor;
            true
        });
    }

    pub fn finish(mut self, combinations: &Combinations) -> Result<(Chunk, ReadLog)> {
        let categories = self.binding.categories.map(|slot| Some(&self.columns[slot?].texts));
        combinations.assign(&mut self.chunk.rows, categories)?;
        blank_skipped(&mut self.chunk.times, &self.chunk.rows);
        self.check_brushed();
        Ok((self.chunk, self.log))
    }

    /// A row stays in the map when it has no number for a brush or a panel.
    fn check_brushed(&mut self) {
        let Chunk { rows, brushed, part, lines, .. } = &mut self.chunk;
        for ((source, _), numbers) in self.binding.brushed.iter().zip(brushed) {
            let cause = Cause::NoNumber(source.request.column as u32, source.is_log);
            for id in rows.iter().map(|row| row.id as usize) {
                let is_usable = numbers[id].abs() <= *USABLE.end() && (numbers[id] > 0.0 || !source.is_log);
                if !is_usable {
                    numbers[id] = f64::NAN;
                    self.log.report.note(cause, || Place { part: *part, line: lines.get(id) });
                }
            }
            blank_skipped(numbers, rows);
        }
    }
}

/// Judges the rows of a batch one by one.
struct RowChecker<'a> {
    binding: &'a Binding,
    columns: &'a [ColumnData],
    verdicts: &'a [Verdict],
    times: &'a [f64],
    values: &'a [f64],
    extras: &'a Extras,
    /// Each row's key and its position, if the rows are placed by keys.
    placed: &'a [(Option<u32>, DVec2)],
}

impl RowChecker<'_> {
    /// A usable row with any remark on it, or why the row is skipped.
    #[inline(always)]
    fn row(&self, index: usize, log: &mut ReadLog) -> Result<(Row, Option<Cause>), Cause> {
        match self.verdicts.get(index) {
            Some(Verdict::Failed) => return Err(Cause::Filtered),
            Some(Verdict::Uncompared(column)) => return Err(Cause::Uncompared(*column)),
            Some(Verdict::Passed) | None => {}
        }
        if let Some(time) = self.times.get(index) {
            if !time.is_finite() {
                return Err(Cause::NoTime);
            } else if let Some(day) = self.binding.placeholder_days.iter().find(|day| **day == day_of(*time)) {
                return Err(Cause::Placeholder(*day));
            }
        }
        let given = self.given_position(index, &mut log.keys)?;
        let Converted { degrees: position, datum_error_m } = self.converted(given, log)?;
        let value = self.values.get(index).copied().unwrap_or(1.0);
        check_numbers(value, self.extras, index)?;
        log.datum_error_m = log.datum_error_m.max(datum_error_m);
        let remark = if value == 0.0 && !self.extras.counts_zeros() && !self.binding.shows_zeros {
            Some(Cause::Zero)
        } else {
            (given == DVec2::ZERO && !self.binding.is_plane && self.binding.polygons.is_none())
                .then_some(Cause::AtOrigin)
        };
        Ok((Row { position, value, id: index as u32, combination: 0 }, remark))
    }

    #[inline(always)]
    fn given_position(&self, index: usize, log: &mut KeyLog) -> Result<DVec2, Cause> {
        let Self { binding, columns, .. } = *self;
        match &binding.regions {
            Some(regions) => self.position_of_region(regions, index, log),
            None if binding.is_matrix => Ok(DVec2::ZERO),
            None => Ok(coordinates(binding, columns, index)),
        }
    }

    #[inline]
    fn position_of_region(&self, regions: &Regions, index: usize, log: &mut KeyLog) -> Result<DVec2, Cause> {
        let (Some(key), position) = self.placed[index] else { return Err(Cause::NoRegion) };
        log.see(key);
        if self.binding.total_keys.binary_search(&key).is_ok() {
            return Err(Cause::RegionGroup);
        }
        let cause = position.x.is_nan().then(|| cause_of(regions.keys[key as usize].outcome)).flatten();
        let value = self.values.get(index).map_or(1.0, |value| value.abs());
        match cause {
            _ if !(0.0..=*USABLE.end()).contains(&value) => {}
            None => log.placed_value += value,
            Some(cause) if cause.is_a_lost_key() => {
                (log.lost_rows, log.lost_value) = (log.lost_rows + 1, log.lost_value + value)
            }
            Some(_) => {}
        }
        cause.map_or(Ok(position), Err)
    }

    /// In degrees, unless it is on a plane.
    #[inline(always)]
    fn converted(&self, given: DVec2, log: &mut ReadLog) -> Result<Converted, Cause> {
        if !(given.x.abs() <= *USABLE.end() && given.y.abs() <= *USABLE.end()) {
            return Err(if given.x.is_nan() || given.y.is_nan() { Cause::NoPosition } else { Cause::BadPosition });
        }
        let converted = match &self.binding.crs {
            Some(crs) => crs.convert(given),
            None => Some(Converted { degrees: given, datum_error_m: 0.0 }),
        };
        if let Some(placed) = converted.filter(|place| self.binding.is_plane || is_on_globe(place.degrees)) {
            return Ok(placed);
        }
        if is_on_globe(dvec2(given.y, given.x)) {
            log.swappable += 1;
        } else {
            log.far_position.get_or_insert(given);
        }
        Err(Cause::OffGlobe)
    }
}

/// Of a row, as the table gives them.
#[inline(always)]
fn coordinates(binding: &Binding, columns: &[ColumnData], index: usize) -> DVec2 {
    if binding.is_pair {
        dvec2(columns[0].numbers[index], columns[1].numbers[index])
    } else {
        columns[0].positions[index]
    }
}

/// The lines that are ragged, or have bytes that their encoding lacks.
fn faults_of_lines(batch: &Batch, part: usize) -> Report {
    let mut miscoded: Vec<u64> = batch.columns.iter().flat_map(|cells| &cells.miscoded).copied().collect();
    miscoded.sort_unstable();
    miscoded.dedup();
    let mut report = Report::default();
    for (cause, lines) in [(Cause::Ragged, &batch.ragged), (Cause::Miscoded, &miscoded)] {
        lines.iter().for_each(|line| report.note(cause, || Place { part, line: *line }));
    }
    report
}

fn blank_skipped(numbers: &mut [f64], rows: &[Row]) {
    if numbers.len() > rows.len() {
        let mut ids = rows.iter().map(|row| row.id as usize).peekable();
        for (id, number) in numbers.iter_mut().enumerate() {
            if ids.next_if_eq(&id).is_none() {
                *number = f64::NAN;
            }
        }
    }
}
