//! A map of layers as its user wrote it, in a map file or in a program.

use super::options::Given;
use super::scope::LayerKind;
use crate::spec::{Annotation, Source};
use std::path::PathBuf;

pub const MAX_LAYERS: usize = 32;
pub const MAX_ANNOTATIONS: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Document {
    /// Those of the map, and those that its layers inherit.
    pub options: Given,
    /// The lowest first.
    pub layers: Vec<Layer>,
    /// If not, its one layer is only the table that it was given.
    pub lists_layers: bool,
    pub annotations: Vec<Annotation>,
    /// The map file that it was read from.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    pub path: Option<PathBuf>,
}

/// One table or file of shapes in a map of several. See [`Input::layers`](crate::Input::layers).
#[derive(Clone, Debug)]
pub struct Layer {
    pub(crate) source: Source,
    pub(crate) kind: LayerKind,
    pub(crate) name: Option<String>,
    pub(crate) same_scale_as: Option<String>,
    pub(crate) is_hidden: bool,
    pub(crate) options: Given,
    /// Where it stands in its map file.
    pub(crate) place: Option<String>,
}

impl Layer {
    pub(crate) fn of(source: Source, kind: LayerKind, options: Given) -> Self {
        Self { source, kind, name: None, same_scale_as: None, is_hidden: false, options, place: None }
    }

    /// Titles its part of the legend, and is the `layer` of its symbols.
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    /// Gives it the size scale of the layer of that name, and one size legend for both.
    pub fn same_scale_as(self, name: &str) -> Self {
        Self { same_scale_as: Some(name.to_owned()), ..self }
    }
}
