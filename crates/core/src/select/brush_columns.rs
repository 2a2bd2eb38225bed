//! What rows are selected by, in reading order: each one's step of time, and its numbers in the brushed columns.

use super::mask::Mask;
use super::selection::Selection;
use super::timeline::Timeline;
use crate::parallel::{filled, tally};
use crate::scale::Bins;
use crate::scale::ticks::Domain;
use rayon::prelude::*;
use std::sync::Arc;

/// The step or the bin of a row that has none.
const NO_STEP: u16 = u16::MAX;
const NO_BIN: u8 = u8::MAX;
const ROWS_PER_TASK: usize = 1 << 17;

#[derive(Default)]
pub struct BrushColumns {
    pub timeline: Option<Arc<Timeline>>,
    /// Empty without a timeline.
    pub steps: Vec<u16>,
    pub columns: Vec<BrushColumn>,
}

pub struct BrushColumn {
    pub name: String,
    /// If it holds times, whether they have no date.
    pub is_clock_only: Option<bool>,
    /// NaN where a row has none.
    pub numbers: Vec<f64>,
    pub domain: Domain,
    pub bins: Bins,
    bin_of_row: Vec<u8>,
}

/// How many of the selected rows are in each bin.
#[derive(Default)]
pub struct Histograms {
    /// Of the rows within the brushes, whatever the window.
    pub steps: Vec<u64>,
    pub columns: Vec<Vec<u64>>,
}

impl BrushColumn {
    pub fn new(name: String, is_clock_only: Option<bool>, is_log: bool, numbers: Vec<f64>) -> Self {
        let present = || numbers.par_iter().copied().filter(|number| !number.is_nan());
        let [least, greatest] = [f64::min, f64::max].map(|extreme| present().reduce_with(extreme).unwrap_or(1.0));
        let is_whole = is_clock_only.is_none() && present().all(|number| number.fract() == 0.0);
        let domain = Domain { least, greatest, is_log, is_whole };
        let bins = Bins::of(domain);
        let bin_of_row = numbers.par_iter().map(|number| bins.index(*number).map_or(NO_BIN, |bin| bin as u8)).collect();
        Self { name, is_clock_only, numbers, domain, bins, bin_of_row }
    }

    fn within(&self, [least, greatest]: [f64; 2]) -> Mask {
        // A single-precision 4.1 is 4.0999999046…, and is still at that end.
        let single = |end: f64| Some(f64::from(end as f32)).filter(|end| end.fract() != 0.0).unwrap_or(end);
        let [near_least, near_greatest] = [least, greatest].map(single);
        Mask::of(&self.numbers, |number| {
            (least <= *number) & (*number <= greatest) | (*number == near_least) | (*number == near_greatest)
        })
    }
}

impl BrushColumns {
    /// The step of each row, from the times of each chunk in turn.
    pub fn steps(timeline: &Timeline, times: Vec<Vec<f64>>) -> Vec<u16> {
        let fill = |times: Vec<f64>, steps: &mut [u16]| {
            for (step, time) in steps.iter_mut().zip(times) {
                *step = timeline.step_of(time).map_or(NO_STEP, |step| step as u16);
            }
            (steps.len(), ())
        };
        filled(times.into_iter().map(|some| (some.len(), some)).collect(), fill).0
    }

    /// The rows within a selection's brushes, if it has any, and its histograms.
    pub fn select(&self, selection: &Selection) -> (Option<Mask>, Histograms) {
        let both = |first: Mask, second: Mask| first.and(&second);
        let brushed = selection.brushes.iter().map(|(index, range)| self.columns[*index].within(*range)).reduce(both);
        let step_counts = self.timeline.as_ref().map_or(&[][..], |timeline| &timeline.counts);
        let steps = match &brushed {
            Some(brushed) => histogram(&self.steps, step_counts.len(), Some(brushed)),
            None => step_counts.to_vec(),
        };
        let window = selection.window.filter(|_| !self.columns.is_empty()).map(|window| window.map(|step| step as u16));
        let timed = window.map(|[first, last]| Mask::of(&self.steps, |step| (first <= *step) & (*step <= last)));
        let timed = timed.map(|timed| brushed.iter().fold(timed, Mask::and));
        let mask = timed.as_ref().or(brushed.as_ref());
        let of_column = |column: &BrushColumn| histogram(&column.bin_of_row, column.bins.count, mask);
        let columns = self.columns.iter().map(of_column).collect();
        (brushed, Histograms { steps, columns })
    }
}

fn histogram<T: Copy + Into<usize> + Sync>(bins: &[T], count: usize, mask: Option<&Mask>) -> Vec<u64> {
    let tasks = (0..bins.len()).into_par_iter().step_by(ROWS_PER_TASK);
    tally(count, tasks, |start, counts| {
        let rows = start..(start + ROWS_PER_TASK).min(bins.len());
        let add = |row: usize| counts.get_mut(bins[row].into()).into_iter().for_each(|count| *count += 1);
        match mask {
            Some(mask) => mask.for_each(rows, add),
            None => rows.for_each(add),
        }
    })
}
