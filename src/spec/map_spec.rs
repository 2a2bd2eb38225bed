//! A whole map, as it is asked for.

use super::annotation::Annotation;
use super::choices::Basemap;
use super::layer::LayerSpec;
use super::time::TimeSpec;
use crate::export::Backend;
use roundel_core::color::Color;
use roundel_core::error::Error;
use roundel_core::framing::{PageSpec, ViewSpec};
use roundel_core::text::{printable, quoted};
use roundel_io::basemap::BasemapChoice;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub page: PageSpec,
    pub view: ViewSpec,
    pub basemap: Basemap,
    pub backend: Backend,
    pub web: WebSpec,
    pub time: TimeSpec,
    /// Those that have rows, the lowest first. There is at least one.
    pub layers: Vec<LayerSpec>,
    /// The index of the one that has the map's time and panels; else of the topmost with symbols.
    pub lead: usize,
    pub outlines: Vec<OutlineSpec>,
    pub annotations: Vec<Annotation>,
    /// Whether a warning is an error.
    pub is_strict: bool,
}

/// What only a web page needs.
#[derive(Clone, Debug, PartialEq)]
pub struct WebSpec {
    pub megabytes: f64,
    pub alt: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OutlineSpec {
    pub path: PathBuf,
    /// Its place among all layers, from 1.
    pub number: usize,
    pub name: Option<String>,
    pub is_hidden: bool,
    pub fill: Option<Color>,
    pub stroke: Option<Color>,
    pub stroke_width: Option<f64>,
    pub opacity: Option<f64>,
}

impl Spec {
    pub fn lead_layer(&self) -> &LayerSpec {
        &self.layers[self.lead]
    }

    /// Whether a layer's own file of regions is drawn, since those are the outlines that a reader needs.
    pub fn draws_regions_of(&self, layer: &LayerSpec) -> bool {
        !layer.is_areas && layer.regions_file().is_some() && self.basemap == Basemap::Auto && !self.page.is_bare
    }

    pub fn basemap(&self) -> Option<BasemapChoice> {
        let has_shapes = !self.outlines.is_empty() || self.layers.iter().any(|layer| layer.is_areas);
        match &self.basemap {
            _ if self.view.is_plane() => None,
            basemap if self.page.is_bare || *basemap == Basemap::None => has_shapes.then_some(BasemapChoice::Blank),
            Basemap::File(path) => Some(BasemapChoice::Path(path.clone())),
            Basemap::Streets => Some(BasemapChoice::Streets),
            _ if self.layers.iter().any(|layer| self.draws_regions_of(layer)) => Some(BasemapChoice::UnderRegions),
            _ => Some(BasemapChoice::BuiltIn),
        }
    }

    /// What messages call a layer, where there are several.
    fn title_of(&self, layer: &LayerSpec) -> Option<String> {
        let name = layer.name.as_deref().map_or(layer.number.to_string(), quoted);
        (self.layers.len() > 1).then(|| printable(&format!("layer {name}")))
    }

    pub fn note_of(&self, layer: &LayerSpec, note: String) -> String {
        self.title_of(layer).map_or(note.clone(), |title| format!("{title}: {note}"))
    }

    pub fn error_of(&self, layer: &LayerSpec, error: Error) -> Error {
        self.title_of(layer).into_iter().fold(error, Error::at)
    }
}
