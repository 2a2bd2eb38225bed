//! A column's cells as times: microseconds on the clock of the zone in which its days begin.

use super::format::by_format;
use super::periods;
use super::spelling::{self, Offset, Precision, Written, parse};
use super::year_and_number::{AfterYear, YearAndNumber};
use crate::parse::cell::Cell;
use crate::parse::evidence::{DateOrder, Evidence};
use crate::parse::number::with_either_mark;
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use roundel_core::calendar::{self, DAY_US, Interval, TimeKind, WEEK_US, clock_at, iso_name, microseconds};
use std::ops::Range;

/// What a plain number means as a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numbering {
    Years,
    ExcelDays,
    /// 20261221.
    PackedDates,
    /// Since 1970 in UTC, in units of so many microseconds.
    Unix(f64),
    /// No time of the calendar, as an age is. Each counts a microsecond.
    Plain,
}

impl Numbering {
    /// Each is told by its size, for times from about 1930 or 1973 to 2100.
    pub fn of(number: f64) -> Option<Self> {
        Some(match number {
            1_000.0..3_000.0 => Self::Years,
            10_000.0..80_000.0 => Self::ExcelDays,
            1e7..3e7 => Self::PackedDates,
            1e8..5e9 => Self::Unix(1e6),
            1e11..5e12 => Self::Unix(1e3),
            1e14..5e15 => Self::Unix(1.0),
            1e17..5e18 => Self::Unix(1e-3),
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Years => "years",
            Self::ExcelDays => "Excel's serial days",
            Self::PackedDates => "year, month and day",
            Self::Unix(1e6) => "Unix seconds",
            Self::Unix(1e3) => "Unix milliseconds",
            Self::Unix(1.0) => "Unix microseconds",
            Self::Unix(_) => "Unix nanoseconds",
            Self::Plain => "whole numbers",
        }
    }

    fn moment(self, number: f64) -> Option<Moment> {
        /// Excel's number for 1 January 1970.
        const EXCEL_EPOCH: f64 = 25_569.0;
        let date = |year: i64, month: i64, day: i64, precision| {
            let date =
                Date::new(year.try_into().ok()?, month as i8, day as i8).ok().filter(|_| number.fract() == 0.0)?;
            Some(Moment { clock_us: microseconds(date.into()), offset: Offset::Unstated, precision })
        };
        let whole = number as i64;
        match self {
            Self::Years => date(whole, 1, 1, Precision::Year),
            Self::PackedDates => date(whole / 10_000, whole / 100 % 100, whole % 100, Precision::Day),
            Self::ExcelDays => (3_000.0..80_000.0).contains(&number).then(|| Moment {
                clock_us: ((number - EXCEL_EPOCH) * 86_400_000.0).round() as i64 * 1000,
                offset: Offset::Unstated,
                precision: if number.fract() == 0.0 { Precision::Day } else { Precision::Instant },
            }),
            Self::Unix(unit_us) => Moment::of_instant((number * unit_us).round() as i64, &TimeZone::UTC),
            Self::Plain => (number.fract() == 0.0 && number.abs() < 1e15).then_some(Moment {
                clock_us: whole,
                offset: Offset::Unstated,
                precision: Precision::Instant,
            }),
        }
    }
}

/// The number that a time becomes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeScale {
    /// Microseconds since 1970 on the reading's clock.
    Clock,
    /// The same in UTC, to compare with a time that states its offset.
    Utc,
    /// Years with their fraction, for an axis or a ramp.
    Years,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TimeReading {
    /// `None` leaves unread the dates that depend on it.
    pub order: Option<DateOrder>,
    /// Tried first.
    pub format: Option<String>,
    /// Cells that state an offset are moved into it, and the others are taken to be in it.
    pub zone: Option<TimeZone>,
    pub numbering: Option<Numbering>,
    pub after_year: AfterYear,
    pub kind: TimeKind,
    pub scale: TimeScale,
    /// As a category, a time is the step that holds it.
    pub step: Option<Interval>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// Since 1970, on the clock that it is written by.
    pub clock_us: i64,
    pub offset: Offset,
    pub precision: Precision,
}

impl Moment {
    pub fn of_instant(utc_us: i64, zone: &TimeZone) -> Option<Self> {
        // jiff's instants end a day before its calendar does.
        let instant = Timestamp::from_microsecond(utc_us).ok().or_else(|| clock_at(utc_us).map(|_| Timestamp::MAX))?;
        let seconds = zone.to_offset(instant).seconds();
        let clock_us = utc_us + i64::from(seconds) * 1_000_000;
        Some(Self { clock_us, offset: Offset::Seconds(seconds), precision: Precision::Instant })
    }

    /// In ISO form, with its offset if it has one.
    #[cfg(feature = "parquet")]
    pub fn text(self) -> Option<String> {
        let clock = clock_at(self.clock_us)?;
        let Offset::Seconds(seconds) = self.offset else { return Some(clock.to_string()) };
        let (sign, size) = (if seconds < 0 { '-' } else { '+' }, seconds.abs());
        let odd_seconds = if size % 60 == 0 { String::new() } else { format!(":{:02}", size % 60) };
        Some(format!("{clock}{sign}{:02}:{:02}{odd_seconds}", size / 3600, size / 60 % 60))
    }
}

/// An IANA name, or an offset.
pub fn zone_named(name: &str) -> Option<TimeZone> {
    let fixed = || jiff::tz::Offset::from_seconds(spelling::fixed_offset(name)?).ok().map(TimeZone::fixed);
    fixed().or_else(|| TimeZone::get(if name == "Z" { "UTC" } else { name }).ok())
}

/// Whether some reading makes a date or a period of the text.
pub fn may_be_time(text: &str) -> bool {
    parse(text).is_some_and(|written| written.precision != Precision::ClockOnly)
        || YearAndNumber::of(text).map_or_else(|| periods::parse(text).is_some(), YearAndNumber::has_a_reading)
}

impl TimeReading {
    pub fn is_clock_only(&self) -> bool {
        self.kind == TimeKind::ClockOnly
    }

