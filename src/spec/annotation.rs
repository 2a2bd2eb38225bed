//! A few words that point at something on the map.

use roundel_core::error::{Error, Result};
use roundel_core::text::quoted;

const MAX_LETTERS: usize = 500;

/// A few words with a line to a place or a symbol. They find a free place, unless they have an offset.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    pub(crate) text: String,
    pub(crate) anchor: Anchor,
    pub(crate) offset: Option<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Anchor {
    At([f64; 2]),
    Label(String),
}

impl Annotation {
    /// It points at a longitude and a latitude, or at x and y on a chart.
    pub fn at(position: [f64; 2], text: &str) -> Self {
        Self { text: text.to_owned(), anchor: Anchor::At(position), offset: None }
    }

    /// It points at the largest symbol that has this label.
    pub fn at_label(label: &str, text: &str) -> Self {
        Self { text: text.to_owned(), anchor: Anchor::Label(label.to_owned()), offset: None }
    }

    /// Puts the text so many px to the right of what it points at, and so many below.
    pub fn with_offset(self, offset: [f64; 2]) -> Self {
        Self { offset: Some(offset), ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fault = if self.text.trim().is_empty() || self.text.chars().count() > MAX_LETTERS {
            "its text must have 1 to 500 characters"
        } else if !self.offset.into_iter().flatten().all(|px| px.abs() <= 32_768.0) {
            "its offset must be two numbers of px, up to 32,768"
        } else if self.anchor == Anchor::Label(String::new()) {
            "its label is blank; give a symbol's name"
        } else {
            return Ok(());
        };
        Err(self.fault(fault))
    }

    pub(crate) fn fault(&self, what: &str) -> Error {
        Error::usage(format!("the annotation {}: {what}", quoted(&self.text)))
    }
}
