//! The symbols and names within one viewport of the picture.

use super::item::Group;
use super::mark::{Mark, Speck};
use crate::rect::Rect;
use std::borrow::Cow;

#[derive(Default)]
pub struct Panel {
    pub viewport: Rect,
    /// The viewport, and any margin beyond it that has symbols to pan into.
    pub extent: Rect,
    /// The lowest first.
    pub layers: Vec<Layer>,
    /// The bounds of the rings of regions that are filled by a value.
    pub shaded: Vec<Rect>,
    /// The areas and outlines that lie over the symbols.
    pub overlays: Vec<Group>,
    /// From moved symbols to their places.
    pub leaders: Vec<Group>,
    pub annotations: Option<Group>,
    pub labels: Option<Group>,
    pub place_names: Option<Group>,
}

/// The symbols of one table in one panel.
#[derive(Default)]
pub struct Layer {
    /// In drawing order.
    pub marks: Vec<Mark>,
    /// They lie over the marks, and their ink adds up in any order.
    pub specks: Vec<Speck>,
    /// Its table's place among the map's layers.
    pub number: usize,
    /// For each mark and then for each speck, if they were asked for.
    pub tags: Vec<Tag>,
}

/// What a vector file says of a symbol.
#[derive(Clone, Default)]
pub struct Tag {
    pub name: Option<String>,
    pub category: Option<String>,
    pub value: f64,
}

impl Layer {
    /// How many symbols the specks stand for.
    pub fn speck_count(&self) -> usize {
        self.specks.iter().map(|speck| speck.count as usize).sum()
    }
}

impl Panel {
    /// Of all layers, in drawing order. Specks lie over all marks, so those of a lower layer come as marks.
    pub fn marks(&self) -> Cow<'_, [Mark]> {
        match &self.layers[..] {
            [] => Cow::default(),
            [only] => Cow::from(&only.marks),
            [lower @ .., top] => {
                let mut marks = Vec::new();
                for layer in lower {
                    marks.extend_from_slice(&layer.marks);
                    marks.extend(layer.specks.iter().map(Speck::mark));
                }
                marks.extend_from_slice(&top.marks);
                Cow::from(marks)
            }
        }
    }

    /// Those of the top layer.
    pub fn specks(&self) -> &[Speck] {
        self.layers.last().map_or(&[], |top| &top.specks)
    }

    pub fn symbol_count(&self) -> usize {
        self.layers.iter().map(|layer| layer.marks.len() + layer.speck_count()).sum()
    }

    pub fn lettering(&self) -> impl Iterator<Item = &Group> {
        self.overlays.iter().chain(&self.leaders).chain(&self.place_names).chain(&self.labels).chain(&self.annotations)
    }
}
