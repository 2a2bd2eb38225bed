//! Which of a table's rows one picture has: those of a window of time, and within the brushes.

use super::timeline::{Timeline, Window};
use crate::error::{Error, Result};
use crate::load::Surveyed;
use crate::option::{BRUSH, WINDOW};
use crate::settings::{Brush, Settings, ends};
use crate::table::ColumnRequest;
use crate::text::quoted;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub window: Option<Window>,
    /// A variable, and the least and the greatest of its numbers that are kept.
    pub brushes: Vec<(usize, [f64; 2])>,
}

impl Selection {
    /// Without `--window`, of the first frame.
    pub fn new(settings: &Settings, surveyed: &Surveyed) -> Result<Self> {
        let Surveyed { binding, table, timeline, .. } = surveyed;
        let mut selection = Self::default();
        if let Some((timeline, slot)) = timeline.as_ref().zip(binding.time) {
            let given = settings.window.as_ref().map(|text| window(text, timeline, &binding.requests[slot]));
            let [first, last] = given.transpose()?.unwrap_or([0, 0]);
            selection.window = Some([if settings.cumulative { 0 } else { first }, last]);
        }
        for text in &settings.brush {
            let brush = Brush::parse(text);
            let column = table.files.column(brush.column, BRUSH)?;
            let mut variables = binding.brushed.iter().enumerate();
            let variable = variables.find(|(_, (variable, _))| variable.request.column == column);
            if let Some((index, (variable, _))) = variable.filter(|_| brush.ends != ["", ""]) {
                let at_option = |error: Error| error.at(format!("{BRUSH} {}", quoted(text)));
                selection.brushes.push((index, range(brush.ends, &variable.request).map_err(at_option)?));
            }
        }
        Ok(selection)
    }

    pub fn is_everything(&self) -> bool {
        *self == Self::default()
    }
}

fn range([from, to]: [&str; 2], column: &ColumnRequest) -> Result<[f64; 2]> {
    let end = |text: &str, side: usize| {
        let what = match column.is_clock_only() {
            None => "a plain number such as 1500.5",
            Some(true) => "a time such as 15:30",
            Some(false) => "a year, or a time such as 2026-12-21",
        };
        let span = if text.is_empty() { Some([f64::NEG_INFINITY, f64::INFINITY]) } else { column.span_of(text) };
        span.map(|span| span[side]).ok_or_else(|| Error::usage(format!("{} is not {what}", quoted(text))))
    };
    let range = [end(from, 0)?, end(to, 1)?];
    if range[0] > range[1] { Err(Error::usage("it ends before it starts; exchange the two")) } else { Ok(range) }
}

fn window(text: &str, timeline: &Timeline, column: &ColumnRequest) -> Result<Window> {
    let outside = || {
        let [first, last] = [0, timeline.len() - 1].map(|step| timeline.name(step));
        Error::data(format!("no step lies in it; give a time from {first} to {last}"))
    };
    let found = range(ends(text), column).and_then(|[from, to]| timeline.window(from, to).ok_or_else(outside));
    found.map_err(|error| error.at(format!("{WINDOW} {}", quoted(text))))
}
