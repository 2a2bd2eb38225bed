//! The steps that `time` cuts a table into.

use crate::calendar::{DAY_US, HOUR_US, Interval, MINUTE_US, SECOND_US, clock_at, month_number, spelled};
use crate::choices::Step;
use crate::error::{Error, Result};
use crate::option::{FILTER, STEP, TIME};
use crate::parallel::tally;
use crate::text::{counted, grouped};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub const MAX_FRAMES: usize = 5000;
/// A step that is not given, nor the times' own, makes no more frames than this.
const USUAL_FRAMES: i64 = 130;
/// Times that span fewer hours than this are cut into minutes.
const FEW_HOURS: i64 = 4;
/// Unless `fps` is given, the frames take about this long to play.
const USUAL_SECONDS: f64 = 10.0;
const LEAST_USUAL_FPS: f64 = 2.0;
const GREATEST_USUAL_FPS: f64 = 24.0;

/// The first and the last step of one frame.
pub type Window = [usize; 2];

#[derive(Debug)]
pub struct Timeline {
    /// Where each step starts, and where the last ends.
    edges: Vec<i64>,
    interval: Interval,
    /// Whether each step holds one time only, as every fifth year does.
    is_recurring: bool,
    is_clock_only: bool,
    /// The usable rows of each step.
    pub counts: Vec<u64>,
}

impl Timeline {
    /// `times` are microseconds, or NaN. `None` if there are none.
    pub fn new(times: &[&[f64]], step: Option<Step>, is_clock_only: bool) -> Result<Option<Self>> {
        let none = || [f64::INFINITY, f64::NEG_INFINITY];
        let wider = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let ends = times.par_iter().map(|some| some.iter().fold(none(), |ends, time| wider(ends, [*time; 2])));
        let [first, last] = ends.reduce(none, wider).map(|end| end as i64);
        if first > last {
            return Ok(None);
        }
        let count = |interval: Interval| interval.count(interval.floor(first), last);
        let spacing = step.is_none().then(|| recurrence(&distinct(times)?)).flatten();
        let interval = spacing.or(step.map(Step::interval)).unwrap_or_else(|| usual_interval(count));
        if let Some(step) = step.filter(|_| count(interval) > MAX_FRAMES as i64) {
            let coarser = Step::ALL.iter().find(|step| count(step.interval()) <= MAX_FRAMES as i64);
            let fix = coarser.map_or(format!("leave it out, or {FILTER} the rows"), |coarser| {
                format!("{STEP}={} makes {}", coarser.name(), grouped(count(coarser.interval()) as f64))
            });
            let (frames, limit) = (counted(count(interval) as u64, "frame"), grouped(MAX_FRAMES as f64));
            return Err(Error::data(format!("{STEP}={} makes {frames}, and the limit is {limit}; {fix}", step.name())));
        }
        let start = spacing.map_or(interval.floor(first), |spacing| recurrence_start(spacing, first));
        let edges = (0..=interval.count(start, last)).map(|index| interval.after(start, index)).collect();
        let mut timeline = Self { edges, interval, is_recurring: spacing.is_some(), is_clock_only, counts: Vec::new() };
        timeline.counts = tally(timeline.len(), times.par_iter(), |some, counts| {
            some.iter().filter_map(|time| timeline.step_of(*time)).for_each(|step| counts[step] += 1);
        });
        Ok(Some(timeline))
    }

    pub fn len(&self) -> usize {
        self.edges.len() - 1
    }

    /// `None` for NaN. A time beyond either end is in the step at that end.
    #[inline]
    pub fn step_of(&self, time: f64) -> Option<usize> {
        let (first, steps, clock_us) = (self.edges[0], self.len(), time as i64);
        // Steps are nearly of one length, so this is seldom off.
        let share = (time - first as f64) / (self.edges[steps] - first) as f64;
        let mut step = ((share * steps as f64) as usize).min(steps - 1);
        while step > 0 && clock_us < self.edges[step] {
            step -= 1;
        }
        while step + 1 < steps && clock_us >= self.edges[step + 1] {
            step += 1;
        }
        (!time.is_nan()).then_some(step)
    }

    /// The steps that hold any time from one to another, if there are some.
    pub fn window(&self, from: f64, to: f64) -> Option<Window> {
        let meets = from <= to && to >= self.edges[0] as f64 && from < self.edges[self.len()] as f64;
        Some([self.step_of(from)?, self.step_of(to)?]).filter(|_| meets)
    }

    /// The step's start, in ISO form.
    pub fn name(&self, step: usize) -> String {
        let format = match self.interval.is_whole_days() {
            _ if self.is_clock_only => "%H:%M:%S",
            true => "%Y-%m-%d",
            false => "%Y-%m-%dT%H:%M:%S",
        };
        spelled(self.edges[step], format)
    }

    /// As `window` takes it.
    pub fn window_text(&self, [first, last]: Window) -> String {
        if first == last { self.name(first) } else { format!("{}..{}", self.name(first), self.name(last)) }
    }

