//! The one road from an open input to its rows, whether they are kept for any view or streamed for one.

use super::data::{Ground, Loaded, MapData};
use super::far_groups::{FarGroups, Outcome};
use super::open_input::OpenInput;
use super::request::ViewRequest;
use super::view::Map;
use crate::resolve;
use crate::spec::{LayerSpec, Overlap, Spec};
use roundel_core::error::Result;
use roundel_core::index::CellGrid;
use roundel_core::merge::reach;
use roundel_core::parallel::on_the_pool;
use roundel_core::place::Selector;
use roundel_core::plan::{LayerPlan, Method, Plan};
use roundel_core::progress::Progress;
use roundel_core::rect::Rect;
use roundel_io::load::{BoundTable, LoadOptions, LoadedRows, PendingRows};
use roundel_io::table::GroupTest;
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
    /// Every row that the spec uses, for any view. Those that `earlier` has in order are not sorted again.
    pub fn all_rows(&self, mut earlier: Vec<Option<LoadedRows>>) -> Result<Loaded> {
        earlier.resize(self.spec.layers.len(), None);
        let options = |rows: &Option<_>| LoadOptions { has_order: rows.is_some(), ..LoadOptions::whole(self.progress) };
        let (pending, ground) = self.first_pass(earlier.iter().map(options).collect(), &[])?;
        let ordered = |(pending, earlier): (PendingRows, Option<LoadedRows>)| match earlier
            .filter(|it| pending.has_order_of(it))
        {
            Some(earlier) => pending.ordered_as(&earlier),
            None => pending.ordered(),
        };
        Ok(Loaded::new(self.spec, pending.into_iter().zip(earlier).map(ordered).collect::<Result<_>>()?, ground))
    }

    /// The spec's first view, from no more of the rows than that needs. Any `scales` are the layers' `max_value`.
    pub fn one_view(&self, limits: RowLimits, scales: &[f64]) -> Result<Map> {
        let tables = self.input.tables.iter().zip(&self.spec.layers);
        let mut far =
            tables.map(|(table, layer)| FarGroups::new(&table.files, self.spec, layer)).collect::<Result<Vec<_>>>()?;
        loop {
            let map = match self.view_without(&far, limits, scales) {
                Ok(map) => map,
                Err(error) if far.iter().flatten().all(FarGroups::is_empty) => return Err(error),
                // The usable rows may all be among those that were left out.
                Err(_) => return self.view_without(&[], limits, scales),
            };
            let mut is_accepted = true;
            for (far, member) in far.iter_mut().zip(map.members()) {
                let outcome = far.as_mut().map_or(Outcome::Accept, |far| far.judge(member));
                is_accepted &= matches!(outcome, Outcome::Accept);
                far.take_if(|_| matches!(outcome, Outcome::ReadAll));
            }
            if is_accepted {
                return Ok(map);
            }
        }
    }

    /// The spec's first view, with every row.
    pub fn whole_map(&self) -> Result<Map> {
        on_the_pool(|| self.first_view(self.all_rows(Vec::new())?)?.checked().map(Map::with_room_for_lettering))
    }

    /// The spec's first view of rows that are loaded.
    pub fn first_view(&self, loaded: Loaded) -> Result<Map> {
        self.first_view_of(MapData::new(self.spec.clone(), loaded)?, &[])
    }

    fn first_view_of(&self, data: Arc<MapData>, scales: &[f64]) -> Result<Map> {
        let request = ViewRequest::first(data).at_scales(scales);
        let map = Map::placed(request, &mut Selector::default(), &|| self.progress.is_cancelled());
        self.progress.check().map(|()| map)
    }

    /// With options for each layer. The ground is read too, so that a fault of that is told before the second pass.
    pub fn first_pass<'o>(
        &self,
        mut options: Vec<LoadOptions<'o>>,
        far: &[Option<FarGroups>],
    ) -> Result<(Vec<PendingRows<'o>>, Ground)> {
        let (spec, mut surveyed) = (self.spec, Vec::new());
        for (index, (layer, options)) in spec.layers.iter().zip(&mut options).enumerate() {
            options.moves_apart = layer.overlap == Overlap::Apart;
            let survey = || {
                let (mut table, rows) =
                    BoundTable::survey(self.input.tables[index].clone(), resolve::survey(spec, layer)?, *options)?;
                far.get(index).into_iter().flatten().for_each(|far| far.widen(&mut table.stats.extent));
                self.complete(&mut table, layer).map(|()| (table, rows))
            };
            surveyed.push(survey().map_err(|error| spec.error_of(layer, error))?);
        }
        BoundTable::share_timeline(&mut surveyed)?;
        let tables = Vec::from_iter(surveyed.iter().map(|(table, _)| table));
        let arrangements = resolve::arrange(spec, &tables)?;
        let ground = self.input.ground(spec, &tables, &arrangements[0].projector)?;
        let pending =
            surveyed.into_iter().zip(arrangements).zip(options).map(|(((table, rows), arrangement), options)| {
                PendingRows { table: Arc::new(table), arrangement: Arc::new(arrangement), rows, options }
            });
        Ok((pending.collect(), ground))
    }

    /// Checks a surveyed table, and adds the regions that its rows name.
    fn complete(&self, table: &mut BoundTable, layer: &LayerSpec) -> Result<()> {
        table.check()?;
        table.widen_to_countries();
        if layer.is_areas || layer.regions_file().is_some() {
            table.find_shapes()?;
        }
        if layer.is_areas {
            table.widen_to_shapes();
        }
        Ok(())
    }

    fn view_without(&self, far: &[Option<FarGroups>], limits: RowLimits, scales: &[f64]) -> Result<Map> {
        let (spec, mut notes) = (self.spec, Vec::new());
        let needs_rows = |it: &LayerSpec| {
            it.overlap == Overlap::Blend || it.is_unmerged() || it.columns.has_texts() || it.columns.selects_rows()
        };
        let test = |index: usize| -> Box<GroupTest> {
            Box::new(move |rows, span| far.get(index).into_iter().flatten().all(|far| far.is_near(rows, span)))
        };
        let tests = Vec::from_iter((0..spec.layers.len()).map(test));
        let options = spec.layers.iter().zip(&tests).map(|(layer, group_test)| LoadOptions {
            group_test: &**group_test,
            max_kept_rows: (!needs_rows(layer)).then_some(limits.kept_rows),
            sums_regions: layer.is_unmerged() && !layer.columns.has_texts() && !layer.columns.selects_rows(),
            ..LoadOptions::whole(self.progress)
        });
        let (pending, ground) = self.first_pass(options.collect(), far)?;
        let plan =
            resolve::plan(spec, &Vec::from_iter(pending.iter().map(|it| (&*it.table, &*it.arrangement))), &mut notes)?;
        // The layers that are summed into cells, each with its index and its grid.
        let (mut rows, mut summed) = (Vec::new(), Vec::new());
        for (index, pending) in pending.into_iter().enumerate() {
            if needs_rows(&spec.layers[index])
                || pending.rows.is_kept() && pending.table.stats.rows <= limits.ordered_rows
            {
                rows.push(pending.ordered()?);
            } else {
                let grid = cell_grid(&plan, &plan.layers[index]);
                rows.push(pending.summed(grid)?);
                summed.push((index, pending, grid));
            }
        }
        loop {
            let loaded = Loaded::new(spec, rows.clone(), ground.clone());
            let map =
                self.first_view_of(MapData::planned(spec.clone(), plan.clone(), notes.clone(), loaded)?, scales)?;
            let looked_at = Vec::from_iter(map.members().map(|member| member.top().looked_at));
            if summed.iter().all(|(index, _, grid)| grid.window.covers(looked_at[*index])) {
                return Ok(map);
            }
            drop(map);
            // A giant beside the view has drawn in ground that was summed coarsely.
            for (index, pending, grid) in
                summed.iter_mut().filter(|(index, _, grid)| !grid.window.covers(looked_at[*index]))
            {
                let needed = grid.window.union(looked_at[*index]);
                grid.window = needed.grown(needed.size().max_element() / 4.0);
                rows[*index] = pending.summed(*grid)?;
            }
        }
    }
}

/// The cells whose sums give a layer's symbols in the first view.
fn cell_grid(plan: &Plan, layer: &LayerPlan) -> CellGrid {
    let (placing, camera, viewport) = (&layer.placing, plan.view.first, plan.page.viewport());
    let rules = placing.rules(camera.zoom, None);
    let (side, window) = match placing.method {
        Method::KMeans { cell_side, .. } => (cell_side, Rect::EVERYTHING),
        _ => (rules.cell_side(), camera.world_under(viewport, viewport.grown(reach::window_px(&rules)))),
    };
    CellGrid { side: side.min(plan.view.projector.greatest_cell_side()), window }
}
