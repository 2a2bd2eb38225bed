//! The one reading of each column, for whatever it is used as.
//!
//! A sample suggests it. What the whole column then shows is kept as [`Findings`], which overrule the sample.

use super::column_spec::Notation;
use crate::columns::FileSet;
use crate::parse::kind::{Kind, TYPICAL, number_in};
use crate::parse::{
    AfterYear, Cell, DateOrder, Decimal, Evidence, Numbering, Precision, TimeReading, TimeScale, number, position, time,
};
use crate::table::{ColumnRequest, Naming, ReadAs};
use jiff::tz::TimeZone;
use roundel_core::calendar::TimeKind;
use roundel_core::choices::Step;
use roundel_core::error::{Error, Result};
use roundel_core::option::{DATE_FORMAT, DECIMAL, TIME_ZONE};
use roundel_core::text::{counted, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What reading whole columns has shown, by column.
#[derive(Debug, Default)]
pub struct Findings {
    numbers: FxHashMap<usize, Evidence>,
    times: FxHashMap<usize, Evidence>,
    /// Columns with a kind that most of their cells have proved not to be.
    pub disproved: FxHashSet<(usize, Kind)>,
    /// Those of the column that makes the frames.
    pub placeholder_days: Vec<i64>,
    /// The keys of regions that are totals of others, in order.
    pub total_keys: Vec<u32>,
    /// Those of x and of y that usable rows have, in order.
    pub band_names: [Vec<String>; 2],
}

impl Findings {
    pub fn add(&mut self, request: &ColumnRequest, evidence: Evidence) {
        let known = match request.read_as {
            ReadAs::Number(_) => &mut self.numbers,
            ReadAs::Time(_) | ReadAs::Name(Naming::Time(_)) => &mut self.times,
            _ => return,
        };
        known.entry(request.column).or_insert(evidence);
    }
}

pub struct ColumnTypes<'a> {
    pub files: &'a FileSet,
    pub findings: &'a Findings,
    notation: &'a Notation,
    zone: Option<TimeZone>,
    /// What the user should hear of the readings that were asked for.
    pub notes: Vec<String>,
}

impl<'a> ColumnTypes<'a> {
    pub fn new(files: &'a FileSet, notation: &'a Notation, findings: &'a Findings) -> Result<Self> {
        if let Some(format) = &notation.date_format
            && let Some(fault) = time::fault_in_format(format)
        {
            return Err(Error::usage(format!("{DATE_FORMAT} {}: {fault}; give one such as %d/%m/%Y", quoted(format))));
        }
        let named = |name: &String| {
            let fix = "give a name such as Europe/Paris or UTC, or an offset such as +05:30";
            time::zone_named(name)
                .ok_or_else(|| Error::usage(format!("{TIME_ZONE} {} is unknown; {fix}", quoted(name))))
        };
        let zone = notation.time_zone.as_ref().map(named).transpose()?;
        Ok(Self { files, findings, notation, zone, notes: Vec::new() })
    }

    pub fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn quoted_name(&self, column: usize) -> String {
        quoted(&self.files.columns[column])
    }

    pub fn kind(&self, column: usize) -> Kind {
        if self.fits_format(column) || self.holds_periods(column) { Kind::Time } else { self.files.kind(column) }
    }

    fn fits_format(&self, column: usize) -> bool {
        let fits =
            |format: &String| self.files.mostly(column, 0.5, |cell| time::by_format(&cell.text(), format).is_some());
        self.notation.date_format.as_ref().is_some_and(fits)
    }

    /// Such as quarters or weeks, which keep their spelling as categories.
    fn holds_periods(&self, column: usize) -> bool {
        self.files.kind(column) == Kind::Text
            && self.files.mostly(column, TYPICAL, |cell| time::may_be_time(&cell.text()))
    }

    fn sampled_numbers(&self, column: usize) -> Evidence {
        let mut evidence = Evidence::default();
        for cell in &self.files.sample[column] {
            if let Cell::Text(text) = cell {
                number::parse(text, Decimal::Point, &mut evidence);
            }
        }
        evidence
    }

    /// The mark that is given, or that the column's own cells show.
    fn known_mark(&self, column: usize) -> Option<Decimal> {
        let whole = self.findings.numbers.get(&column).and_then(|evidence| evidence.decimal());
        self.notation.decimal.or(whole).or_else(|| self.sampled_numbers(column).decimal())
    }

