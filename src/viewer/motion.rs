//! Symbols splitting and joining between one zoom and the next.

use super::navigator::eased;
use crate::geo::clip::between;
use crate::live::PreparedView;
use crate::scene::Mark;
use crate::settings::Overlap;
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::sync::Arc;

const SECONDS: f64 = 0.22;
/// Only this many of the largest symbols move; the eye follows no more.
const MOVING: usize = 1500;

/// Each moving mark of the finer spread, and where its coarser counterpart is. Both are in the new spread's px.
pub struct Motion {
    panels: Vec<Vec<(Mark, DVec2)>>,
    is_split: bool,
    since: f64,
}

impl Motion {
    pub fn new(old: &PreparedView, new: &PreparedView, now: f64) -> Option<Self> {
        let is_merged = new.style.settings.overlap == Overlap::Merge;
        if !is_merged || !Arc::ptr_eq(&old.style, &new.style) || old.camera().zoom == new.camera().zoom {
            return None;
        }
        let is_split = new.camera().zoom > old.camera().zoom;
        let (fine, coarse) = if is_split { (new, old) } else { (old, new) };
        let panel = |index: usize| {
            let frame = new.panels[index].0.frame;
            let px = |view: &PreparedView, mark: &Mark| {
                new.camera().px_from_world(frame, view.camera().world_from_px(frame, mark.center.as_dvec2()))
            };
            let marks = |view: &'_ PreparedView| {
                view.panels[index].0.layer.marks.iter().take(MOVING).copied().collect::<Vec<_>>()
            };
            let stretch = new.camera().zoom / coarse.camera().zoom;
            let wholes = RTree::bulk_load(
                marks(coarse)
                    .iter()
                    .map(|mark| GeomWithData::new(px(coarse, mark).to_array(), f64::from(mark.radius) * stretch))
                    .collect(),
            );
            let with_whole = |mark: Mark| {
                let own = px(fine, &mark);
                let whole = wholes
                    .nearest_neighbor_iter(own.to_array())
                    .take(6)
                    .find(|whole| own.distance((*whole.geom()).into()) <= whole.data + 2.0);
                (Mark { center: own.as_vec2(), ..mark }, whole.map_or(own, |whole| (*whole.geom()).into()))
            };
            marks(fine).into_iter().map(with_whole).collect()
        };
        Some(Self { panels: (0..new.panels.len()).map(panel).collect(), is_split, since: now })
    }

    /// The marks of each panel at that time; `None` once the motion is over. Parts slide out of their whole at
    /// their new size, or into it and fade, so the new legend is true throughout.
    pub fn marks(&self, view: &PreparedView, now: f64) -> Option<Vec<Vec<Mark>>> {
        let share = Some(eased((now - self.since) / SECONDS)).filter(|share| *share < 1.0)?;
        let panel = |(moving, (panel, _)): (&Vec<(Mark, DVec2)>, &(crate::map::panel::Panel, _))| {
            let slid = |(mark, whole): &(Mark, DVec2)| {
                let center = between(*whole, mark.center.as_dvec2(), if self.is_split { share } else { 1.0 - share });
                let mut mark = Mark { center: center.as_vec2(), ..*mark };
                if !self.is_split {
                    mark.fill.alpha *= 0.6 * (1.0 - share) as f32;
                    mark.ring.alpha *= 0.6 * (1.0 - share) as f32;
                }
                mark
            };
            let resting = panel.layer.marks.iter().skip(if self.is_split { moving.len() } else { 0 }).copied();
            moving.iter().map(slid).chain(resting).collect()
        };
        Some(self.panels.iter().zip(&view.panels).map(panel).collect())
    }
}
