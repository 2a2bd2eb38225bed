//! What the symbols of all frames are like, from one pass over the rows.

use super::gather::{self, Balance};
use super::roster::{Entry, Identities, steadied};
use crate::error::Error;
use crate::index::{Fields, Index, PointSet, Span};
use crate::option::{BY_REGION, FILTER, OVERLAP};
use crate::rect::Rect;
use crate::rows::Row;
use crate::select::Window;
use crate::stats::{Histogram, Range};
use crate::text::{grouped, rounded};
use glam::DVec2;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub const MAX_MOVED_SYMBOLS: u64 = 50_000;
/// Among more things than this, few can last from frame to frame.
const MAX_IDENTITIES: usize = 4 * MAX_MOVED_SYMBOLS as usize;

pub fn too_many_to_move() -> Error {
    Error::data(format!(
        "there are more than {} symbols to move apart; join those that touch with {OVERLAP}=merge, sum the rows in \
         larger regions with {BY_REGION}, or keep fewer with {FILTER}",
        grouped(MAX_MOVED_SYMBOLS as f64)
    ))
}

/// What one frame holds.
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub symbols: i64,
    pub magnitude: f64,
}

#[derive(Default)]
pub struct History {
    /// Without a time there is one, of step 0.
    pub windows: Vec<Window>,
    pub loads: Vec<Load>,
    /// Both are of all frames' symbols, before `times`.
    pub magnitudes: Range,
    pub histogram: Histogram,
    /// The greatest of those that lie in the focus.
    pub peak: f64,
    /// Whether a symbol stands for several rows, and whether one is negative.
    pub has_sums: bool,
    pub has_negative: bool,
    /// The things that are in several frames, each at its largest, and then shrunk to the ink of the fullest frame.
    pub regulars: Vec<Entry>,
}

struct Recorder<'a> {
    index: &'a Index,
    identities: Identities<'a>,
    focus: Rect,
    history: History,
    /// How each frame's load differs from that of the one before.
    changes: Vec<Load>,
    /// By identity: its largest symbol, its first frame and its last.
    things: FxHashMap<u64, (Entry, [usize; 2])>,
}

impl History {
    pub fn new(index: &Index, identities: Identities, windows: Vec<Window>, focus: Rect) -> Self {
        let changes = vec![Load::default(); windows.len() + 1];
        let history = Self { windows, ..Self::default() };
        let mut recorder = Recorder { index, identities, focus, history, changes, things: FxHashMap::default() };
        for set in &index.sets {
            if index.arrangement.is_gathered { recorder.add_regions(set) } else { recorder.add_rows(set) }
        }
        recorder.finish()
    }
}

