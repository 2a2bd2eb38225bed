//! Where one layer's rows come from.

use super::layer::LayerSpec;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_io::columns::FileSet;
use roundel_io::table::Column;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Source {
    pub origin: Origin,
    pub columns: Vec<(String, Column)>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Files(Vec<PathBuf>),
    WorldCities,
    Slices,
    /// Arrow's arrays never change, though their type does not say so.
    #[cfg(feature = "parquet")]
    DataFrame(std::sync::Arc<std::panic::AssertUnwindSafe<roundel_io::formats::DataFrame>>),
}

impl From<Origin> for Source {
    fn from(origin: Origin) -> Self {
        Self { origin, columns: Vec::new() }
    }
}

impl Source {
    pub fn is_sample(&self) -> bool {
        matches!(self.origin, Origin::WorldCities)
    }

    pub fn is_in_memory(&self) -> bool {
        !matches!(self.origin, Origin::Files(_) | Origin::WorldCities)
    }

    pub fn paths(&self) -> &[PathBuf] {
        if let Origin::Files(paths) = &self.origin { paths } else { &[] }
    }

    pub fn open(&self, layer: &LayerSpec, progress: &Progress) -> Result<FileSet> {
        let (opening, hints) = (&layer.opening, &layer.columns.hints());
        match &self.origin {
            Origin::Slices => FileSet::in_memory(self.columns.clone(), opening, hints),
            _ if !self.columns.is_empty() => Err(Error::usage("columns can be added to Input::points only")),
            Origin::Files(paths) => FileSet::open(paths, opening, hints, progress),
            Origin::WorldCities => FileSet::world_cities(opening, hints),
            #[cfg(feature = "parquet")]
            Origin::DataFrame(data_frame) => FileSet::of_data_frame(data_frame.0.clone(), opening, hints),
        }
    }
}
