//! The rows that a window of time and some brushes stand for.

use crate::spec::{Brush, TimeSpec, ends};
use roundel_core::error::{Error, Result};
use roundel_core::option::{BRUSH, WINDOW};
use roundel_core::select::{Selection, Timeline, Window};
use roundel_core::text::quoted;
use roundel_io::load::BoundTable;
use roundel_io::table::ColumnRequest;

/// Without a window, of the first frame. Each brush is `COL=FROM..TO`.
pub fn selection_of(time: &TimeSpec, brushes: &[String], table: &BoundTable) -> Result<Selection> {
    let (binding, mut selection) = (&table.binding, Selection::default());
    if let Some((timeline, slot)) = table.timeline.as_ref().zip(binding.time) {
        let given = time.window.as_ref().map(|text| window(text, timeline, &binding.requests[slot]));
        let [first, last] = given.transpose()?.unwrap_or([0, 0]);
        selection.window = Some([if time.is_cumulative { 0 } else { first }, last]);
    }
    for text in brushes {
        let brush = Brush::parse(text);
        let column = table.table.files.column(brush.column, BRUSH)?;
        let index = binding.brushed.iter().position(|(source, _)| source.request.column == column);
        if let Some(index) = index.filter(|_| brush.ends != ["", ""]) {
            let at_option = |error: Error| error.at(format!("{BRUSH} {}", quoted(text)));
            selection.brushes.push((index, range(brush.ends, &binding.brushed[index].0.request).map_err(at_option)?));
        }
    }
    Ok(selection)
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
