//! Symbols splitting, joining or gliding between one zoom and the next.
//!
//! Parts slide out of their whole at their new size, or into it and fade, so the new legend is true throughout.
//! Both ends of the way are uploaded once, and a uniform says how far along they are.

use super::navigator::eased;
use crate::gpu::{Moment, MovingMarks};
use crate::live::PreparedView;
use roundel_core::plan::Method;
use roundel_core::scene::Mark;
use rstar::RTree;
use rstar::primitives::GeomWithData;

const SECONDS: f64 = 0.22;
/// Only this many of the largest symbols move; the eye follows no more.
const MOVING: usize = 1500;
/// A part belongs to the nearest of this many wholes that covers it, to within `TOLERANCE_PX`.
const NEAREST_WHOLES: usize = 6;
const TOLERANCE_PX: f64 = 2.0;
/// How strongly a part shows as it sets out to join its whole.
const JOINING_OPACITY: f32 = 0.6;

pub struct Motion {
    panels: Vec<MovingMarks>,
    is_split: bool,
    since: f64,
}

impl Motion {
    pub fn new(old: &PreparedView, new: &PreparedView, now: f64) -> Option<Self> {
        let (old_zoom, new_zoom) = (old.map.camera().zoom, new.map.camera().zoom);
        // The marks must be those of its lead alone, with the largest first.
        let mut others = new.map.others.iter();
        let is_one_list = !others.any(|it| it.top().plan.has_symbols()) && !new.map.top().plan.paint.has_highlight();
        let is_merged = new.map.top().plan.placing.method == Method::Merge;
        if !old.map.request.is_like(&new.map.request) || old_zoom == new_zoom || !is_one_list {
            return None;
        } else if new.map.top().plan.is_moved() {
            let panel = |facet: usize| {
                let [from, to] = glide(old, new, facet);
                new.uploader.moving_marks(&from, &to, to.len())
            };
            return Some(Self {
                panels: (0..new.draw_data.scene.panels.len()).map(panel).collect(),
                is_split: true,
                since: now,
            });
        } else if !is_merged {
            return None;
        }
        let is_split = new_zoom > old_zoom;
        let (fine, coarse) = if is_split { (new, old) } else { (old, new) };
        let panel = |facet: usize| {
            let parts = largest_marks(fine, facet, new);
            let in_wholes = drawn_in(&parts, &largest_marks(coarse, facet, new), new_zoom / coarse.map.camera().zoom);
            match is_split {
                true => new.uploader.moving_marks(&in_wholes, &parts, parts.len()),
                false => new.uploader.moving_marks(&parts, &in_wholes, 0),
            }
        };
        Some(Self { panels: (0..new.draw_data.scene.panels.len()).map(panel).collect(), is_split, since: now })
    }

    /// `None` once the motion is over.
    pub fn moment(&self, now: f64) -> Option<Moment<'_>> {
        let progress = eased((now - self.since) / SECONDS) as f32;
        let opacity = if self.is_split { 1.0 } else { JOINING_OPACITY * (1.0 - progress) };
        (progress < 1.0).then_some(Moment { panels: &self.panels, progress, opacity })
    }
}

/// The marks of a panel of the new view: where the old one had moved them to, and where they are now.
pub fn glide(old: &PreparedView, new: &PreparedView, facet: usize) -> [Vec<Mark>; 2] {
    let (panel, layer) = (&new.draw_data.scene.panels[facet], new.map.top());
    let (mut from, to) = (Vec::new(), panel.marks().into_owned());
    for bubble in new.symbols.of_layer(&new.map).of_panel(facet) {
        // Both views have the same symbols in the same order.
        let before = old.map.top().merged.get(bubble.set).and_then(|merged| merged.spots.get(bubble.source));
        let center = layer.camera.px_from_world(panel.viewport, before.map_or(bubble.center, |spot| spot.center));
        bubble.push_marks(center, &layer.plan.paint, &mut from);
    }
    from.truncate(to.len());
    [from, to]
}

/// Those of one panel of a view, in the px of another.
fn largest_marks(view: &PreparedView, facet: usize, other: &PreparedView) -> Vec<Mark> {
    let panel = &view.draw_data.scene.panels[facet];
    let other_from_view = other.map.camera().px_from_px_of(view.map.camera(), panel.viewport);
    let moved =
        |mark: &Mark| Mark { center: other_from_view.transform_point2(mark.center.as_dvec2()).as_vec2(), ..*mark };
    panel.marks().iter().take(MOVING).map(moved).collect()
}

/// Each part at the centre of its whole, if it has one. A whole covers `stretch` times its radius.
fn drawn_in(parts: &[Mark], wholes: &[Mark], stretch: f64) -> Vec<Mark> {
    let tree = RTree::bulk_load(
        wholes.iter().map(|whole| GeomWithData::new(whole.center.as_dvec2().to_array(), whole)).collect(),
    );
    let in_whole = |part: &Mark| {
        let mut nearest =
            tree.nearest_neighbor_iter(part.center.as_dvec2().to_array()).take(NEAREST_WHOLES).map(|entry| entry.data);
        let covers = |whole: &&Mark| {
            f64::from(whole.center.distance(part.center)) <= f64::from(whole.radius) * stretch + TOLERANCE_PX
        };
        Mark { center: nearest.find(covers).unwrap_or(part).center, ..*part }
    };
    parts.iter().map(in_whole).collect()
}
