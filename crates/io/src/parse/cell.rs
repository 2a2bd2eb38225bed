//! One cell of a table, as its format gives it. Truths, times and long integers are given as text, which loses
//! nothing and leaves them one reading.

use super::number;
use glam::DVec2;
use roundel_core::geo::Geometry;
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    Missing,
    Number(f64),
    Text(Cow<'a, str>),
    Position(DVec2),
    /// Lines or polygons, as a reader gives them. Unless they are wanted whole, they become a position at once.
    Shape(Box<Geometry>),
}

/// Above this, not every whole number is a double.
pub const MAX_EXACT: u128 = 1 << 53;

impl Cell<'_> {
    /// One that a double would round is kept as its digits.
    pub fn integer(number: impl Into<i128>) -> Self {
        let number: i128 = number.into();
        if number.unsigned_abs() < MAX_EXACT {
            Self::Number(number as f64)
        } else {
            Self::Text(number.to_string().into())
        }
    }

    #[cfg(any(feature = "gis", feature = "spreadsheets"))]
    pub fn truth(truth: bool) -> Self {
        Self::Text(if truth { "true" } else { "false" }.into())
    }

    /// A number that the format stores as text with a decimal point.
    #[cfg(any(feature = "gis", feature = "spreadsheets"))]
    pub fn number(text: &str) -> Self {
        match (text.parse::<i128>(), text.parse()) {
            (Ok(whole), _) => Self::integer(whole),
            (_, Ok(number)) => Self::Number(number),
            _ => Self::Text(text.to_owned().into()),
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Missing => "".into(),
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.as_ref().into(),
            Self::Position(DVec2 { x, y }) => format!("POINT ({x} {y})").into(),
            Self::Shape(shape) => Cell::from(shape.anchor()).text().into_owned().into(),
        }
    }

    pub fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Missing => Cell::Missing,
            Self::Number(number) => Cell::Number(number),
            Self::Text(text) => Cell::Text(text.into_owned().into()),
            Self::Position(point) => Cell::Position(point),
            Self::Shape(shape) => Cell::Shape(shape),
        }
    }

    pub fn is_missing(&self) -> bool {
        match self {
            Self::Missing => true,
            Self::Number(number) => number.is_nan(),
            Self::Text(text) => number::is_missing(text),
            Self::Position(_) | Self::Shape(_) => false,
        }
    }
}

impl From<Option<DVec2>> for Cell<'_> {
    fn from(point: Option<DVec2>) -> Self {
        point.map_or(Self::Missing, Self::Position)
    }
}

impl From<Geometry> for Cell<'_> {
    fn from(geometry: Geometry) -> Self {
        let is_points = geometry.lines.is_empty() && geometry.polygons.is_empty();
        if is_points { geometry.anchor().into() } else { Self::Shape(Box::new(geometry)) }
    }
}
