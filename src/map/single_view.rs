//! Reads only as much as one view needs: sums in place of rows, and no row groups that lie too far to matter.

use super::data::{MapData, Summary};
use crate::basemap::BasemapCache;
use crate::bind::{Binding, Findings};
use crate::columns::InputTable;
use crate::error::Result;
use crate::geo::{Projector, wrapped};
use crate::index::CellGrid;
use crate::load::{LoadOptions, Surveyed};
use crate::merge::{Rules, reach};
use crate::place::{Symbolization, Symbolizer, ViewRequest, kmeans_cell_side};
use crate::plan::style::Style;
use crate::progress::Progress;
use crate::rect::Rect;
use crate::resolve::{framing, radii};
use crate::scale::Categories;
use crate::settings::{Overlap, Projection, Scaling, Settings};
use crate::stats::Survey;
use crate::table::GroupTest;
use glam::dvec2;
use std::sync::{Arc, Mutex};

/// How far from the view a group must lie to be left out, before any scale is known.
const FIRST_GUESS_PX: f64 = 1500.0;
/// The second reading may find a somewhat larger scale than the first.
const SCALE_MARGIN: f64 = 1.5;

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

pub struct SingleView<'a> {
    pub table: &'a Arc<InputTable>,
    pub basemaps: &'a BasemapCache,
    pub is_sample: bool,
    pub settings: &'a Settings,
    pub progress: &'a Progress,
    pub limits: RowLimits,
}

/// A row group that is not read.
struct FarGroup {
    positions: Rect,
    gap_px: f64,
    /// The most that its values can add up to.
    weight: f64,
}

