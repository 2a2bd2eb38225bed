//! The tables of a map once they are open, and the base map that was last wanted under them.

use super::data::Ground;
use crate::spec::{LayerSpec, OutlineSpec, Source, Spec};
use roundel_core::error::{Error, Result};
use roundel_core::geo::Projector;
use roundel_core::ground::Outlines;
use roundel_core::option::BASEMAP;
use roundel_core::progress::Progress;
use roundel_core::spelling::Spelling;
use roundel_io::basemap::{BasemapCache, BasemapChoice};
use roundel_io::columns::{InputTable, read_shapes};
use roundel_io::load::BoundTable;
use roundel_io::system_fonts::use_system_fonts;
use roundel_io::table::Opening;
use std::sync::Arc;

pub struct OpenInput {
    /// For each of the spec's layers.
    pub tables: Vec<Arc<InputTable>>,
    openings: Vec<Opening>,
    basemaps: BasemapCache,
}

impl OpenInput {
    /// Downloads any URL, but reads no more than a sample of the rows.
    pub fn new(sources: &[Source], spec: &Spec, keeps_columns: bool, progress: &Progress) -> Result<Self> {
        let _span = tracing::info_span!("open").entered();
        use_system_fonts();
        let open = |(source, layer): (&Source, &LayerSpec)| {
            let files = source.open(layer, progress).map_err(|error| spec.error_of(layer, error))?;
            let is_cached = keeps_columns && !source.is_in_memory();
            Ok(Arc::new(if is_cached { InputTable::cached(files) } else { InputTable::streamed(files) }))
        };
        let tables = sources.iter().zip(&spec.layers).map(open).collect::<Result<_>>()?;
        let openings = spec.layers.iter().map(|layer| layer.opening.clone()).collect();
        Ok(Self { tables, openings, basemaps: BasemapCache::default() })
    }

    /// Fails if the spec would have the input opened otherwise.
    pub fn check_opening(&self, spec: &Spec) -> Result<()> {
        match spec.layers.iter().zip(&self.openings).find_map(|(layer, own)| layer.opening.contradiction(own)) {
            Some(option) => {
                Err(Error::usage(format!("{option} differs from what the dataset was loaded with; load it again")))
            }
            None => Ok(()),
        }
    }

    pub fn ground(&self, spec: &Spec, tables: &[&BoundTable], projector: &Projector) -> Result<Ground> {
        let mut provinces = Vec::from_iter(tables.iter().flat_map(|table| table.provinces()));
        provinces.sort_unstable();
        let choice = match spec.basemap() {
            Some(BasemapChoice::BuiltIn) if !provinces.is_empty() => Some(BasemapChoice::Provinces(provinces)),
            choice => choice,
        };
        let shapes = |outline: &OutlineSpec| {
            let geometry = read_shapes(&outline.path, BASEMAP).map_err(|error| {
                let message = error.spelled(Spelling::Command).replacen(
                    &Spelling::Command.option(BASEMAP.0, None),
                    "the outlines of",
                    1,
                );
                Error::data(message)
            })?;
            Ok(Arc::from([Outlines::of(&geometry, projector)]))
        };
        Ok(Ground {
            basemap: choice.map(|choice| self.basemaps.source(&choice, projector)).transpose()?,
            outlines: spec.outlines.iter().map(shapes).collect::<Result<_>>()?,
        })
    }
}
