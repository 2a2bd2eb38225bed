//! The columns that rows are chosen by after they are read: that of `time`, and those of a matrix and of brushes.

use super::column_spec::{ColumnSpec, without_log};
use super::column_types::ColumnTypes;
use crate::parse::kind::{Kind, TYPICAL, number_in};
use crate::parse::{Cell, Numbering, TimeScale};
use crate::table::{ColumnRequest, ReadAs};
use roundel_core::calendar::TimeKind;
use roundel_core::error::{Error, Result};
use roundel_core::option::{BRUSH, COLOR, DATE_FORMAT, FILTER, MATRIX, TIME};
use roundel_core::spelling::OptionName;
use roundel_core::text::quoted;
use std::sync::Arc;

/// A column of numbers, or of times as on an axis.
#[derive(Clone, Debug)]
pub struct BrushSource {
    pub name: String,
    pub request: ColumnRequest,
    pub is_log: bool,
}

/// Those of the matrix in its order, and then those of the brushes.
pub fn brush_sources(spec: &ColumnSpec, types: &mut ColumnTypes) -> Result<Vec<BrushSource>> {
    let files = types.files;
    let mut wanted: Vec<(usize, bool, OptionName)> = Vec::new();
    for entry in &spec.position.matrix {
        let (column, is_log) = match (files.column(entry, MATRIX), without_log(entry)) {
            (Err(_), Some(name)) => (files.column(name, MATRIX)?, true),
            (column, _) => (column?, false),
        };
        if wanted.iter().any(|(other, ..)| *other == column) {
            return Err(Error::usage(format!("{MATRIX} names {} twice; drop one", quoted(&files.columns[column]))));
        }
        wanted.push((column, is_log, MATRIX));
    }
    for name in &spec.brushed {
        let column = files.column(name, BRUSH)?;
        if wanted.iter().all(|(other, ..)| *other != column) {
            wanted.push((column, false, BRUSH));
        }
    }
    let source = |(column, is_log, option): (usize, bool, OptionName)| {
        let name = files.columns[column].clone();
        if matches!(types.kind(column), Kind::Text | Kind::Position) {
            let fix = if option == BRUSH { format!("use {FILTER}") } else { format!("show it with {COLOR}") };
            let message = format!("{option} takes numbers or times, and {} holds neither; {fix}", quoted(&name));
            return Err(Error::data(message).at(&files.name));
        }
        Ok(BrushSource { name, request: ColumnRequest { column, read_as: types.quantity(column)? }, is_log })
    };
    wanted.into_iter().map(source).collect()
}

/// How the column of `time` is read.
pub fn time_request(name: &str, types: &mut ColumnTypes) -> Result<ColumnRequest> {
    let (files, column) = (types.files, types.files.column(name, TIME)?);
    let (mut reading, name) = (types.time(column, TimeScale::Clock), quoted(&files.columns[column]));
    let is_whole = |cell: &Cell| number_in(cell).is_some_and(|number| number.fract() == 0.0);
    match (types.kind(column), reading.numbering) {
        (Kind::Time | Kind::Empty, _) => types.require_one_reading(column)?,
        (Kind::Number, Some(Numbering::Years)) => {}
        (Kind::Number, Some(numbering)) => {
            types.note(format!("the numbers in {name} are read as {}", numbering.name()))
        }
        (Kind::Number, None) if files.mostly(column, TYPICAL, is_whole) => {
            (reading.numbering, reading.kind, reading.format) = (Some(Numbering::Plain), TimeKind::Numbers, None);
        }
        _ => {
            let example = quoted(&files.sample[column][0].text());
            let fix = format!("name another column, or say how it is written with {DATE_FORMAT}");
            let message = format!("{TIME} needs times or years, and {name} has values such as {example}; {fix}");
            return Err(Error::data(message).at(&files.name));
        }
    }
    Ok(ColumnRequest { column, read_as: ReadAs::Time(Arc::new(reading)) })
}

impl ColumnRequest {
    /// The least and the greatest number that a user's text stands for in this column. A day is all of it.
    pub fn span_of(&self, text: &str) -> Option<[f64; 2]> {
        let ReadAs::Time(reading) = &self.read_as else {
            let number = crate::parse::number::plain_forms(text).parse().ok().filter(|number: &f64| number.is_finite());
            return number.or(crate::parse::number::truth(text).map(f64::from)).map(|number| [number; 2]);
        };
        let span = reading.span(reading.operand(text)?)?;
        Some([span.start, span.end.next_down()])
    }

    /// If it holds times, whether they have no date.
    pub fn is_clock_only(&self) -> Option<bool> {
        self.time_kind().filter(|kind| *kind != TimeKind::Numbers).map(|kind| kind == TimeKind::ClockOnly)
    }

    pub fn time_kind(&self) -> Option<TimeKind> {
        if let ReadAs::Time(reading) = &self.read_as { Some(reading.kind) } else { None }
    }
}
