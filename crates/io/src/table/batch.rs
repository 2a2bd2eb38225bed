//! Some rows of some columns, each converted to what it is wanted as.
//!
//! A missing number is NaN, and one that is there but unreadable is infinite.

use crate::parse::{Cell, Decimal, Evidence, TimeReading, number, position};
use glam::DVec2;
use roundel_core::rows::{FieldBytes, KnownFields, Lines, Texts};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum ReadAs {
    Number(Decimal),
    /// Either mark is a decimal mark, and minutes and seconds are understood.
    Degrees,
    /// A geometry, or two numbers in one cell.
    Position {
        y_first: bool,
    },
    /// As 1 or 0.
    Truth,
    Time(Arc<TimeReading>),
    Text,
    /// Text in the one spelling that its type has, where it is of that type.
    Name(Naming),
    AsIs,
    /// As is, with lines and polygons whole.
    Shape,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Naming {
    Number(Decimal),
    Truth,
    Time(Arc<TimeReading>),
}

impl Naming {
    /// `None` leaves the text as it is.
    fn name(&self, text: &str, evidence: &mut Evidence) -> Option<String> {
        match self {
            // The commonest case, and already in its one spelling.
            Self::Number(_) if text.bytes().all(|byte| byte.is_ascii_digit()) => None,
            _ if number::is_missing(text) => Some(String::new()),
            Self::Number(decimal) => number::name(text, *decimal),
            Self::Truth => number::loose_truth(text).map(|truth| truth.to_string()),
            Self::Time(reading) => reading.name(reading.moment(&Cell::Text(text.into()), evidence)?),
        }
    }
}

impl ReadAs {
    /// Whether `-123.45` means what it does to a program.
    pub fn takes_plain_numbers(&self) -> bool {
        matches!(self, Self::Degrees | Self::Number(Decimal::Point))
    }

    /// Whether a cell gives a text that depends on its spelling alone, and no evidence.
    pub fn can_repeat(&self) -> bool {
        matches!(self, Self::Text | Self::Name(Naming::Number(_) | Naming::Truth))
    }

    #[cfg(feature = "parquet")]
    pub fn gives_text(&self) -> bool {
        matches!(self, Self::Text | Self::Name(_))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnRequest {
    pub column: usize,
    pub read_as: ReadAs,
}

/// One wanted column. Only the list that its reading names is filled.
#[derive(Debug)]
pub struct ColumnData {
    pub read_as: ReadAs,
    pub numbers: Vec<f64>,
    pub positions: Vec<DVec2>,
    pub texts: Texts,
    pub as_is: Vec<Cell<'static>>,
    pub evidence: Evidence,
    /// Whether every number was written as programs write them, and so reads the same as degrees.
    pub is_plain: bool,
    /// Lines with bytes that the file's encoding does not have.
    pub miscoded: Vec<u64>,
}

impl ColumnData {
    pub fn new(read_as: ReadAs, expected_rows: usize) -> Self {
        Self {
            read_as,
            numbers: Vec::with_capacity(expected_rows),
            positions: Vec::new(),
            texts: Texts::default(),
            as_is: Vec::new(),
            evidence: Evidence::default(),
            is_plain: true,
            miscoded: Vec::new(),
        }
    }

    pub fn push(&mut self, cell: Cell) {
        match (&self.read_as, cell) {
            (ReadAs::Shape, cell) => self.as_is.push(cell.into_owned()),
            (_, Cell::Shape(shape)) => self.push(shape.anchor().into()),
            (ReadAs::AsIs, cell) => self.as_is.push(cell.into_owned()),
            (ReadAs::Text, cell) => self.texts.push(number::trimmed(&cell.text())),
            (ReadAs::Name(naming), cell) => {
                let text = cell.text();
                let text = number::trimmed(&text);
                self.texts.push(naming.name(text, &mut self.evidence).as_deref().unwrap_or(text));
            }
            (ReadAs::Position { .. }, Cell::Position(point)) => self.positions.push(point),
            (ReadAs::Position { y_first }, cell) => {
                self.positions.push(position::parse(&cell.text(), *y_first).unwrap_or(DVec2::NAN));
            }
            (ReadAs::Number(_) | ReadAs::Degrees, Cell::Number(number)) => self.numbers.push(number),
            (_, cell) if cell.is_missing() => self.numbers.push(f64::NAN),
            (ReadAs::Truth, cell) => {
                self.numbers.push(number::loose_truth(&cell.text()).map_or(f64::INFINITY, f64::from))
            }
            (ReadAs::Time(reading), cell) => {
                let moment = reading.moment(&cell, &mut self.evidence);
                self.numbers.push(moment.and_then(|moment| reading.number(moment)).unwrap_or(f64::INFINITY));
            }
            (ReadAs::Number(decimal), cell) => {
                self.is_plain = false;
                self.numbers.push(number::parse(&cell.text(), *decimal, &mut self.evidence).unwrap_or(f64::INFINITY));
            }
            (ReadAs::Degrees, cell) => {
                self.is_plain = false;
                self.numbers.push(position::degrees(&cell.text()).unwrap_or(f64::INFINITY));
            }
        }
    }

    /// Each cell comes with its spelling. One that recurs is converted once.
    pub fn push_texts<'a>(&mut self, cells: impl Iterator<Item = (&'a str, Cell<'a>)>) {
        let (mut known, can_repeat) = (KnownFields::default(), self.read_as.can_repeat());
        for (text, cell) in cells {
            let spelling = FieldBytes::Other(text.as_bytes());
            if !known.repeat(spelling, &mut self.texts) {
                self.push(cell);
                if can_repeat {
                    known.learn(spelling, &self.texts);
                }
            }
        }
    }

    /// Adds the number or the text of an earlier row.
    #[cfg(feature = "parquet")]
    pub fn repeat(&mut self, row: usize) {
        match self.numbers.get(row) {
            Some(number) => self.numbers.push(*number),
            None => self.texts.repeat(self.texts.entry(row) as u32),
        }
    }

    /// Adds one cell of another column that is read alike.
    pub fn copy(&mut self, other: &Self, row: usize) {
        self.numbers.extend(other.numbers.get(row));
        self.positions.extend(other.positions.get(row));
        self.as_is.extend(other.as_is.get(row).cloned());
        if row < other.texts.len() {
            self.texts.push(other.texts.get(row));
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.numbers.truncate(len);
        self.positions.truncate(len);
        self.texts.truncate(len);
        self.as_is.truncate(len);
    }
}

#[derive(Debug)]
pub struct Batch {
    pub columns: Vec<ColumnData>,
    pub lines: Lines,
    /// Lines left out because their fields do not match the header.
    pub ragged: Vec<u64>,
}

impl Batch {
    pub fn new(requests: &[ColumnRequest], expected_rows: usize) -> Self {
        let columns = requests.iter().map(|request| ColumnData::new(request.read_as.clone(), expected_rows)).collect();
        Self { columns, lines: Lines::default(), ragged: Vec::new() }
    }
}
