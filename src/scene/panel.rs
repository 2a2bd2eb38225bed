//! The symbols and names within one frame of the picture.

use super::item::Group;
use super::mark::{Mark, Speck};
use crate::rect::Rect;

/// The symbols of one panel.
#[derive(Default)]
pub struct Layer {
    pub frame: Rect,
    /// The frame and the margin around it that also has symbols.
    pub extent: Rect,
    /// In drawing order.
    pub marks: Vec<Mark>,
    /// On top of the marks, in no order.
    pub specks: Vec<Speck>,
    pub labels: Option<Group>,
    pub place_names: Option<Group>,
}

impl Layer {
    /// What is written in the panel, and moves with the map.
    pub fn lettering(&self) -> impl Iterator<Item = &Group> {
        self.place_names.iter().chain(&self.labels)
    }

    /// How many symbols its specks stand for.
    pub fn speck_count(&self) -> usize {
        self.specks.iter().map(|speck| speck.count as usize).sum()
    }
}
