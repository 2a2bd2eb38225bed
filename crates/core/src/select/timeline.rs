//! The steps that `time` cuts a table into.

use crate::calendar::{
    DAY_US, HOUR_US, Interval, MINUTE_US, SECOND_US, TimeKind, clock_at, month_number, span_name, spelled,
};
use crate::choices::Step;
use crate::error::{Error, Result};
use crate::option::{FILTER, STEP, TIME};
use crate::parallel::tally;
use crate::text::{counted, grouped, printable, quoted};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

pub const MAX_FRAMES: usize = 5000;
/// A step that is not given, nor the times' own, makes no more frames than this.
const USUAL_FRAMES: i64 = 130;
/// Times that span fewer hours than this are cut into minutes.
const FEW_HOURS: i64 = 4;
/// Unless `fps` is given, the frames take about this long to play.
const USUAL_SECONDS: f64 = 10.0;
const LEAST_USUAL_FPS: f64 = 2.0;
const GREATEST_USUAL_FPS: f64 = 24.0;

/// The steps that roundel chooses or offers, the shortest first.
const USUAL_STEPS: [Step; 5] = [Step::Hour, Step::Day, Step::Week, Step::Month, Step::Year];

/// The first and the last step of one frame.
pub type Window = [usize; 2];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Timeline {
    /// Where each step starts, and where the last ends.
    edges: Vec<i64>,
    interval: Interval,
    /// Whether each step holds one time only, as every fifth year does.
    is_recurring: bool,
    kind: TimeKind,
    /// What whole numbers count.
    noun: String,
    /// The usable rows of each step.
    pub counts: Vec<u64>,
}

impl Timeline {
    /// `times` are microseconds, or NaN. `None` if there are none.
    pub fn new(times: &[&[f64]], step: Option<Step>, kind: TimeKind) -> Result<Option<Self>> {
        let none = || [f64::INFINITY, f64::NEG_INFINITY];
        let wider = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let ends = times.par_iter().map(|some| some.iter().fold(none(), |ends, time| wider(ends, [*time; 2])));
        let [first, last] = ends.reduce(none, wider).map(|end| end as i64);
        if first > last {
            return Ok(None);
        }
        let count = |interval: Interval| interval.count(interval.floor(first), last);
        let own = match kind {
            TimeKind::Quarters => Some(Interval::QUARTER),
            TimeKind::HalfYears => Some(Interval::Months(6)),
            _ => None,
        };
        let own = own.filter(|own| count(*own) <= MAX_FRAMES as i64);
        let found = || distinct(times).filter(|all| all.len() > 1 || own.is_none()).and_then(|all| recurrence(&all));
        let spacing = step.is_none().then(|| found().or(own)).flatten();
        let interval = spacing.or(step.map(Step::interval)).unwrap_or_else(|| usual_interval(count));
        if let Some(step) = step.filter(|_| count(interval) > MAX_FRAMES as i64) {
            let coarser = USUAL_STEPS.iter().find(|step| count(step.interval()) <= MAX_FRAMES as i64);
            let fix = coarser.map_or(format!("leave it out, or {FILTER} the rows"), |coarser| {
                format!("{STEP}={} makes {}", coarser.name(), grouped(count(coarser.interval()) as f64))
            });
            let (frames, limit) = (counted(count(interval) as u64, "frame"), grouped(MAX_FRAMES as f64));
            return Err(Error::data(format!("{STEP}={} makes {frames}, and the limit is {limit}; {fix}", step.name())));
        }
        let start = spacing.map_or(interval.floor(first), |spacing| recurrence_start(spacing, first));
        let edges = (0..=interval.count(start, last)).map(|index| interval.after(start, index)).collect();
        let kind = match (step, kind) {
            (Some(Step::Quarter), TimeKind::Dates) => TimeKind::Quarters,
            (Some(Step::Quarter), TimeKind::Quarters) | (Some(Step::Year), TimeKind::YearSpans) | (None, _) => kind,
            (Some(_), TimeKind::ClockOnly) => kind,
            (Some(_), _) => TimeKind::Dates,
        };
        let (is_recurring, noun, counts) = (spacing.is_some(), String::new(), Vec::new());
        Ok(Some(Self { edges, interval, is_recurring, kind, noun, counts }.with_counts(times)))
    }

    /// A step for each different whole number in the column of that name. `None` if there are none.
    pub fn of_numbers(numbers: &[&[f64]], step: Option<Step>, name: &str) -> Result<Option<Self>> {
        let holds = format!("{} holds whole numbers", quoted(name));
        if step.is_some() {
            return Err(Error::data(format!("{STEP} groups times, and {holds}; drop it")));
        }
        let Some(mut edges) = distinct(numbers) else {
            let limit = grouped(MAX_FRAMES as f64);
            return Err(Error::data(format!(
                "{holds} for more than {limit} frames; {FILTER} the rows, or name another {TIME}"
            )));
        };
        let Some(last) = edges.last().copied() else { return Ok(None) };
        edges.push(last + 1);
        let (interval, kind, noun) = (Interval::Microseconds(1), TimeKind::Numbers, printable(name));
        Ok(Some(Self { edges, interval, is_recurring: true, kind, noun, counts: Vec::new() }.with_counts(numbers)))
    }

    /// The same steps, with the rows of these times.
    pub fn with_counts(self, times: &[&[f64]]) -> Self {
        let counts = tally(self.len(), times.par_iter(), |some, counts| {
            some.iter().filter_map(|time| self.step_of(*time)).for_each(|step| counts[step] += 1);
        });
        Self { counts, ..self }
    }

