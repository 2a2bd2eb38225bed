//! An input that is open, and the base map that was last wanted under it.

use super::input::Input;
use crate::spec::Spec;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Projector;
use roundel_core::progress::Progress;
use roundel_io::basemap::{BasemapCache, BasemapChoice, BasemapSource};
use roundel_io::columns::InputTable;
use roundel_io::load::BoundTable;
use roundel_io::system_fonts::use_system_fonts;
use roundel_io::table::Opening;
use std::sync::Arc;

pub struct OpenInput {
    pub table: Arc<InputTable>,
    opening: Opening,
    basemaps: BasemapCache,
}

impl OpenInput {
    /// Downloads any URL, but reads no more than a sample of the rows.
    pub fn new(input: &Input, spec: &Spec, keeps_columns: bool, progress: &Progress) -> Result<Self> {
        let _span = tracing::info_span!("open").entered();
        use_system_fonts();
        let layer = spec.first_layer();
        let files = input.open(layer, progress)?;
        let is_cached = keeps_columns && !input.is_in_memory();
        let table = if is_cached { InputTable::cached(files) } else { InputTable::streamed(files) };
        Ok(Self { table: Arc::new(table), opening: layer.opening.clone(), basemaps: BasemapCache::default() })
    }

    /// Fails if the spec would have the input opened otherwise.
    pub fn check_opening(&self, spec: &Spec) -> Result<()> {
        match spec.first_layer().opening.contradiction(&self.opening) {
            Some(option) => {
                Err(Error::usage(format!("{option} differs from what the dataset was loaded with; load it again")))
            }
            None => Ok(()),
        }
    }

    pub fn basemap(
        &self,
        spec: &Spec,
        table: &BoundTable,
        projector: &Projector,
    ) -> Result<Option<Arc<BasemapSource>>> {
        let choice = match (spec.basemap(), table.provinces()) {
            (Some(BasemapChoice::BuiltIn), provinces) if !provinces.is_empty() => {
                Some(BasemapChoice::Provinces(provinces))
            }
            (choice, _) => choice,
        };
        choice.map(|choice| self.basemaps.source(&choice, projector)).transpose()
    }
}
