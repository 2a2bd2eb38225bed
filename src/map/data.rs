//! All that the views of one map share.

use crate::resolve::{self, Radii};
use crate::spec::Spec;
use roundel_core::error::Result;
use roundel_core::geo::Projector;
use roundel_core::index::Index;
use roundel_core::place::FitCache;
use roundel_core::plan::{LayerPlan, Plan};
use roundel_core::select::{Selection, Timeline};
use roundel_io::basemap::BasemapSource;
use roundel_io::load::LoadedRows;
use std::sync::Arc;

/// What is slow to get: the rows, and what lies under them.
#[derive(Clone)]
pub struct Loaded {
    pub rows: LoadedRows,
    pub basemap: Option<Arc<BasemapSource>>,
}

pub struct MapData {
    pub spec: Spec,
    pub plan: Plan,
    /// That of the spec. With a time and no window, it is the first frame.
    pub selection: Selection,
    /// What the user should hear of the spec.
    pub notes: Vec<String>,
    pub rows: LoadedRows,
    pub basemap: Option<Arc<BasemapSource>>,
    pub fits: FitCache,
}

impl MapData {
    pub fn new(spec: Spec, loaded: Loaded) -> Result<Arc<Self>> {
        let mut notes = Vec::new();
        let plan = resolve::plan(&spec, &[(&loaded.rows.table, &loaded.rows.index.arrangement)], &mut notes)?;
        Self::planned(spec, plan, notes, loaded)
    }

    /// With the plan of that spec and those rows, and the notes that came with it.
    pub fn planned(spec: Spec, plan: Plan, notes: Vec<String>, Loaded { rows, basemap }: Loaded) -> Result<Arc<Self>> {
        let selection = resolve::selection_of(&spec.time, &spec.first_layer().brushes, &rows.table)?;
        Ok(Arc::new(Self { spec, plan, selection, notes, rows, basemap, fits: FitCache::default() }))
    }

    /// The same rows and base map, drawn as another spec says.
    #[cfg(feature = "viewer")]
    pub fn restyled(&self, spec: Spec) -> Result<Arc<Self>> {
        Self::new(spec, Loaded { rows: self.rows.clone(), basemap: self.basemap.clone() })
    }

    pub fn layer(&self) -> &Arc<LayerPlan> {
        &self.plan.layers[0]
    }

    /// Of all rows, selected or not.
    pub fn index(&self) -> &Arc<Index> {
        &self.rows.index
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.index().timeline()
    }

    pub fn projector(&self) -> &Projector {
        &self.plan.view.projector
    }

    pub fn radii(&self) -> Radii<'_> {
        Radii { layer: self.spec.first_layer(), rows: self.layer().legend.rows }
    }
}
