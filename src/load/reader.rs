//! Turns batches of cells into usable rows. Past this point every number is finite.

use super::combinations::Combinations;
use super::report::{Cause, Report};
use crate::bind::{Binding, Tally, Verdict};
use crate::columns::{CachedBatches, InputTable};
use crate::error::Result;
use crate::geo::Converted;
use crate::parse::Evidence;
use crate::places::Match;
use crate::progress::Progress;
use crate::rows::{Extras, Lines, Place, Row};
use crate::table::{Batch, GroupTest};
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;

/// Magnitudes within these limits can be multiplied and summed without overflow.
const USABLE: std::ops::RangeInclusive<f64> = 1e-100..=1e100;
const MAX_LON: f64 = 360.0;
const MAX_LAT: f64 = 90.0;

#[derive(Debug)]
pub struct Chunk {
    pub rows: Vec<Row>,
    pub extras: Extras,
    /// By a row's id, and NaN where a row is skipped. Empty without `--time`.
    pub times: Vec<f64>,
    /// Likewise for each of the binding's variables, and NaN also where a row has no number.
    pub variables: Vec<Vec<f64>>,
    pub part: usize,
    pub lines: Lines,
    pub report: Report,
    pub evidence: Vec<Evidence>,
    pub tallies: Vec<Tally>,
    /// The most that a datum shift may be off.
    pub datum_error_m: f64,
    /// Of the rows off the globe, those that would be on it with x and y swapped, and one that would not.
    pub swappable: u64,
    pub far_position: Option<DVec2>,
}

pub struct Reader<'a> {
    pub table: &'a InputTable,
    pub binding: &'a Binding,
    pub combinations: &'a Combinations,
    pub group_test: &'a GroupTest<'a>,
    pub progress: &'a Progress,
}

impl Reader<'_> {
    /// Gives every chunk to `sink`, from any thread and in any order.
    pub fn read(&self, sink: impl Fn(Chunk) -> Result<()> + Sync) -> Result<()> {
        let group_test: &GroupTest = &|rows, span| self.binding.may_pass(span) && (self.group_test)(rows, span);
        self.table
            .scan(&self.binding.requests, group_test, self.progress, &|part, batch| sink(self.chunk((part, batch))?))
    }

    /// The batches, if they are kept in memory and are quick to make chunks of.
    pub fn cached_batches(&self) -> Result<Option<CachedBatches>> {
        let cached = self.table.cached_batches(&self.binding.requests, self.progress)?;
        Ok(cached.filter(|_| self.binding.crs.is_none()))
    }

    pub fn chunk(&self, (part, mut batch): (usize, Batch)) -> Result<Chunk> {
        let binding = self.binding;
        (0..2).for_each(|axis| binding.split_angles[axis].join(&mut batch.columns, axis));
        let mut verdicts = vec![Verdict::Passed; if binding.filters.is_empty() { 0 } else { batch.lines.len() }];
        let tallies =
            binding.filters.iter().map(|filter| filter.judge(&batch.columns[filter.slot], &mut verdicts)).collect();
        let mut numbers =
            |slot: Option<usize>| slot.map(|slot| std::mem::take(&mut batch.columns[slot].numbers)).unwrap_or_default();
        let mut extras = Extras {
            per: numbers(binding.per),
            count: numbers(binding.count),
            color_value: numbers(binding.color_value),
            aggregate: binding.aggregate,
            ..Extras::default()
        };
        let (mut times, mut variables) =
            (numbers(binding.time), binding.brushed.iter().map(|(_, slot)| numbers(Some(*slot))).collect::<Vec<_>>());
        extras.labels = binding.label.map(|slot| std::mem::take(&mut batch.columns[slot].texts)).unwrap_or_default();
        let mut report = Report::default();
        let mut miscoded: Vec<u64> = batch.columns.iter().flat_map(|cells| &cells.miscoded).copied().collect();
        miscoded.sort_unstable();
        miscoded.dedup();
        for (cause, lines) in [(Cause::Ragged, &batch.ragged), (Cause::Miscoded, &miscoded)] {
            lines.iter().for_each(|line| report.note(cause, || Place { part, line: *line }));
        }
        let values = binding.value.map_or(&extras.count, |slot| &batch.columns[slot].numbers);
        let (mut rows, mut swappable, mut far_position) = (Vec::with_capacity(batch.lines.len()), 0, None);
        let mut datum_error_m = 0.0;
        let mut matches: FxHashMap<[&str; 2], Option<Match>> = FxHashMap::default();
        let needs_no_more = binding.is_pair && binding.crs.is_none() && binding.filters.is_empty();
        if needs_no_more
            && extras.per.is_empty()
            && extras.count.is_empty()
            && times.iter().all(|time| time.is_finite())
        {
            add_ordinary(&mut rows, &batch.columns[0].numbers, &batch.columns[1].numbers, values);
        }
        for index in rows.len()..batch.lines.len() {
            let mut note = |cause| report.note(cause, || Place { part, line: batch.lines.get(index) });
            if let Some(verdict) = verdicts.get(index).filter(|verdict| **verdict != Verdict::Passed) {
                note(if let Verdict::Uncompared(column) = verdict {
                    Cause::Uncompared(*column)
                } else {
                    Cause::Filtered
                });
                continue;
            }
            if times.get(index).is_some_and(|time| !time.is_finite()) {
                note(Cause::NoTime);
                continue;
            }
            let given = match &binding.regions {
                None if binding.is_matrix => DVec2::ZERO,
                None if binding.is_pair => dvec2(batch.columns[0].numbers[index], batch.columns[1].numbers[index]),
                None => batch.columns[0].positions[index],
                Some(regions) => {
                    let key = batch.columns[0].texts.get(index);
                    let state = regions.state_column.map_or("", |_| batch.columns[1].texts.get(index));
                    let cause = match *matches.entry([key, state]).or_insert_with(|| regions.look_up(key, state)) {
                        Some(Match::Region(position)) => Ok(position),
                        Some(Match::Group) => Err(Cause::RegionGroup),
                        Some(Match::Several) => Err(Cause::SeveralRegions),
                        None if key.is_empty() => Ok(DVec2::NAN),
                        None => Err(Cause::NoRegion),
                    };
                    match cause {
                        Ok(position) => position,
                        Err(cause) => {
                            note(cause);
                            report.name(cause, key, state);
                            continue;
                        }
                    }
                }
            };
            let value = values.get(index).copied().unwrap_or(1.0);
            match self.position(given).and_then(|position| check_numbers(value, &extras, index).map(|()| position)) {
                Ok(Converted { degrees: position, datum_error_m: row_error_m }) => {
                    datum_error_m = row_error_m.max(datum_error_m);
                    if value == 0.0 && !extras.counts_zeros() {
                        note(Cause::Zero);
                    } else if given == DVec2::ZERO && !binding.is_plane {
                        note(Cause::AtOrigin);
                    }
                    rows.push(Row { position, value, id: index as u32, combination: 0 });
                }
                Err(cause) => {
                    note(cause);
                    if cause == Cause::OffGlobe && is_on_globe(dvec2(given.y, given.x)) {
                        swappable += 1;
                    } else if cause == Cause::OffGlobe {
                        far_position.get_or_insert(given);
                    }
                }
            }
        }
        self.combinations.assign(&mut rows, binding.categories.map(|slot| Some(&batch.columns[slot?].texts)))?;
        blank_skipped(&mut times, &rows);
        for ((variable, _), numbers) in binding.brushed.iter().zip(&mut variables) {
            for id in rows.iter().map(|row| row.id as usize) {
                if !(numbers[id].abs() <= *USABLE.end() && (numbers[id] > 0.0 || !variable.is_log)) {
                    numbers[id] = f64::NAN;
                    let cause = Cause::NoNumber(variable.request.column as u32, variable.is_log);
                    report.note(cause, || Place { part, line: batch.lines.get(id) });
                }
            }
            blank_skipped(numbers, &rows);
        }
        let evidence = batch.columns.iter().map(|cells| cells.evidence).collect();
        Ok(Chunk {
            rows,
            extras,
            times,
            variables,
            part,
            lines: batch.lines,
            report,
            evidence,
            tallies,
            datum_error_m,
            swappable,
            far_position,
        })
    }

    #[inline]
    fn position(&self, given: DVec2) -> std::result::Result<Converted, Cause> {
        if !(given.x.abs() <= *USABLE.end() && given.y.abs() <= *USABLE.end()) {
            return Err(if given.x.is_nan() || given.y.is_nan() { Cause::NoPosition } else { Cause::BadPosition });
        }
        match &self.binding.crs {
            None if self.binding.is_plane || is_on_globe(given) => Ok(Converted { degrees: given, datum_error_m: 0.0 }),
            None => Err(Cause::OffGlobe),
            Some(crs) => crs.convert(given).filter(|converted| is_on_globe(converted.degrees)).ok_or(Cause::OffGlobe),
        }
    }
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