    fn written(&self, text: &str, evidence: &mut Evidence) -> Option<Written> {
        if let Some(written) = self.format.as_ref().and_then(|format| by_format(text, format)) {
            return Some(written);
        }
        let Some(open) = YearAndNumber::of(text) else { return parse(text).or_else(|| periods::parse(text)) };
        evidence.year_and_number.add(open.evidence());
        open.read(self.after_year).or_else(|| parse(text).filter(|_| self.after_year == AfterYear::Month))
    }

    fn in_order(&self, written: Written) -> Option<Moment> {
        let clock = match self.order {
            Some(DateOrder::DayFirst) => written.day_first,
            Some(DateOrder::MonthFirst) => written.month_first,
            None => written.day_first.filter(|_| written.day_first == written.month_first),
        };
        let is_of_the_kind = (written.precision == Precision::ClockOnly) == self.is_clock_only();
        let clock_us = microseconds(clock.filter(|_| is_of_the_kind)?);
        Some(Moment { clock_us, offset: written.offset, precision: written.precision })
    }

    /// `None` if the cell is no time.
    pub fn moment(&self, cell: &Cell, evidence: &mut Evidence) -> Option<Moment> {
        if let (Cell::Number(number), None) = (cell, &self.format) {
            return self.numbering?.moment(*number);
        }
        let text = cell.text();
        let Some(written) = self.written(&text, evidence) else {
            return self.numbering?.moment(with_either_mark(&text)?);
        };
        evidence.day_first += u64::from(written.month_first.is_none());
        evidence.month_first += u64::from(written.day_first.is_none());
        evidence.ambiguous += u64::from(written.is_ambiguous());
        evidence.short_years += u64::from(written.has_short_year);
        self.in_order(written)
    }

    /// The time on the clock of the reading's zone. `None` if that needs an offset which is not known.
    fn clock_us(&self, moment: Moment) -> Option<i64> {
        match (&self.zone, moment.offset) {
            (None, _) | (_, Offset::Unstated) => Some(moment.clock_us),
            (Some(zone), _) => Some(Moment::of_instant(self.utc_us(moment)?, zone)?.clock_us),
        }
    }

    fn utc_us(&self, moment: Moment) -> Option<i64> {
        match moment.offset {
            Offset::Seconds(seconds) => Some(moment.clock_us - i64::from(seconds) * 1_000_000),
            Offset::Unstated => {
                Some(self.zone.as_ref()?.to_timestamp(clock_at(moment.clock_us)?).ok()?.as_microsecond())
            }
            Offset::Unknown => None,
        }
    }

    pub fn number(&self, moment: Moment) -> Option<f64> {
        match self.scale {
            TimeScale::Clock => Some(self.clock_us(moment)? as f64),
            TimeScale::Utc => Some(self.utc_us(moment)? as f64),
            TimeScale::Years if self.is_clock_only() => Some(moment.clock_us as f64 * 24.0 / DAY_US as f64),
            TimeScale::Years => calendar::years(self.clock_us(moment)?),
        }
    }

    pub fn name(&self, moment: Moment) -> Option<String> {
        if let Some(step) = self.step {
            return Some(step.name(self.clock_us(moment)?));
        }
        let mut name = iso_name(self.clock_us(moment)?)?;
        match moment.precision {
            Precision::Year => name.truncate(4),
            Precision::Month => name.truncate(7),
            Precision::Quarter => name = Interval::QUARTER.name(moment.clock_us),
            Precision::YearSpan => name = calendar::span_name(moment.clock_us, '-'),
            _ => {}
        }
        Some(name)
    }

    /// A filter's value: an ISO time, a year, or the column's own spelling.
    pub fn operand(&self, text: &str) -> Option<Moment> {
        let has_years = !matches!(self.kind, TimeKind::ClockOnly | TimeKind::Numbers);
        if let Some(year) = text.parse().ok().filter(|_| text.len() == 4 && has_years) {
            return Numbering::Years.moment(year);
        }
        let lenient =
            |order| Self { order: Some(order), ..self.clone() }.in_order(self.written(text, &mut Evidence::default())?);
        let as_column = self.moment(&Cell::Text(text.into()), &mut Evidence::default());
        as_column.or_else(|| lenient(DateOrder::DayFirst)).or_else(|| lenient(DateOrder::MonthFirst))
    }

    /// All that a moment stands for, as `number` gives it.
    pub fn span(&self, moment: Moment) -> Option<Range<f64>> {
        let length_us = match (moment.precision, moment.precision.months()) {
            (_, Some(months)) => Interval::Months(months.into()).after(moment.clock_us, 1) - moment.clock_us,
            (Precision::Week, _) => WEEK_US,
            (Precision::Day, _) => DAY_US,
            _ => 1,
        };
        let start = self.number(moment)?;
        let end = self.number(Moment { clock_us: moment.clock_us + length_us, ..moment }).unwrap_or(f64::INFINITY);
        Some(start..end.max(start.next_up()))
    }
}
