//! What a column holds, judged by a sample of its cells.

use super::cell::Cell;
use super::decimal::Decimal;
use super::evidence::Evidence;
use super::{number, position, time};

/// The share of a column's cells that must be of a type for the column to be.
pub const TYPICAL: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Empty,
    Number,
    Truth,
    Time,
    Position,
    Text,
}

/// Whether there are cells, and at least `share` of them pass the test.
pub fn mostly(cells: &[Cell], share: f64, test: impl Fn(&Cell) -> bool) -> bool {
    let allowed = cells.len() - (share * cells.len() as f64).ceil() as usize;
    !cells.is_empty() && cells.iter().filter(|cell| !test(cell)).nth(allowed).is_none()
}

pub fn number_in(cell: &Cell) -> Option<f64> {
    match cell {
        Cell::Number(number) => Some(*number),
        Cell::Text(text) => Decimal::ALL.iter().find_map(|mark| number::parse(text, *mark, &mut Evidence::default())),
        _ => None,
    }
}

/// A laboratory's `<0.5` cannot be compared, but it stands among numbers.
pub fn is_number_or_bound(cell: &Cell) -> bool {
    let text = cell.text();
    let bound = text.trim().strip_prefix(['<', '>', '≤', '≥', '~']).map(|rest| rest.trim_start_matches('='));
    number_in(cell).or_else(|| number_in(&Cell::Text(bound?.into()))).is_some()
}

pub fn is_time(cell: &Cell) -> bool {
    matches!(cell, Cell::Text(text) if time::parse(text).is_some())
}

/// The week 2020W52 is not far west.
pub fn is_position(text: &str) -> bool {
    position::parse(text, true).is_some() && time::periods::parse(text).is_none()
}

impl Kind {
    pub fn of(cells: &[Cell]) -> Self {
        let is_number = |cell: &Cell| number_in(cell).is_some();
        let has = |letter: &str| cells.iter().any(|cell| cell.text().trim().eq_ignore_ascii_case(letter));
        let is_letter = |cell: &Cell| ["t", "f", "T", "F"].contains(&cell.text().trim());
        let is_serial = |cell: &Cell| number_in(cell).and_then(time::Numbering::of) == Some(time::Numbering::ExcelDays);
        let is_position = |cell: &Cell| matches!(cell, Cell::Position(_)) || is_position(&cell.text());
        if cells.is_empty() {
            Self::Empty
        } else if mostly(cells, TYPICAL, is_number_or_bound) && mostly(cells, 0.5, is_number) {
            Self::Number
        } else if mostly(cells, TYPICAL, |cell| number::truth(&cell.text()).is_some())
            || mostly(cells, 1.0, is_letter) && has("t") && has("f")
        {
            Self::Truth
        } else if mostly(cells, TYPICAL, |cell| is_time(cell) || is_serial(cell)) && cells.iter().any(is_time) {
            Self::Time
        } else if mostly(cells, 0.3, is_position) {
            Self::Position
        } else {
            Self::Text
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Number => "number",
            Self::Truth => "truth",
            Self::Time => "time",
            Self::Position => "position",
            Self::Text => "text",
        }
    }
}