impl Recorder<'_> {
    fn read(&self, set: &PointSet, span: &Span, mut visit: impl FnMut(&Row, usize)) {
        let mut reader = set.tree.reader(Fields::ALL);
        match self.index.timeline() {
            Some(_) => reader.read_with_steps(span, visit),
            None => reader.read(span, |batch| batch.rows.iter().for_each(|row| visit(row, 0))),
        }
    }

    /// Those whose windows hold a step.
    fn frames_of(&self, step: usize) -> std::ops::Range<usize> {
        let windows = &self.history.windows;
        windows.partition_point(|[_, last]| *last < step)..windows.partition_point(|[first, _]| *first <= step)
    }

    fn add_rows(&mut self, set: &PointSet) {
        for piece in set.tree.pieces(Rect::EVERYTHING, |_, _| true) {
            let mut rows = Vec::new();
            self.read(set, &piece.span, |row, step| rows.push((*row, step)));
            for (row, step) in rows {
                let sum = set.tree.store.sum_of(&row);
                if gather::is_drawn(&sum, &set.tree.store) {
                    let identity = self.identities.of_row(self.index, set, &row);
                    self.history.has_negative |= row.value < 0.0;
                    self.add(entry(set, row.position, sum.magnitude(), identity), self.frames_of(step));
                }
            }
        }
    }

    fn add_regions(&mut self, set: &PointSet) {
        for gathering in gather::by_position(set) {
            let mut by_step: BTreeMap<usize, Balance> = BTreeMap::new();
            match self.index.timeline() {
                None => _ = by_step.insert(0, gathering.balance),
                Some(_) => gathering.spans.iter().for_each(|span| {
                    self.read(set, span, |row, step| by_step.entry(step).or_default().add_row(row, &set.tree.store));
                }),
            }
            // The symbol changes only where a step enters the window or leaves it.
            let ends = by_step.keys().map(|step| self.frames_of(*step)).flat_map(|frames| [frames.start, frames.end]);
            let mut changes = Vec::from_iter(ends);
            changes.sort_unstable();
            changes.dedup();
            let (mut balance, mut summed) = (Balance::default(), 0..0);
            for frames in changes.windows(2) {
                let [first, last] = self.history.windows[frames[0]];
                if first != summed.start {
                    (balance, summed) = (Balance::default(), first..first);
                }
                by_step.range(summed.end..=last).for_each(|(_, of_step)| balance.add(of_step));
                summed.end = last + 1;
                let (sum, is_negative) = balance.net();
                if gather::is_drawn(&sum, &set.tree.store) {
                    self.history.has_sums |= sum.count > 1;
                    self.history.has_negative |= is_negative || sum.value() < 0.0;
                    let identity = Identities::of_region(set, gathering.home);
                    self.add(entry(set, gathering.home, sum.magnitude(), identity), frames[0]..frames[1]);
                }
            }
        }
    }

    fn add(&mut self, entry: Entry, frames: std::ops::Range<usize>) {
        let history = &mut self.history;
        history.magnitudes.include(entry.magnitude);
        history.histogram.count(entry.magnitude);
        if self.focus.contains(entry.home) {
            history.peak = history.peak.max(entry.magnitude);
        }
        for (frame, sign) in [(frames.start, 1), (frames.end, -1)] {
            self.changes[frame].symbols += sign;
            self.changes[frame].magnitude += sign as f64 * entry.magnitude;
        }
        if history.windows.len() > 1 && self.things.len() <= MAX_IDENTITIES {
            let entry = Entry { magnitude: steadied(entry.magnitude), ..entry };
            let (largest, [first, last]) = self.things.entry(entry.identity).or_insert((entry, [frames.start; 2]));
            *largest = std::cmp::min_by(*largest, entry, Entry::order);
            (*first, *last) = (frames.start.min(*first), (frames.end - 1).max(*last));
        }
    }

    fn finish(self) -> History {
        let Self { mut history, changes, things, .. } = self;
        let mut load = Load::default();
        for change in &changes[..history.windows.len()] {
            load = Load { symbols: load.symbols + change.symbols, magnitude: load.magnitude + change.magnitude };
            history.loads.push(Load { magnitude: rounded(load.magnitude, 6), ..load });
        }
        let is_complete = things.len() <= MAX_IDENTITIES;
        let lasting = things.into_values().filter(|(_, [first, last])| is_complete && first < last);
        let mut regulars = Vec::from_iter(lasting.map(|(entry, _)| entry));
        if regulars.len() as u64 <= MAX_MOVED_SYMBOLS {
            regulars.sort_unstable_by(Entry::order);
            let fullest = history.loads.iter().map(|load| load.magnitude).fold(0.0, f64::max);
            let share = rounded((fullest / regulars.iter().map(|entry| entry.magnitude).sum::<f64>()).min(1.0), 3);
            regulars.iter_mut().for_each(|entry| entry.magnitude *= share);
            history.regulars = regulars;
        }
        history
    }
}

fn entry(set: &PointSet, home: DVec2, magnitude: f64, identity: u64) -> Entry {
    Entry { facet: set.facet, magnitude, home, identity, rest: 0, set: 0, source: 0 }
}