    pub fn number(&mut self, column: usize) -> ReadAs {
        if let Some(flagged @ 1..) = self.findings.numbers.get(&column).map(|evidence| evidence.flagged) {
            let (numbers, name) = (counted(flagged, "number"), self.quoted_name(column));
            self.note(format!("a flag or a footnote's mark is ignored on {numbers} in {name}"));
        }
        let of_table = || {
            let mut evidence = Evidence::default();
            let numeric = (0..self.files.columns.len()).filter(|other| self.files.kind(*other) == Kind::Number);
            numeric.for_each(|other| evidence.add(self.sampled_numbers(other)));
            evidence.decimal()
        };
        if let Some(mark) = self.known_mark(column) {
            return ReadAs::Number(mark);
        }
        let mark = (self.sampled_numbers(column).ambiguous > 0).then(of_table).flatten().unwrap_or_default();
        if self.findings.numbers.get(&column).is_some_and(|evidence| evidence.ambiguous > 0) {
            let (name, mark) = (self.quoted_name(column), mark.name());
            self.note(format!(
                "the numbers in {name} are ambiguous; \"{mark}\" is read as the decimal mark ({DECIMAL} overrides)"
            ));
        }
        ReadAs::Number(mark)
    }

    /// For what is summed. True counts 1.
    pub fn amount(&mut self, column: usize) -> ReadAs {
        if self.files.kind(column) == Kind::Truth { ReadAs::Truth } else { self.number(column) }
    }

    /// For an axis or a ramp.
    pub fn quantity(&mut self, column: usize) -> Result<ReadAs> {
        if self.kind(column) != Kind::Time {
            return Ok(self.amount(column));
        }
        self.require_one_reading(column)?;
        Ok(ReadAs::Time(Arc::new(self.time(column, TimeScale::Years))))
    }

    /// For a category or a label.
    pub fn name(&mut self, column: usize) -> ReadAs {
        match self.kind(column) {
            Kind::Number if self.files.mostly(column, TYPICAL, |cell| matches!(cell, Cell::Number(_))) => {
                ReadAs::Name(Naming::Number(Decimal::Point))
            }
            Kind::Number => match self.known_mark(column) {
                None if self.sampled_numbers(column).ambiguous > 0 => ReadAs::Text,
                mark => ReadAs::Name(Naming::Number(mark.unwrap_or_default())),
            },
            Kind::Truth => ReadAs::Name(Naming::Truth),
            Kind::Time if self.holds_periods(column) && !self.fits_format(column) => ReadAs::Text,
            Kind::Time => match self.doubt_of_order(column) {
                Some(doubt) => {
                    self.note(format!("{doubt}, so they are shown as text; {DATE_FORMAT} says how to read them"));
                    ReadAs::Text
                }
                None if self.is_clock_only(column) => ReadAs::Text,
                None => ReadAs::Name(Naming::Time(Arc::new(self.time(column, TimeScale::Clock)))),
            },
            _ => ReadAs::Text,
        }
    }

    /// For a category, if `step` groups the column. Numbers are times only if they `may_be_numbers`.
    pub fn step_name(&mut self, column: usize, step: Option<Step>, may_be_numbers: bool) -> Result<Option<ReadAs>> {
        let is_numbered = may_be_numbers && self.kind(column) == Kind::Number && self.numbering(column).is_some();
        let Some(step) = step.filter(|_| is_numbered || self.kind(column) == Kind::Time) else {
            return Ok(None);
        };
        self.require_one_reading(column)?;
        let reading = TimeReading { step: Some(step.interval()), ..self.time(column, TimeScale::Clock) };
        Ok(Some(ReadAs::Name(Naming::Time(Arc::new(reading)))))
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        let are_degrees = || self.files.mostly(column, 0.5, |cell| position::degrees(&cell.text()).is_some());
        self.kind(column) == Kind::Time && !are_degrees()
    }

    fn is_clock_only(&self, column: usize) -> bool {
        let is_clock =
            |cell: &Cell| time::parse(&cell.text()).is_some_and(|written| written.precision == Precision::ClockOnly);
        self.files.mostly(column, 0.5, is_clock)
    }

    /// What a column's plain numbers mean as times.
    pub fn numbering(&self, column: usize) -> Option<Numbering> {
        if self.kind(column) != Kind::Number {
            return Some(Numbering::ExcelDays);
        }
        let mut numbers: Vec<f64> = self.files.sample[column].iter().filter_map(number_in).collect();
        numbers.sort_by(f64::total_cmp);
        Numbering::of(*numbers.get(numbers.len() / 2)?)
    }

