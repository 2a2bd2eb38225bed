//! Judges rows by a filter, and keeps what is needed to explain one that matches nothing.

use crate::columns::FileSet;
use crate::parse::kind::{Kind, number_in};
use crate::parse::{Cell, Filter, number};
use crate::table::{ColumnData, ReadAs, Span};
use roundel_core::calendar::iso_name;
use roundel_core::option::FILTER;
use roundel_core::text::{NOTED, grouped, listed, quoted, suggestion};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Range;

/// Of each batch, so many rows are looked at for examples.
const EXAMPLE_ROWS: usize = 100;
const MAX_EXAMPLES: usize = 2000;

/// NaN stands for a missing cell.
#[derive(Clone, Debug)]
pub enum Operands {
    Numbers(Vec<f64>),
    /// Compared with the cells' digits.
    Integers(Vec<i128>),
    /// A day, a month or a year is all of it.
    Times(Vec<Range<f64>>),
    Texts,
}

#[derive(Clone, Debug)]
pub struct BoundFilter {
    pub slot: usize,
    pub column: usize,

    pub filter: Filter,
    pub operands: Operands,
    /// The type that it is compared as, if the column has yet to bear that out.
    pub guessed_kind: Option<Kind>,
}

/// In order of weight: a row that fails one filter is left out whatever the others say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Passed,
    /// With the column.
    Uncompared(u32),
    Failed,
}

/// What one filter has seen.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    rows: u64,
    passed: u64,
    missing: u64,
    uncompared: u64,
    /// For each operand of a filter on text, whether a cell is equal to it.
    is_matched: Vec<bool>,
    /// Both are gathered only where something is unmatched.
    range: Option<[f64; 2]>,
    examples: BTreeSet<String>,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.rows += other.rows;
        self.passed += other.passed;
        self.missing += other.missing;
        self.uncompared += other.uncompared;
        self.is_matched.resize(self.is_matched.len().max(other.is_matched.len()), false);
        self.is_matched.iter_mut().zip(other.is_matched).for_each(|(is_matched, other)| *is_matched |= other);
        other.range.into_iter().flatten().for_each(|number| self.include(number));
        self.examples.extend(other.examples);
        while self.examples.len() > MAX_EXAMPLES {
            self.examples.pop_last();
        }
    }

    fn include(&mut self, number: f64) {
        let [least, greatest] = self.range.unwrap_or([number; 2]);
        self.range = Some([least.min(number), greatest.max(number)]);
    }

    pub fn is_mostly_uncompared(&self) -> bool {
        2 * self.uncompared > self.rows - self.missing
    }
}

/// A single-precision 4.1 is 4.0999999046…, and must still pass `=4.1`.
#[inline]
fn compare_number(cell: f64, operand: f64) -> Option<Ordering> {
    if cell.is_nan() && operand.is_nan() || cell == f64::from(operand as f32) && cell.fract() != 0.0 {
        return Some(Ordering::Equal);
    }
    cell.partial_cmp(&operand)
}

#[inline]
fn compare_time(cell: f64, span: &Range<f64>) -> Option<Ordering> {
    if span.contains(&cell) || cell.is_nan() && span.start.is_nan() {
        return Some(Ordering::Equal);
    }
    cell.partial_cmp(&span.start)
}

impl BoundFilter {
    /// Makes each row's verdict no better than this filter's.
    pub fn judge(&self, cells: &ColumnData, verdicts: &mut [Verdict]) -> Tally {
        let filter = &self.filter;
        let mut tally = Tally { rows: verdicts.len() as u64, ..Tally::default() };
        // `cell` is NaN if it is missing, and infinite if it is unreadable.
        let mut record = |verdict: &mut Verdict, cell: f64, holds: bool| {
            let holds = if cell.is_infinite() { filter.holds([None].into_iter()) } else { holds };
            tally.passed += u64::from(holds);
            tally.missing += u64::from(cell.is_nan());
            tally.uncompared += u64::from(cell.is_infinite());
            if !holds {
                *verdict = (*verdict).max(if cell.is_infinite() {
                    Verdict::Uncompared(self.column as u32)
                } else {
                    Verdict::Failed
                });
            }
        };
        let mut is_matched = Vec::new();
        match &self.operands {
            Operands::Numbers(numbers) => verdicts.iter_mut().zip(&cells.numbers).for_each(|(verdict, cell)| {
                record(verdict, *cell, filter.holds(numbers.iter().map(|number| compare_number(*cell, *number))))
            }),
            Operands::Times(spans) => verdicts.iter_mut().zip(&cells.numbers).for_each(|(verdict, cell)| {
                record(verdict, *cell, filter.holds(spans.iter().map(|span| compare_time(*cell, span))))
            }),
            Operands::Integers(integers) => verdicts.iter_mut().zip(cells.texts.iter()).for_each(|(verdict, text)| {
                let whole = number::integer(text);
                let other =
                    || if number::is_missing(text) { Some(f64::NAN) } else { number_in(&Cell::Text(text.into())) };
                let cell = whole.map(|whole| whole as f64).or_else(other).unwrap_or(f64::INFINITY);
                let compare =
                    |operand: &i128| whole.map(|whole| whole.cmp(operand)).or(cell.partial_cmp(&(*operand as f64)));
                record(verdict, cell, filter.holds(integers.iter().map(compare)))
            }),
            Operands::Texts => {
                is_matched = filter
                    .operands
                    .iter()
                    .map(|operand| filter.is_ordering() || cells.texts.iter().any(|text| text == operand))
                    .collect();
                verdicts.iter_mut().zip(cells.texts.iter()).for_each(|(verdict, text)| {
                    let cell = Some(text).filter(|text| !text.is_empty() || !filter.is_ordering());
                    record(verdict, 0.0, filter.holds(filter.operands.iter().map(|operand| Some(cell?.cmp(operand)))))
                })
            }
        }
        if tally.passed == 0 || is_matched.contains(&false) {
            tally.add(examples_in(cells, EXAMPLE_ROWS));
        }
        Tally { is_matched, ..tally }
    }