    pub fn has_steps_of(&self, other: &Self) -> bool {
        self.edges == other.edges
    }

    pub fn len(&self) -> usize {
        self.edges.len() - 1
    }

    /// `None` for NaN. A time beyond either end is in the step at that end.
    #[inline]
    pub fn step_of(&self, time: f64) -> Option<usize> {
        let (first, steps, clock_us) = (self.edges[0], self.len(), time as i64);
        if self.kind == TimeKind::Numbers {
            return (!time.is_nan()).then(|| self.edges[1..steps].partition_point(|edge| *edge <= clock_us));
        }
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
        if self.kind == TimeKind::Numbers {
            let numbers = &self.edges[..self.len()];
            let first = numbers.partition_point(|number| (*number as f64) < from);
            let end = numbers.partition_point(|number| *number as f64 <= to);
            return (first < end).then(|| [first, end - 1]);
        }
        let meets = from <= to && to >= self.edges[0] as f64 && from < self.edges[self.len()] as f64;
        let [first, last] = [self.step_of(from)?, self.step_of(to)?];
        let is_past_first =
            self.is_sparse() && first < last && from as i64 >= self.interval.unit().0.after(self.edges[first], 1);
        meets.then_some([first + usize::from(is_past_first), last])
    }

    /// Whether its steps are only the long gaps between a few times, and no periods that those stand for.
    fn is_sparse(&self) -> bool {
        const LONGEST_HALF_YEAR_US: i64 = 184 * DAY_US;
        self.is_recurring
            && self.interval.unit().0 != Interval::YEAR
            && self.edges[1] - self.edges[0] > LONGEST_HALF_YEAR_US
    }

    /// The step's start, in ISO form.
    pub fn name(&self, step: usize) -> String {
        let format = match self.interval.is_whole_days() {
            _ if self.kind == TimeKind::Numbers => return self.edges[step].to_string(),
            _ if self.kind == TimeKind::ClockOnly => "%H:%M:%S",
            true => "%Y-%m-%d",
            false => "%Y-%m-%dT%H:%M:%S",
        };
        spelled(self.edges[step], format)
    }

    /// As `window` takes it.
    pub fn window_text(&self, [first, last]: Window) -> String {
        if first == last { self.name(first) } else { format!("{}..{}", self.name(first), self.name(last)) }
    }

    /// The window like that one, but that ends at the step or as near to it as it can.
    pub fn slid(&self, [first, last]: Window, step: usize, is_cumulative: bool) -> Window {
        let length = if is_cumulative { 0 } else { last - first };
        let end = step.min(self.len() - 1).max(length);
        [if is_cumulative { 0 } else { end - length }, end]
    }

    pub fn fps(&self, given: Option<f64>) -> f64 {
        given.unwrap_or((self.len() as f64 / USUAL_SECONDS).round().clamp(LEAST_USUAL_FPS, GREATEST_USUAL_FPS))
    }

    /// As a picture shows it.
    pub fn caption(&self, window: Window) -> String {
        let [from, to] = match self.kind {
            TimeKind::Numbers => window.map(|step| self.name(step)),
            TimeKind::Quarters => window.map(|step| spelled(self.edges[step], "Q%q %Y")),
            TimeKind::HalfYears => window.map(|step| {
                let month = month_number(self.edges[step]);
                format!("H{} {}", month % 12 / 6 + 1, month / 12)
            }),
            TimeKind::YearSpans => window.map(|step| span_name(self.edges[step], '–')),
            TimeKind::Dates | TimeKind::ClockOnly => self.dates(window),
        };
        let span = if from == to { from } else { format!("{from} – {to}") };
        if self.noun.is_empty() { span } else { format!("{} {span}", self.noun) }
    }

    fn dates(&self, [first, last]: Window) -> [String; 2] {
        let (date, clock) = match self.interval.unit().0 {
            Interval::YEAR => ("%Y", ""),
            Interval::Months(_) => ("%b %Y", ""),
            _ if self.interval.is_whole_days() => ("%-d %b %Y", ""),
            _ if self.edges[0] % MINUTE_US != 0 || self.edges[1] % MINUTE_US != 0 => ("%-d %b %Y, ", "%H:%M:%S"),
            _ => ("%-d %b %Y, ", "%H:%M"),
        };
        let format = if self.kind == TimeKind::ClockOnly && !clock.is_empty() {
            clock.to_owned()
        } else {
            format!("{date}{clock}")
        };
        let ends_at_start = self.is_recurring || !self.interval.is_whole_days();
        let end = if ends_at_start { self.edges[last] } else { self.edges[last + 1] - 1 };
        [self.edges[first], end].map(|time| spelled(time, &format))
    }

    pub fn description(&self) -> String {
        let (_, unit, count) = self.interval.unit();
        let every = match (self.kind, self.interval) {
            (TimeKind::Numbers, _) => "number".to_owned(),
            (TimeKind::Quarters, Interval::QUARTER) => "quarter".to_owned(),
            _ if count == 1 => unit.to_owned(),
            _ => counted(count as u64, unit),
        };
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
    let mut all = minutes.chain(USUAL_STEPS.iter().map(|step| step.interval())).chain(years);
    all.find(|interval| count(*interval) <= USUAL_FRAMES).unwrap_or(Interval::Months(1200))
}
