//! Ticks of the calendar and the clock, for an axis of times.

use crate::calendar::{self, DAY_US, HOUR_US, Interval, MINUTE_US, SECOND_US, spelled};

/// A tick's place on the axis, and its label.
pub type Tick = (f64, String);

/// The densest ticks that fit, of about the wanted number at most. The axis is in years, or in hours if it
/// `is_clock_only`.
pub fn ticks(ends: [f64; 2], is_clock_only: bool, wanted: f64, fits: impl Fn(&[Tick]) -> bool) -> Option<Vec<Tick>> {
    let to_time =
        |place: f64| if is_clock_only { Some((place * HOUR_US as f64) as i64) } else { calendar::from_years(place) };
    let to_place = |time: i64| if is_clock_only { Some(time as f64 / HOUR_US as f64) } else { calendar::years(time) };
    let [first, last] = if is_clock_only { ends.map(|hours| hours.clamp(0.0, 24.0)) } else { ends }.map(to_time);
    let (first, last) = (first?, last?);
    let lengths = [
        (SECOND_US, &[1, 5, 15, 30][..]),
        (MINUTE_US, &[1, 5, 15, 30]),
        (HOUR_US, &[1, 3, 6, 12]),
        (DAY_US, &[1, 2, 7]),
    ];
    let fixed = lengths
        .into_iter()
        .flat_map(|(unit, counts)| counts.iter().map(move |count| Interval::Microseconds(unit * count)));
    let years = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000].map(|years| 12 * years);
    let months = [1, 2, 3, 6].into_iter().chain(years).map(Interval::Months);
    let of_interval = |interval: Interval| {
        let start = interval.floor(first);
        let count = Some(interval.count(start, last)).filter(|count| *count as f64 <= 1.4 * wanted + 1.0)?;
        let times: Vec<i64> =
            (0..count).map(|index| interval.after(start, index)).filter(|time| *time >= first).collect();
        let tick = |(index, time): (usize, &i64)| {
            Some((
                to_place(*time)?,
                label(*time, index.checked_sub(1).map(|before| times[before]), interval, is_clock_only),
            ))
        };
        times
            .iter()
            .enumerate()
            .map(tick)
            .collect::<Option<Vec<Tick>>>()
            .filter(|ticks| !ticks.is_empty() && fits(ticks))
    };
    fixed.chain(months).find_map(of_interval)
}

/// It names the year and the day where they differ from those of the tick before.
fn label(time: i64, before: Option<i64>, interval: Interval, is_clock_only: bool) -> String {
    let is_new = |format: &str| before.is_none_or(|before| spelled(before, format) != spelled(time, format));
    let year = if is_new("%Y") { " %Y" } else { "" };
    let format = match interval.unit().0 {
        Interval::YEAR => return calendar::month_number(time).div_euclid(12).to_string(),
        Interval::Months(_) => format!("%b{year}"),
        _ if interval.is_whole_days() && !is_clock_only => format!("%-d %b{year}"),
        unit => {
            let day = if is_new("%F") && !is_clock_only { format!("%-d %b{year}, ") } else { String::new() };
            day + if unit == Interval::Microseconds(SECOND_US) { "%H:%M:%S" } else { "%H:%M" }
        }
    };
    spelled(time, &format)
}
