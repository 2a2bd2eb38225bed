//! The one road from an open input to its rows, whether they are kept for any view or streamed for one.

use super::data::{Loaded, MapData};
use super::far_groups::{FarGroups, Outcome};
use super::open_input::OpenInput;
use super::request::ViewRequest;
use super::view::Map;
use crate::resolve;
use crate::spec::{Overlap, Spec};
use roundel_core::error::Result;
use roundel_core::index::CellGrid;
use roundel_core::merge::reach;
use roundel_core::place::Selector;
use roundel_core::plan::{Method, Plan};
use roundel_core::progress::Progress;
use roundel_core::rect::Rect;
use roundel_io::basemap::BasemapSource;
use roundel_io::load::{BoundTable, LoadOptions, LoadedRows, PendingRows};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct RowLimits {
    /// Up to this many rows are ordered as they are; more are summed into cells first.
    pub ordered_rows: u64,
    /// Up to this many rows stay in memory between the two passes.
    pub kept_rows: u64,
}

impl Default for RowLimits {
    fn default() -> Self {
        Self { ordered_rows: 1_500_000, kept_rows: 12_000_000 }
    }
}

pub struct Loader<'a> {
    pub input: &'a OpenInput,
    pub spec: &'a Spec,
    pub progress: &'a Progress,
}

impl Loader<'_> {
    /// Every row that the spec uses, for any view. They are not sorted again if `earlier` has them in order.
    pub fn all_rows(&self, earlier: Option<LoadedRows>) -> Result<Loaded> {
        let options = LoadOptions { has_order: earlier.is_some(), ..LoadOptions::whole(self.progress) };
        let (pending, basemap) = self.first_pass(options, None)?;
        let rows = match earlier.filter(|rows| pending.has_order_of(rows)) {
            Some(earlier) => pending.ordered_as(&earlier)?,
            None => pending.ordered()?,
        };
        Ok(Loaded { rows, basemap })
    }

    /// The spec's first view, from no more of the rows than that needs. `max_value` overrides the spec's.
    pub fn one_view(&self, limits: RowLimits, max_value: Option<f64>) -> Result<Map> {
        if let Some(mut far) = FarGroups::new(&self.input.table.files, self.spec)? {
            loop {
                match self.view_without(Some(&far), limits, max_value) {
                    Ok(map) => match far.judge(&map) {
                        Outcome::Accept => return Ok(map),
                        Outcome::Retry => {}
                        Outcome::ReadAll => break,
                    },
                    Err(error) if far.is_empty() => return Err(error),
                    // The usable rows may all be among those that were left out.
                    Err(_) => break,
                }
            }
        }
        self.view_without(None, limits, max_value)
    }

    /// The spec's first view of rows that are loaded.
    pub fn first_view(&self, loaded: Loaded, max_value: Option<f64>) -> Result<Map> {
        self.first_view_of(MapData::new(self.spec.clone(), loaded)?, max_value)
    }

    fn first_view_of(&self, data: Arc<MapData>, max_value: Option<f64>) -> Result<Map> {
        let mut request = ViewRequest::first(data);
        request.max_value = max_value.or(request.max_value);
        let map = Map::placed(request, &mut Selector::default(), &|| self.progress.is_cancelled());
        self.progress.check().map(|()| map)
    }

    /// With the base map, so that a fault of that is told before the second pass.
    pub fn first_pass<'o>(
        &self,
        options: LoadOptions<'o>,
        far: Option<&FarGroups>,
    ) -> Result<(PendingRows<'o>, Option<Arc<BasemapSource>>)> {
        let (spec, layer) = (self.spec, self.spec.first_layer());
        let options = LoadOptions { moves_apart: layer.overlap == Overlap::Apart, ..options };
        let (mut table, rows) = BoundTable::survey(self.input.table.clone(), resolve::survey(spec, layer)?, options)?;
        if let Some(far) = far {
            far.widen(&mut table.stats.extent);
        }
        table.check()?;
        table.widen_to_countries();
        let arrangement = resolve::arrange(spec, layer, &table)?;
        let basemap = self.input.basemap(spec, &table, &arrangement.projector)?;
        Ok((PendingRows { table: Arc::new(table), arrangement: Arc::new(arrangement), rows, options }, basemap))
    }

    fn view_without(&self, far: Option<&FarGroups>, limits: RowLimits, max_value: Option<f64>) -> Result<Map> {
        let layer = self.spec.first_layer();
        let needs_rows = layer.overlap == Overlap::Blend || layer.is_unmerged() || layer.columns.label.is_some();
        let options = LoadOptions {
            group_test: &|rows, span| far.is_none_or(|far| far.is_near(rows, span)),
            max_kept_rows: (!needs_rows).then_some(limits.kept_rows),
            sums_regions: layer.is_unmerged() && layer.columns.label.is_none(),
            ..LoadOptions::whole(self.progress)
        };
        let (pending, basemap) = self.first_pass(options, far)?;
        if needs_rows || pending.rows.is_kept() && pending.table.stats.rows <= limits.ordered_rows {
            return self.first_view(Loaded { rows: pending.ordered()?, basemap }, max_value);
        }
        let mut notes = Vec::new();
        let plan = resolve::plan(self.spec, &[(&pending.table, &pending.arrangement)], &mut notes)?;
        let mut grid = cell_grid(&plan);
        loop {
            let loaded = Loaded { rows: pending.summed(grid)?, basemap: basemap.clone() };
            let data = MapData::planned(self.spec.clone(), plan.clone(), notes.clone(), loaded)?;
            let map = self.first_view_of(data, max_value)?;
            if grid.window.covers(map.top().looked_at) {
                return Ok(map);
            }
            // A giant beside the view has drawn in ground that was summed coarsely.
            let needed = grid.window.union(map.top().looked_at);
            grid.window = needed.grown(needed.size().max_element() / 4.0);
        }
    }
}

/// The cells whose sums give the symbols of the first view.
fn cell_grid(plan: &Plan) -> CellGrid {
    let (placing, camera, viewport) = (&plan.layers[0].placing, plan.view.first, plan.page.viewport());
    let rules = placing.rules(camera.zoom, None);
    let (side, window) = match placing.method {
        Method::KMeans { cell_side, .. } => (cell_side, Rect::EVERYTHING),
        _ => (rules.cell_side(), camera.world_under(viewport, viewport.grown(reach::window_px(&rules)))),
    };
    CellGrid { side: side.min(plan.view.projector.greatest_cell_side()), window }
}
