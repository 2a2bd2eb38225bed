//! Times as microseconds since 1970 on some clock, and the intervals that the calendar cuts them into.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use serde::{Deserialize, Serialize};

pub const SECOND_US: i64 = 1_000_000;
pub const MINUTE_US: i64 = 60 * SECOND_US;
pub const HOUR_US: i64 = 60 * MINUTE_US;
pub const DAY_US: i64 = 24 * HOUR_US;
pub const WEEK_US: i64 = 7 * DAY_US;
const MEAN_MONTH_US: i64 = 2_629_746 * SECOND_US;
const FIRST_MONDAY_US: i64 = 4 * DAY_US;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

pub fn microseconds(clock: DateTime) -> i64 {
    clock.duration_since(EPOCH).as_nanos().div_euclid(1000) as i64
}

pub fn clock_at(clock_us: i64) -> Option<DateTime> {
    EPOCH.checked_add(SignedDuration::from_micros(clock_us)).ok()
}

/// In ISO form. Midnight is its day, since many formats cannot tell them apart.
pub fn iso_name(clock_us: i64) -> Option<String> {
    clock_at(clock_us).map(|clock| if clock_us % DAY_US == 0 { clock.date().to_string() } else { clock.to_string() })
}

/// In a strftime form.
pub fn spelled(clock_us: i64, format: &str) -> String {
    clock_at(clock_us).map_or(String::new(), |clock| clock.strftime(format).to_string())
}

/// The year with its fraction, which is what a time is on an axis.
pub fn years(clock_us: i64) -> Option<f64> {
    let new_year = clock_at(clock_us)?.date().first_of_year();
    let days = (clock_us - microseconds(new_year.into())) as f64 / DAY_US as f64;
    Some(f64::from(new_year.year()) + days / f64::from(new_year.days_in_year()))
}

pub fn from_years(years: f64) -> Option<i64> {
    let new_year = Date::new(years.floor() as i16, 1, 1).ok()?;
    let days = (years - years.floor()) * f64::from(new_year.days_in_year());
    Some(microseconds(new_year.into()) + (days * DAY_US as f64).round() as i64)
}

/// How many months have passed since the year 0 began.
pub fn month_number(clock_us: i64) -> i64 {
    clock_at(clock_us).map_or(0, |clock| 12 * i64::from(clock.year()) + i64::from(clock.month()) - 1)
}

/// Beyond the calendar's last year, months are all of one length.
fn month_start(number: i64) -> i64 {
    let year = i16::try_from(number.div_euclid(12)).ok();
    let date = year.and_then(|year| Date::new(year, number.rem_euclid(12) as i8 + 1, 1).ok());
    date.map_or((number + 1 - 12 * 1970) * MEAN_MONTH_US, |date| microseconds(date.into()))
}

/// As `2009-10`, for the year that begins at the time.
pub fn span_name(clock_us: i64, dash: char) -> String {
    let year = month_number(clock_us).div_euclid(12);
    format!("{year}{dash}{:02}", (year + 1) % 100)
}

/// What the times of a column stand for, and so how they are named.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum TimeKind {
    Dates,
    /// Times of day without a date.
    ClockOnly,
    Quarters,
    HalfYears,
    /// Each begins in one year and ends in the next.
    YearSpans,
    /// Whole numbers, such as ages.
    Numbers,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Interval {
    Microseconds(i64),
    Months(i64),
}

impl Interval {
    pub const YEAR: Self = Self::Months(12);
    pub const QUARTER: Self = Self::Months(3);

    /// The start of the interval that holds the time. Weeks begin on Monday.
    pub fn floor(self, clock_us: i64) -> i64 {
        match self {
            Self::Microseconds(WEEK_US) => clock_us - (clock_us - FIRST_MONDAY_US).rem_euclid(WEEK_US),
            Self::Microseconds(length) => clock_us - clock_us.rem_euclid(length),
            Self::Months(count) => month_start(month_number(clock_us).div_euclid(count) * count),
        }
    }

    /// The start that lies so many intervals after another.
    pub fn after(self, start_us: i64, intervals: i64) -> i64 {
        match self {
            Self::Microseconds(length) => start_us + intervals * length,
            Self::Months(count) => month_start(month_number(start_us) + intervals * count),
        }
    }

    /// How many it takes from a start to hold a later time.
    pub fn count(self, start_us: i64, last_us: i64) -> i64 {
        1 + match self {
            Self::Microseconds(length) => (last_us - start_us) / length,
            Self::Months(count) => (month_number(last_us) - month_number(start_us)) / count,
        }
    }

    /// The longest of year, month, week, day, hour, minute and second that it is a whole number of; and that number.
    pub fn unit(self) -> (Self, &'static str, i64) {
        const UNITS: [(i64, &str); 5] =
            [(WEEK_US, "week"), (DAY_US, "day"), (HOUR_US, "hour"), (MINUTE_US, "minute"), (SECOND_US, "second")];
        match self {
            Self::Months(count) if count % 12 == 0 => (Self::YEAR, "year", count / 12),
            Self::Months(count) => (Self::Months(1), "month", count),
            Self::Microseconds(length) => {
                let (unit, name) = UNITS.into_iter().find(|(unit, _)| length % unit == 0).unwrap_or((1, "microsecond"));
                (Self::Microseconds(unit), name, length / unit)
            }
        }
    }

    pub fn is_whole_days(self) -> bool {
        !matches!(self, Self::Microseconds(length) if length % DAY_US != 0)
    }

    /// The interval that holds a time, in ISO form and no longer than it need be.
    pub fn name(self, clock_us: i64) -> String {
        let format = match self {
            Self::YEAR => "%Y",
            Self::QUARTER => "%Y-Q%q",
            Self::Months(_) => "%Y-%m",
            _ if self.is_whole_days() => "%Y-%m-%d",
            _ => "%Y-%m-%dT%H:%M",
        };
        spelled(self.floor(clock_us), format)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_calendar_on_both_sides_of_1970() {
        let at = |text: &str| microseconds(text.parse().unwrap());
        for (interval, time, start, next) in [
            (Interval::Microseconds(HOUR_US), "1969-12-31T23:59", "1969-12-31T23:00", "1970-01-01"),
            (Interval::Microseconds(WEEK_US), "2026-12-20T23:00", "2026-12-14", "2026-12-21"),
            (Interval::Microseconds(WEEK_US), "1969-07-20", "1969-07-14", "1969-07-21"),
            (Interval::Months(1), "2024-02-29T12:00", "2024-02-01", "2024-03-01"),
            (Interval::Months(60), "1543-06-01", "1540-01-01", "1545-01-01"),
        ] {
            assert_eq!([interval.floor(at(time)), interval.after(at(start), 1)], [at(start), at(next)], "{time}");
            assert_eq!([interval.count(at(start), at(time)), interval.count(at(start), at(next))], [1, 2]);
        }
        assert!(Interval::YEAR.after(at("9999-01-01"), 1) > at("9999-12-31T23:59"));
        assert_eq!((years(at("2024-07-02")), from_years(2024.5)), (Some(2024.5), Some(at("2024-07-02"))));
    }
}
