//! Reads only as much as one view needs: sums in place of rows, and no row groups that lie too far to matter.

use super::data::{LoadOptions, MapData, Surveyed};
use super::framing;
use super::style::Style;
use super::symbolizer::{Symbolization, kmeans_cell_side};
use crate::error::Result;
use crate::geo::Projector;
use crate::input::{Binding, FileSet, GroupTest};
use crate::merge::{Rules, reach};
use crate::points::{CellGrid, Survey};
use crate::progress::Progress;
use crate::rect::Rect;
use crate::scale::Categories;
use crate::settings::{Overlap, Scaling, Settings};
use glam::dvec2;
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy)]
pub struct Thresholds {
    /// Up to this many rows are ordered as they are; more are summed into cells first.
    pub ordered_rows: u64,
    /// Up to this many rows stay in memory between the two passes.
    pub kept_rows: u64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { ordered_rows: 1_500_000, kept_rows: 12_000_000 }
    }
}

pub struct SingleView<'a> {
    pub file_set: Arc<FileSet>,
    pub is_sample: bool,
    pub settings: &'a Settings,
    pub progress: &'a Progress,
    pub thresholds: Thresholds,
}

pub type Made = (MapData, Style, Symbolization);

impl SingleView<'_> {
    pub fn make(&self) -> Result<Made> {
        if let Some(made) = self.without_far_groups()? {
            return Ok(made);
        }
        self.reading(&|_, _| true)
    }

    fn reading(&self, group_test: &GroupTest) -> Result<Made> {
        let settings = self.settings;
        let needs_rows = settings.overlap == Overlap::Blend || settings.label.is_some();
        let reading = LoadOptions {
            progress: self.progress,
            group_test,
            max_kept_rows: (!needs_rows).then_some(self.thresholds.kept_rows),
        };
        let mut data =
            MapData::new(Surveyed::new(self.file_set.clone(), settings, reading)?, self.is_sample, settings)?;
        let style = Style::new(settings, &data)?;
        let camera = style.camera(&data);
        let symbolize = |data: &MapData| Symbolization::of(data, &style, camera, settings.max_value);
        if needs_rows || data.surveyed.row_cache.is_kept() && data.survey().rows <= self.thresholds.ordered_rows {
            data.keep_rows()?;
            let symbolization = symbolize(&data);
            return Ok((data, style, symbolization));
        }
        let (rules, frame) = (style.rules(camera.zoom, None), style.layout.frames[0]);
        let mut grid = match settings.overlap {
            Overlap::Kmeans => CellGrid { side: kmeans_cell_side(&data), window: Rect::EVERYTHING },
            _ => CellGrid {
                side: rules.cell_side(),
                window: camera.world_under(frame, frame.grown(reach::window_px(&rules))),
            },
        };
        loop {
            data.sum_cells(grid, reading)?;
            let symbolization = symbolize(&data);
            if grid.window.covers(symbolization.looked_at) {
                data.surveyed.row_cache.forget_rows();
                return Ok((data, style, symbolization));
            }
            // A giant beside the view has drawn in ground that was summed coarsely.
            let needed = grid.window.union(symbolization.looked_at);
            grid.window = needed.grown(needed.width().max(needed.height()) / 4.0);
        }
    }

    /// Leaves out row groups so far from `--bbox` that all their value, in one symbol, could not affect it.
    /// `None` if that does not apply, or if the scale that was found proves a group too near after all.
    fn without_far_groups(&self) -> Result<Option<Made>> {
        let settings = self.settings;
        let spans_all_rows =
            [&settings.color, &settings.shape_by, &settings.facet].iter().any(|column| column.is_some())
                || matches!(settings.scaling, Scaling::Range | Scaling::Graded)
                || settings.overlap != Overlap::Merge
                || settings.is_plane() && !settings.bare;
        if settings.bbox.is_none() || spans_all_rows || self.file_set.declared_rows().is_none() {
            return Ok(None);
        }
        let (binding, survey, facets) =
            (Binding::new(&self.file_set, settings)?, Survey::default(), Categories::default());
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
                let bounds = binding.bounds(rows, span).map(|(positions, weight)| (gap_px(positions), weight));
                let far = bounds.filter(|(gap, weight)| {
                    *gap > known.as_ref().map_or(1500.0, |rules| 1.5 * reach::influence_px(rules, *weight))
                });
                left_out.lock().expect("no holder panics").extend(far);
                far.is_none()
            };
            let made = self.reading(group_test);
            let left_out = left_out.into_inner().expect("no holder panics");
            match made {
                Ok(made) if left_out.iter().all(|(gap, weight)| *gap > reach::influence_px(&made.2.rules, *weight)) => {
                    return Ok(Some(made));
                }
                Ok(made) => known = Some(made.2.rules),
                Err(error) if left_out.is_empty() => return Err(error),
                Err(_) => break,
            }
        }
        Ok(None)
    }
}