impl SingleView<'_> {
    pub fn make(&self) -> Result<(ViewRequest, Symbolization)> {
        if let Some(made) = self.without_far_groups()? {
            return Ok(made);
        }
        self.read(&|_, _| true, &Mutex::default())
    }

    /// `left_out` is what the test has turned down, once the survey is done.
    fn read(&self, group_test: &GroupTest, left_out: &Mutex<Vec<FarGroup>>) -> Result<(ViewRequest, Symbolization)> {
        let settings = self.settings;
        let needs_rows = settings.overlap == Overlap::Blend || settings.label.is_some();
        let max_kept_rows = (!needs_rows).then_some(self.limits.kept_rows);
        let options = LoadOptions { progress: self.progress, group_test, max_kept_rows };
        let (mut surveyed, rows) = Surveyed::new(self.table.clone(), settings, options)?;
        // The gap depends on how wide the whole table is.
        for group in left_out.lock().expect("no holder panics").iter().filter(|group| group.weight > 0.0) {
            for corner in group.positions.corners() {
                surveyed.survey.extent.include(if settings.is_plane() {
                    corner
                } else {
                    corner.with_x(wrapped(corner.x, 0.0))
                });
            }
        }
        let summary = Arc::new(Summary::new(surveyed, self.is_sample, settings)?);
        let basemap =
            settings.basemap_choice().map(|choice| self.basemaps.source(&choice, &summary.projector)).transpose()?;
        let style = Arc::new(Style::new(settings, &summary)?);
        let symbolized = |points| {
            let data = MapData::new(summary.clone(), points, basemap.clone())?;
            let request = ViewRequest::first(Arc::new(data), style.clone());
            let symbolization = Symbolizer::default().symbolize(&request, &|| self.progress.is_cancelled());
            self.progress.check().map(|()| (request, symbolization))
        };
        let Summary { surveyed, projector, partition, .. } = &*summary;
        if needs_rows || rows.is_kept() && surveyed.survey.rows <= self.limits.ordered_rows {
            return symbolized(rows.whole(&surveyed.reader(options), projector, partition)?);
        }
        let camera = style.camera(&summary);
        let (rules, frame) = (style.rules(camera.zoom, None), style.layout.frames[0]);
        let mut grid = match settings.overlap {
            Overlap::Kmeans => CellGrid { side: kmeans_cell_side(settings.fit, &summary), window: Rect::EVERYTHING },
            _ => CellGrid {
                side: rules.cell_side(),
                window: camera.world_under(frame, frame.grown(reach::window_px(&rules))),
            },
        };
        grid.side = grid.side.min(projector.greatest_cell_side());
        loop {
            let points = rows.summed(&surveyed.reader(options), projector, grid, partition)?;
            let (request, symbolization) = symbolized(points)?;
            if grid.window.covers(symbolization.looked_at) {
                return Ok((request, symbolization));
            }
            // A giant beside the view has drawn in ground that was summed coarsely.
            let needed = grid.window.union(symbolization.looked_at);
            grid.window = needed.grown(needed.width().max(needed.height()) / 4.0);
        }
    }

    /// Leaves out row groups so far from `--bbox` that all their value, in one symbol, could not affect it.
    /// `None` if that does not apply, if the scale that was found proves a group too near after all, or if the look
    /// may depend on the rows that were left out.
    fn without_far_groups(&self) -> Result<Option<(ViewRequest, Symbolization)>> {
        let settings = self.settings;
        let spans_all_rows = [&settings.color, &settings.shape_by, &settings.facet].iter().any(|column| column.is_some())
                || matches!(settings.scaling, Scaling::Range | Scaling::Graded)
                || settings.overlap != Overlap::Merge
                || !settings.is_additive()
                || settings.region.is_some()
                // A box of degrees may reach into an inset without any of its samples doing so.
                || settings.projection == Projection::AlbersUsa
                || settings.is_plane() && !settings.bare;
        let Some(declared_rows) = self.table.files.declared_rows() else { return Ok(None) };
        let may_be_large = declared_rows > radii::SMALL_TABLE_ROWS
            && [settings.gap, settings.min_radius, settings.max_radius].contains(&None);
        // Statistics do not tell how wide the rows are that pass a filter.
        let lacks_width = may_be_large && settings.gap.is_none() && !settings.filter.is_empty();
        if settings.bbox.is_none() || spans_all_rows || lacks_width || settings.auto_height {
            return Ok(None);
        }
        let (binding, survey, facets) = (
            Binding::new(&self.table.files, &settings.columns()?, &Findings::default())?,
            Survey::default(),
            Categories::default(),
        );
        let projector = framing::projector(settings, &survey, &facets)?;
        let layout = framing::layout(settings, &survey, &facets, &projector);
        let (camera, frame) = (framing::camera(settings, &survey, &projector, &layout), layout.frames[0]);
        let gap_px = |positions: Rect| {
            let domain = projector.domain();
            let is_whole = matches!(projector, Projector::Plane { .. })
                || domain.min.x <= positions.min.x && positions.max.x <= domain.max.x;
            let turned = |turn: f64| {
                positions.moved(dvec2(turn, 0.0)).intersection(Rect::new(domain.min.x, -90.0, domain.max.x, 90.0))
            };
            let pieces = if is_whole { vec![positions] } else { [-360.0, 0.0, 360.0].map(turned).to_vec() };
            let worlds =
                pieces.into_iter().filter(|piece| !piece.is_empty()).map(|piece| projector.world_bounds(piece));
            worlds
                .map(|world| world.gap_to(camera.world_under(frame, frame)) * camera.zoom)
                .reduce(f64::min)
                .filter(|gap| gap.is_finite())
                .unwrap_or(0.0)
        };
        let mut known: Option<Rules> = None;
        for _ in 0..2 {
            let left_out = Mutex::new(Vec::new());
            let group_test: &GroupTest = &|rows, span| {
                let Some((positions, weight)) = binding.bounds(rows, span) else { return true };
                let reach_px = |rules: &Rules| SCALE_MARGIN * reach::influence_px(rules, weight);
                let group = FarGroup { positions, gap_px: gap_px(positions), weight };
                let is_far = group.gap_px > known.as_ref().map_or(FIRST_GUESS_PX, reach_px);
                left_out.lock().expect("no holder panics").extend(is_far.then_some(group));
                !is_far
            };
            let made = self.read(group_test, &left_out);
            let left_out = left_out.into_inner().expect("no holder panics");
            match made {
                Ok((request, symbolization)) => {
                    let rules = &symbolization.rules;
                    let is_look_certain = radii::is_large_merge(settings, request.data.survey())
                        && request.style.spacing.is_none_or(|spacing| spacing.is_close(rules.zoom));
                    if may_be_large && !is_look_certain && !left_out.is_empty() {
                        break;
                    }
                    if left_out.iter().all(|group| group.gap_px > reach::influence_px(rules, group.weight)) {
                        return Ok(Some((request, symbolization)));
                    }
                    known = Some(symbolization.rules);
                }
                Err(error) if left_out.is_empty() => return Err(error),
                Err(_) => break,
            }
        }
        Ok(None)
    }
}
