//! One cell of a table, as its format gives it.

use super::number;
use glam::DVec2;
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    Missing,
    Number(f64),
    Text(Cow<'a, str>),
    Position(DVec2),
}

impl Cell<'_> {
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Missing => "".into(),
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.as_ref().into(),
            Self::Position(DVec2 { x, y }) => format!("POINT ({x} {y})").into(),
        }
    }

    pub fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Missing => Cell::Missing,
            Self::Number(number) => Cell::Number(number),
            Self::Text(text) => Cell::Text(text.into_owned().into()),
            Self::Position(point) => Cell::Position(point),
        }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Text(text) if number::is_missing(text))
    }
}

impl From<Option<DVec2>> for Cell<'_> {
    fn from(point: Option<DVec2>) -> Self {
        point.map_or(Self::Missing, Self::Position)
    }
}