    /// The column as times. Until its order is known, that is a guess.
    pub fn time(&mut self, column: usize, scale: TimeScale) -> TimeReading {
        let mut reading = TimeReading {
            order: self.notation.date_format.as_deref().and_then(time::order_in_format),
            format: self.notation.date_format.clone(),
            zone: self.zone.clone(),
            numbering: self.numbering(column),
            after_year: AfterYear::default(),
            kind: if self.is_clock_only(column) { TimeKind::ClockOnly } else { TimeKind::Dates },
            scale,
            step: None,
        };
        let whole = self.findings.times.get(&column).copied();
        let evidence = whole.unwrap_or_else(|| {
            let mut sampled = Evidence::default();
            self.files.sample[column].iter().for_each(|cell| _ = reading.moment(cell, &mut sampled));
            sampled
        });
        if !self.is_order_given() {
            reading.order = Some(evidence.date_order().unwrap_or(DateOrder::DayFirst));
        }
        reading.after_year = self.after_year(column, evidence).unwrap_or_default();
        reading.kind = self.time_kind(column, &reading);
        let open = evidence.year_and_number;
        if open.cells > 0 && (reading.after_year != AfterYear::Month || open.spans == open.cells) {
            let (name, meaning) = (self.quoted_name(column), reading.after_year.name());
            self.note(format!("the times in {name} are read as {meaning} ({DATE_FORMAT} overrides)"));
        }
        if whole.is_some_and(|evidence| evidence.short_years > 0) {
            let name = self.quoted_name(column);
            self.note(format!(
                "the two-digit years that end the dates in {name} are read as 1969 to 2068 ({DATE_FORMAT} overrides)"
            ));
        }
        reading
    }

    fn after_year(&self, column: usize, evidence: Evidence) -> Option<AfterYear> {
        AfterYear::of_column(evidence.year_and_number, &self.files.columns[column])
    }

    fn time_kind(&self, column: usize, reading: &TimeReading) -> TimeKind {
        let are = |precision| {
            let is_such = |cell: &Cell| {
                reading.moment(cell, &mut Evidence::default()).is_some_and(|it| it.precision == precision)
            };
            self.files.mostly(column, TYPICAL, is_such)
        };
        let periods = [
            (Precision::Quarter, TimeKind::Quarters),
            (Precision::HalfYear, TimeKind::HalfYears),
            (Precision::YearSpan, TimeKind::YearSpans),
        ];
        periods.into_iter().find(|(precision, _)| are(*precision)).map_or(reading.kind, |(_, kind)| kind)
    }

    /// Whether --date-format says anything of days and months, so that no other order may be guessed.
    fn is_order_given(&self) -> bool {
        self.notation.date_format.as_ref().is_some_and(|format| format.contains('d') && format.contains('m'))
    }

    /// Whether the whole column has been read, and none of its dates shows an order.
    pub fn shows_no_order(&self, column: usize) -> bool {
        !self.is_order_given()
            && self.findings.times.get(&column).is_some_and(|evidence| evidence.date_order().is_none())
    }

    fn doubt_of_order(&self, column: usize) -> Option<String> {
        let evidence = self.findings.times.get(&column).filter(|_| self.shows_no_order(column))?;
        let name = self.quoted_name(column);
        if evidence.day_first + evidence.month_first > 0 {
            return Some(format!("some dates in {name} have the day first and others the month"));
        }
        (evidence.ambiguous > 0).then(|| format!("every date in {name} could have either the day or the month first"))
    }

    /// Fails if the column's times have more than one meaning.
    pub fn require_one_reading(&self, column: usize) -> Result<()> {
        let (name, sample) = (self.quoted_name(column), &self.files.sample[column]);
        let fault = if self.findings.times.get(&column).is_some_and(|whole| self.after_year(column, *whole).is_none()) {
            format!(
                "the times in {name} could be months, weeks or years that span two; say which with \
                 {DATE_FORMAT}=%Y-%m, {DATE_FORMAT}=%G-%V or {DATE_FORMAT}={}",
                time::YEAR_SPAN
            )
        } else if !self.fits_format(column) && time::periods::are_days(sample.iter().map(Cell::text)) {
            format!("the times in {name} seem to be days without a year; add that, or say {DATE_FORMAT}=%b-%y")
        } else {
            return self.require_order(column);
        };
        Err(Error::data(fault).at(&self.files.name))
    }

    /// Fails if the column's dates could have the day or the month first.
    fn require_order(&self, column: usize) -> Result<()> {
        let Some(doubt) = self.doubt_of_order(column) else { return Ok(()) };
        let written = self.files.sample[column].iter().map(Cell::text).find(|text| text.contains(['/', '.', '-']));
        let mark = written.and_then(|text| text.chars().find(|c| "/.-".contains(*c))).unwrap_or('/');
        let fix = format!("say which with {DATE_FORMAT}=%d{mark}%m{mark}%Y or {DATE_FORMAT}=%m{mark}%d{mark}%Y");
        Err(Error::data(format!("{doubt}; {fix}")).at(&self.files.name))
    }
}