    /// Whether any row of a group can pass, by the least and greatest entry of the column.
    pub fn may_pass(&self, span: Option<Span>, read_as: &ReadAs) -> bool {
        let filter = &self.filter;
        match (span, &self.operands, read_as) {
            (Some(Span::Numbers(least, greatest)), Operands::Numbers(numbers), ReadAs::Number(_)) => {
                numbers.iter().any(|number| number.is_nan()) || filter.may_hold_within(numbers, &least, &greatest)
            }
            // Cells are compared without their padding, and a null as blank text.
            (Some(Span::Texts(least, greatest)), Operands::Texts, _)
                if !filter.is_ordering() && !least.starts_with(' ') && greatest.is_ascii() =>
            {
                let operands = &filter.operands;
                operands.iter().any(|text| text.is_empty() || least.trim() == text)
                    || filter.may_hold_within(operands, &least, &greatest)
            }
            _ => true,
        }
    }

    /// If no row passes, or none has a value that the filter names: that, and the values that there are.
    pub fn explanation(&self, tally: &Tally, read_as: &ReadAs, files: &FileSet) -> Option<String> {
        let is_whole = files.declared_rows().is_none_or(|rows| rows == tally.rows);
        let mut named = self.filter.operands.iter().zip(&tally.is_matched);
        let absent = named.find(|(text, is_matched)| !**is_matched && !text.is_empty()).map(|(text, _)| text);
        if tally.passed > 0 && (absent.is_none() || !is_whole) {
            return None;
        }
        let mut sample = ColumnData::new(read_as.clone(), 0);
        files.sample[self.column].iter().for_each(|cell| sample.push(cell.clone()));
        let mut seen = examples_in(&sample, usize::MAX);
        seen.add(tally.clone());
        let spell = |number: f64| match read_as {
            ReadAs::Truth => (number != 0.0).to_string(),
            ReadAs::Time(reading) if reading.is_clock_only() => {
                format!("{:02}:{:02}", number as u64 / 3_600_000_000, number as u64 / 60_000_000 % 60)
            }
            ReadAs::Time(_) => iso_name(number as i64).unwrap_or_default(),
            _ => grouped(number),
        };
        let name = quoted(&files.columns[self.column]);
        let values = match seen.range.map(|ends| ends.map(spell)) {
            Some([least, greatest]) if least == greatest => format!("{name} has the value {least}"),
            Some([least, greatest]) => format!("{name} has values from {least} to {greatest}"),
            None if seen.examples.is_empty() => format!("{name} has no such values"),
            None => format!("{name} has values such as {}", listed(seen.examples.iter().take(NOTED))),
        };
        let wanted = absent.or(self.filter.operands.first()).map_or("", String::as_str);
        let hint = suggestion(wanted, seen.examples.iter().map(String::as_str));
        let what =
            if tally.passed == 0 { "no row passes".to_owned() } else { format!("no row has {} in", quoted(wanted)) };
        Some(format!("{what} {FILTER} {}.{hint} {values}", quoted(&self.filter.expression)))
    }
}

fn examples_in(cells: &ColumnData, rows: usize) -> Tally {
    let texts: BTreeSet<&str> = cells.texts.iter().take(rows).filter(|text| !text.is_empty()).collect();
    let mut tally = Tally { examples: texts.into_iter().map(str::to_owned).collect(), ..Tally::default() };
    cells.numbers.iter().filter(|number| number.is_finite()).for_each(|number| tally.include(*number));
    tally
}
