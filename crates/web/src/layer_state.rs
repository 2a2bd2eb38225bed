//! One layer's rows in the page, less the categories that are switched off.

use roundel_core::areas::RegionSums;
use roundel_core::compose::LayerData;
use roundel_core::geo::Projector;
use roundel_core::index::{Arrangement, Index, PointSet};
use roundel_core::pack::PackedLayer;
use roundel_core::place::{FitCache, Selector};
use roundel_core::plan::LayerPlan;
use roundel_core::select::{BrushColumns, Mask};
use std::sync::Arc;

pub struct LayerState {
    pub packed: PackedLayer,
    pub data: LayerData,
    /// The rows of the categories that are on.
    pub shown: Arc<Index>,
    off: Vec<usize>,
    pub selector: Selector,
    pub fits: FitCache,
}

impl LayerState {
    pub fn new(packed: PackedLayer, projector: &Projector, is_areas: bool) -> Self {
        let index = indexed(&packed, projector);
        let shapes = packed.regions.as_ref().map(|regions| Arc::new(regions.unpacked()));
        let sums = shapes.as_ref().filter(|_| is_areas).map(|shapes| Arc::new(RegionSums::new(&index, shapes)));
        let (off, selector, fits) = Default::default();
        Self { packed, shown: index.clone(), data: LayerData { index, shapes, sums }, off, selector, fits }
    }

    /// Forgets what it has placed. A chart that is stretched anew has its rows sorted again.
    pub fn replan(&mut self, projector: &Projector) {
        if self.data.index.projector() != projector {
            self.data.index = indexed(&self.packed, projector);
            (self.shown, self.off) = (self.data.index.clone(), Vec::new());
        }
        (self.selector, self.fits) = Default::default();
    }

    /// Says whether those are others than before.
    pub fn switch_off(&mut self, off: Vec<usize>, plan: &LayerPlan) -> bool {
        let Some(rows) = self.packed.rows.as_ref().filter(|_| off != self.off) else { return false };
        let (all, lesser) = (&self.data.index, plan.paint.coloring.category_count());
        let is_on = |combination: &u64| !off.contains(&plan.paint.categories(*combination as u32).color.min(lesser));
        let mask = Mask::of(&rows.combinations(), is_on);
        let selected = |set: &PointSet| Some(PointSet { tree: set.tree.selected(None, Some(&mask))?, ..*set });
        self.shown = match off.is_empty() {
            true => all.clone(),
            false => Arc::new(Index {
                arrangement: all.arrangement.clone(),
                sets: all.sets.iter().filter_map(selected).collect(),
                brushes: all.brushes.clone(),
                histograms: Default::default(),
            }),
        };
        (self.off, self.fits) = (off, FitCache::default());
        true
    }
}

fn indexed(packed: &PackedLayer, projector: &Projector) -> Arc<Index> {
    let arrangement = Arrangement { projector: projector.clone(), ..(*packed.arrangement).clone() };
    let timeline = packed.timeline.clone();
    Arc::new(match &packed.rows {
        Some(rows) => rows.index(arrangement, timeline),
        None => Index::new(Arc::new(arrangement), Vec::new(), BrushColumns { timeline, ..BrushColumns::default() }),
    })
}