/// Adds the leading rows that call for no remark, which are usually all, in loops with little to decide.
fn add_ordinary(rows: &mut Vec<Row>, xs: &[f64], ys: &[f64], values: &[f64]) {
    const GROUP: usize = 64;
    // Without a branch, so that the tests run in vectors.
    let all_within = |numbers: &[f64], least: f64, greatest: f64| {
        numbers.iter().fold(true, |all, number| all & (number.abs() >= least) & (number.abs() <= greatest))
    };
    let is_ordinary = |start: &usize| {
        let group = *start..xs.len().min(start + GROUP);
        let is_off_origin = |(x, y): (&f64, &f64)| *x != 0.0 || *y != 0.0;
        let (xs, ys) = (&xs[group.clone()], &ys[group.clone()]);
        (all_within(xs, f64::MIN_POSITIVE, MAX_LON)
            || all_within(xs, 0.0, MAX_LON) && xs.iter().zip(ys).all(is_off_origin))
            && all_within(ys, 0.0, MAX_LAT)
            && values.get(group).is_none_or(|values| all_within(values, *USABLE.start(), *USABLE.end()))
    };
    let count = (0..xs.len()).step_by(GROUP).find(|start| !is_ordinary(start)).unwrap_or(xs.len());
    let row = |id: u32, x: f64, y: f64, value: f64| Row { position: dvec2(x, y), value, id, combination: 0 };
    let positions = (0..count as u32).zip(xs).zip(ys);
    match values.is_empty() {
        true => rows.extend(positions.map(|((id, x), y)| row(id, *x, *y, 1.0))),
        false => rows.extend(positions.zip(values).map(|(((id, x), y), value)| row(id, *x, *y, *value))),
    }
}

#[inline]
fn is_on_globe(DVec2 { x: lon, y: lat }: DVec2) -> bool {
    lon.abs() <= MAX_LON && lat.abs() <= MAX_LAT
}

#[inline]
fn check_numbers(value: f64, extras: &Extras, index: usize) -> std::result::Result<(), Cause> {
    if extras.count.get(index).is_some_and(|count| !((1.0..1e15).contains(count) && count.fract() == 0.0)) {
        Err(Cause::BadCount)
    } else if value != 0.0 && !USABLE.contains(&value.abs()) {
        Err(if value.is_nan() { Cause::NoValue } else { Cause::BadValue })
    } else if extras.per.get(index).is_some_and(|per| !USABLE.contains(per)) {
        Err(Cause::BadPer)
    } else {
        Ok(())
    }
}
