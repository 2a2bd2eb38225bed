//! A whole map, as it is asked for.

use super::choices::Basemap;
use super::layer::LayerSpec;
use super::page::PageSpec;
use super::time::TimeSpec;
use super::view::ViewSpec;
use roundel_io::basemap::BasemapChoice;

#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub page: PageSpec,
    pub view: ViewSpec,
    pub time: TimeSpec,
    /// The lowest first. There is at least one.
    pub layers: Vec<LayerSpec>,
    /// Whether a warning is an error.
    pub is_strict: bool,
}

impl Spec {
    /// The page and the view are fitted to it.
    pub fn first_layer(&self) -> &LayerSpec {
        &self.layers[0]
    }

    pub fn basemap(&self) -> Option<BasemapChoice> {
        // The regions that place the rows are the outlines that a reader needs.
        let regions = self.first_layer().regions_file();
        match &self.view.basemap {
            _ if self.page.is_bare || self.view.is_plane() => None,
            Basemap::None => None,
            Basemap::Auto => Some(regions.map_or(BasemapChoice::BuiltIn, |path| BasemapChoice::Path(path.to_owned()))),
            Basemap::File(path) => Some(BasemapChoice::Path(path.clone())),
            Basemap::Streets => Some(BasemapChoice::Streets),
        }
    }
}