    pub fn fps(&self, given: Option<f64>) -> f64 {
        given.unwrap_or((self.len() as f64 / USUAL_SECONDS).round().clamp(LEAST_USUAL_FPS, GREATEST_USUAL_FPS))
    }

    /// As a picture shows it.
    pub fn caption(&self, [first, last]: Window) -> String {
        let (date, clock) = match self.interval.unit().0 {
            Interval::YEAR => ("%Y", ""),
            Interval::Months(_) => ("%b %Y", ""),
            _ if self.interval.is_whole_days() => ("%-d %b %Y", ""),
            _ if self.edges[0] % MINUTE_US != 0 || self.edges[1] % MINUTE_US != 0 => ("%-d %b %Y, ", "%H:%M:%S"),
            _ => ("%-d %b %Y, ", "%H:%M"),
        };
        let format = if self.is_clock_only && !clock.is_empty() { clock.to_owned() } else { format!("{date}{clock}") };
        let ends_at_start = self.is_recurring || !self.interval.is_whole_days();
        let end = if ends_at_start { self.edges[last] } else { self.edges[last + 1] - 1 };
        let [from, to] = [self.edges[first], end].map(|time| spelled(time, &format));
        if from == to { from } else { format!("{from} – {to}") }
    }

    pub fn description(&self) -> String {
        let (_, unit, count) = self.interval.unit();
        let every = if count == 1 { unit.to_owned() } else { counted(count as u64, unit) };
        let span = self.caption([0, self.len() - 1]);
        format!("{TIME} makes {}, one for every {every}: {span}", counted(self.len() as u64, "frame"))
    }
}

/// In order. `None` if they are more than there can be frames.
fn distinct(times: &[&[f64]]) -> Option<Vec<i64>> {
    let add = |mut known: FxHashSet<i64>, more: &mut dyn Iterator<Item = i64>| {
        for time in more {
            if known.insert(time) && known.len() > MAX_FRAMES {
                return None;
            }
        }
        Some(known)
    };
    let of_some =
        |known, some: &&[f64]| add(known, &mut some.iter().filter(|time| !time.is_nan()).map(|time| *time as i64));
    let sets = times.par_iter().try_fold(FxHashSet::default, of_some);
    let mut all = Vec::from_iter(sets.try_reduce(FxHashSet::default, |known, more| add(known, &mut more.into_iter()))?);
    all.sort_unstable();
    Some(all)
}

/// The interval at which the times recur. Some may be missing, if that makes few frames.
fn recurrence(times: &[i64]) -> Option<Interval> {
    let place_in_month = |time: &i64| clock_at(*time).map(|clock| (clock.day(), clock.time()));
    let ends_month = |time: &i64| time % DAY_US == 0 && clock_at(time + DAY_US).is_some_and(|next| next.day() == 1);
    let is_monthly =
        times.iter().all(|time| place_in_month(time) == place_in_month(&times[0])) || times.iter().all(ends_month);
    let spacing = match times {
        [only] if Interval::YEAR.floor(*only) == *only => Interval::YEAR,
        [only] => Interval::Microseconds(if only % DAY_US == 0 { DAY_US } else { HOUR_US }),
        _ if is_monthly => Interval::Months(common_divisor(times, month_number)),
        _ => Interval::Microseconds(common_divisor(times, |time| time)),
    };
    let count = spacing.count(recurrence_start(spacing, times[0]), times[times.len() - 1]);
    let is_whole_seconds = !matches!(spacing, Interval::Microseconds(length) if length % SECOND_US != 0);
    (is_whole_seconds && (count == times.len() as i64 || count <= USUAL_FRAMES)).then_some(spacing)
}

/// The start of the year, month, day, hour, minute or second of the first time.
fn recurrence_start(spacing: Interval, first: i64) -> i64 {
    match spacing.unit().0 {
        Interval::Microseconds(length) => Interval::Microseconds(length.min(DAY_US)).floor(first),
        months => months.floor(first),
    }
}

/// Of the differences between the times, in some unit.
fn common_divisor(times: &[i64], unit: impl Fn(i64) -> i64) -> i64 {
    let mut divisor = 0;
    for pair in times.windows(2) {
        let mut other = unit(pair[1]) - unit(pair[0]);
        while other != 0 {
            (divisor, other) = (other, divisor % other);
        }
    }
    divisor
}

/// The shortest that makes few frames.
fn usual_interval(count: impl Fn(Interval) -> i64) -> Interval {
    let is_brief = count(Step::Hour.interval()) < FEW_HOURS;
    let minutes = [1, 5].into_iter().filter(|_| is_brief).map(|minutes| Interval::Microseconds(minutes * MINUTE_US));
    let years = [2, 5, 10, 20, 50].map(|years| Interval::Months(12 * years));
    let mut all = minutes.chain(Step::ALL.iter().map(|step| step.interval())).chain(years);
    all.find(|interval| count(*interval) <= USUAL_FRAMES).unwrap_or(Interval::Months(1200))
}
