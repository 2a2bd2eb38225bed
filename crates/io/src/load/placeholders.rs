//! Finds the dates that programs write where they know none.

use jiff::civil::{Date, date};
use rayon::prelude::*;
use roundel_core::calendar::{DAY_US, Interval, microseconds};

/// The first and last days of databases, workbooks and clocks.
const USUAL: [Date; 10] = [
    date(1753, 1, 1),
    date(1800, 1, 1),
    date(1899, 12, 30),
    date(1899, 12, 31),
    date(1900, 1, 1),
    date(1969, 12, 31),
    date(1970, 1, 1),
    date(2099, 12, 31),
    date(2262, 4, 11),
    date(2999, 12, 31),
];
/// Any day outside these may be one too.
const LIKELY: [Date; 2] = [date(2, 1, 1), date(9000, 1, 1)];
/// A placeholder lies at least this far from all other times, and this many times as far as they span.
const LEAST_GAP_DAYS: i64 = 20 * 365;
const GAP_PER_SPAN: i64 = 3;

/// The days, counted from 1970, of the placeholders among some times.
pub fn days(times: &[&[f64]]) -> Vec<i64> {
    let day_of_date = |date: Date| microseconds(date.into()) / DAY_US;
    let (usual, [first, last]) = (USUAL.map(day_of_date), LIKELY.map(day_of_date));
    let of_some = |some: &&[f64]| {
        let mut found = Found::default();
        for day in some.iter().filter(|time| !time.is_nan()).map(|time| day_of(*time)) {
            match usual.contains(&day) || !(first..last).contains(&day) {
                true => found.add_suspect(day),
                false => found.ends = [found.ends[0].min(day), found.ends[1].max(day)],
            }
        }
        found
    };
    let Found { mut suspects, ends } = times.par_iter().map(of_some).reduce(Found::default, Found::joined);
    if ends[0] > ends[1] {
        return Vec::new();
    }
    let is_new_year = |day: i64| Interval::YEAR.floor(day * DAY_US) == day * DAY_US;
    // Among years, 1900 is a year.
    let is_a_year = |day: i64| usual.contains(&day) && is_new_year(day) && ends.into_iter().all(is_new_year);
    let least_gap = LEAST_GAP_DAYS.max(GAP_PER_SPAN * (ends[1] - ends[0]));
    suspects.retain(|day| (ends[0] - day).max(day - ends[1]) >= least_gap && !is_a_year(*day));
    if suspects.len() > USUAL.len() { Vec::new() } else { suspects }
}

#[inline]
pub fn day_of(time: f64) -> i64 {
    (time as i64).div_euclid(DAY_US)
}

struct Found {
    /// Many different days are no placeholders, so it holds only enough to tell that.
    suspects: Vec<i64>,
    /// The first and the last of the other days.
    ends: [i64; 2],
}

impl Default for Found {
    fn default() -> Self {
        Self { suspects: Vec::new(), ends: [i64::MAX, i64::MIN] }
    }
}

impl Found {
    fn add_suspect(&mut self, day: i64) {
        if self.suspects.len() <= 2 * USUAL.len() && !self.suspects.contains(&day) {
            self.suspects.push(day);
        }
    }

    fn joined(mut self, other: Self) -> Self {
        other.suspects.into_iter().for_each(|day| self.add_suspect(day));
        Self { ends: [self.ends[0].min(other.ends[0]), self.ends[1].max(other.ends[1])], ..self }
    }
}
