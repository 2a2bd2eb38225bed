//! All that the views of one map share.
//!
//! Each layer that has rows has data of its own, with the same spec and plan. That of the lead also holds the others.

use crate::resolve::{self, LayerRows};
use crate::spec::{LayerSpec, Spec};
use roundel_core::areas::{RegionShapes, RegionSums};
use roundel_core::compose::ShadingBuilder;
use roundel_core::error::Result;
use roundel_core::framing::Radii;
use roundel_core::geo::Projector;
use roundel_core::ground::{Outlines, TileView};
use roundel_core::index::Index;
use roundel_core::place::FitCache;
use roundel_core::plan::{LayerPlan, PagePlan, Plan};
use roundel_core::scene::SceneBasemap;
use roundel_core::select::{Selection, Timeline, Window};
use roundel_io::basemap::BasemapSource;
use roundel_io::load::LoadedRows;
use std::sync::Arc;

/// What lies under the rows.
#[derive(Clone)]
pub struct Ground {
    pub basemap: Option<Arc<BasemapSource>>,
    /// For each layer of outlines.
    pub outlines: Vec<Arc<[Outlines]>>,
}

/// What is slow to get.
#[derive(Clone)]
pub struct Loaded {
    /// For each of the spec's layers.
    pub layers: Vec<LayerRows>,
    pub ground: Ground,
}

impl Loaded {
    pub fn new(spec: &Spec, rows: Vec<LoadedRows>, ground: Ground) -> Self {
        let of_layer = |(layer, rows): (&LayerSpec, LoadedRows)| {
            let shapes = rows.table.shapes.as_ref().map(|shapes| RegionShapes::new(shapes, rows.index.projector()));
            let sums = shapes.as_ref().filter(|_| layer.is_areas).map(|shapes| RegionSums::new(&rows.index, shapes));
            LayerRows { rows, shapes: shapes.map(Arc::new), sums: sums.map(Arc::new) }
        };
        Self { layers: spec.layers.iter().zip(rows).map(of_layer).collect(), ground }
    }
}

#[derive(Clone)]
pub struct MapData {
    pub spec: Spec,
    pub plan: Plan,
    /// Which of their layers it is of.
    pub layer_index: usize,
    /// That of the spec. With a time and no window, it is the first frame.
    pub selection: Selection,
    /// What the user should hear of the spec.
    pub notes: Vec<String>,
    pub rows: LoadedRows,
    pub loaded: Loaded,
    pub fits: Arc<FitCache>,
    /// The lowest first.
    pub others: Vec<Arc<MapData>>,
}

impl MapData {
    pub fn new(spec: Spec, loaded: Loaded) -> Result<Arc<Self>> {
        let mut notes = Vec::new();
        let tables = Vec::from_iter(loaded.layers.iter().map(|it| (&*it.rows.table, &*it.rows.index.arrangement)));
        let plan = resolve::plan(&spec, &tables, &mut notes)?;
        Self::planned(spec, plan, notes, loaded)
    }

    /// With the plan of that spec and those rows, and the notes that came with it.
    pub fn planned(mut spec: Spec, mut plan: Plan, mut notes: Vec<String>, loaded: Loaded) -> Result<Arc<Self>> {
        resolve::finish_plan(&mut spec, &mut plan, &loaded.layers, &mut notes)?;
        let of_layer = |layer_index: usize| {
            let (layer, rows) = (&spec.layers[layer_index], loaded.layers[layer_index].rows.clone());
            let selection = resolve::selection_of(&spec.time, &layer.brushes, &rows.table);
            let selection = selection.map_err(|error| spec.error_of(layer, error))?;
            let (notes, fits, others) = Default::default();
            let (spec, plan, loaded) = (spec.clone(), plan.clone(), loaded.clone());
            Ok(Self { spec, plan, layer_index, selection, notes, rows, loaded, fits, others })
        };
        let others = (0..spec.layers.len()).filter(|index| *index != spec.lead);
        let others = others.map(|index| of_layer(index).map(Arc::new)).collect::<Result<_>>()?;
        Ok(Arc::new(Self { notes, others, ..of_layer(spec.lead)? }))
    }

    /// The same rows and base map, drawn as another spec says.
    #[cfg(feature = "viewer")]
    pub fn restyled(&self, spec: Spec) -> Result<Arc<Self>> {
        Self::new(spec, self.loaded.clone())
    }

    /// On another page, whose viewports are of the same size.
    pub fn with_page(&self, page: &PagePlan) -> Arc<Self> {
        let others = self.others.iter().map(|other| other.with_page(page)).collect();
        Arc::new(Self { plan: Plan { page: page.clone(), ..self.plan.clone() }, others, ..self.clone() })
    }

    /// Those of all layers, the lowest first.
    pub fn members(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (below, above) = self.others.split_at(self.layer_index.min(self.others.len()));
        below.iter().map(Arc::as_ref).chain([self]).chain(above.iter().map(Arc::as_ref))
    }

    pub fn layer(&self) -> &Arc<LayerPlan> {
        &self.plan.layers[self.layer_index]
    }

    pub fn layer_spec(&self) -> &LayerSpec {
        &self.spec.layers[self.layer_index]
    }

    pub fn layer_rows(&self) -> &LayerRows {
        &self.loaded.layers[self.layer_index]
    }

    pub fn basemap(&self) -> Option<&Arc<BasemapSource>> {
        self.loaded.ground.basemap.as_ref()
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

    pub fn shading_builder(&self, window: Option<Window>) -> ShadingBuilder<'_> {
        let layers = self.loaded.layers.iter().map(LayerRows::data).collect();
        ShadingBuilder { plan: &self.plan, layers, outlines: &self.loaded.ground.outlines, window }
    }

    pub fn scene_basemap(&self, tiles: Option<Arc<TileView>>, window: Option<Window>) -> Option<SceneBasemap> {
        Some(self.shading_builder(window).basemap(self.basemap()?.clone(), tiles))
    }

    pub fn keeps_ink(&self) -> bool {
        Radii { layer: &self.layer_spec().form(), rows: self.layer().legend.rows }.keeps_ink()
    }

    pub fn is_large_merge(&self) -> bool {
        Radii { layer: &self.layer_spec().form(), rows: self.layer().legend.rows }.is_large_merge()
    }

    /// With its layer's name, where there are several.
    pub fn note(&self, note: String) -> String {
        self.spec.note_of(self.layer_spec(), note)
    }
}
