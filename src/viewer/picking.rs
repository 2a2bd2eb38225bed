//! What lies under the cursor, or within a rectangle.

use crate::geo::Camera;
use crate::live::PreparedView;
use crate::map::Map;
use crate::map::bubble::Bubble;
use crate::points::Sum;
use crate::rect::Rect;
use crate::settings::{Aggregate, Overlap, Shape};
use glam::DVec2;

/// Even the smallest symbol can be hit from this far.
const LEAST_REACH_PX: f64 = 4.0;

/// The topmost symbol that covers the point; failing that, the nearest within reach.
pub fn pick(view: &PreparedView, camera: Camera, px: DVec2) -> Option<Bubble> {
    let map = &view.map;
    let (facet, frame) = map.style.layout.panel_at(px)?;
    let (rules, at) = (&map.symbolization.rules, camera.world_from_px(frame, px));
    let mut best: Option<(f64, Bubble)> = None;
    let mut offer = |bubble: &Bubble| {
        let center = camera.px_from_world(frame, bubble.center);
        let away = center.distance(px);
        if away > (bubble.radius_px * rules.shape_reach).max(LEAST_REACH_PX) || bubble.radius_px == 0.0 {
            return;
        }
        let miss = (reach(bubble.mark(center, &map.style).shape(), center, px) - bubble.radius_px).max(0.0);
        let is_better = best
            .as_ref()
            .is_none_or(|(least, top)| miss < *least || miss == *least && top.drawing_order(bubble).is_lt());
        if is_better && (miss == 0.0 || away <= LEAST_REACH_PX) {
            best = Some((miss, bubble.clone()));
        }
    };
    if map.style.settings.overlap != Overlap::Blend {
        view.symbols.meeting(facet, Rect::around(at, LEAST_REACH_PX / camera.zoom)).for_each(offer);
        return best.map(|(_, bubble)| bubble);
    }
    for (index, set) in map.data.points.sets.iter().enumerate().filter(|(_, set)| set.facet == facet) {
        let is_near = |bounds: Rect, magnitude: f64| {
            bounds.distance_to(at) * camera.zoom <= rules.extent_px(magnitude).max(LEAST_REACH_PX)
        };
        set.tree.leaves(is_near, |rows| {
            let near = rows
                .iter()
                .filter(|row| is_near(Rect::around(row.position, 0.0), set.tree.store.extras.magnitude(row)));
            near.for_each(|row| offer(&Bubble::of_row(row, &set.tree, rules, &map.style, index)));
        });
    }
    best.map(|(_, bubble)| bubble)
}

/// The radius at which the shape's outline would pass through the point.
fn reach(shape: Shape, center: DVec2, px: DVec2) -> f64 {
    let corners = shape.corners(DVec2::ZERO, 1.0);
    let along = |(a, b): (&DVec2, &DVec2)| a.midpoint(*b).dot(px - center) / shape.apothem().powi(2);
    corners.iter().zip(corners.iter().cycle().skip(1)).map(along).reduce(f64::max).unwrap_or(center.distance(px))
}

/// The number of rows whose positions lie in an area of the world, and their aggregate or their rate.
pub fn total(map: &Map, facet: usize, area: Rect) -> (u64, f64) {
    let sets = map.data.points.sets.iter().filter(|set| set.facet == facet);
    aggregate(map, sets.map(|set| (set.is_negative, set.tree.total(area).sum)))
}

/// The same of sums from several point sets, each with whether it is negative.
pub fn aggregate(map: &Map, sums: impl Iterator<Item = (bool, Sum)>) -> (u64, f64) {
    let (mut all, mut value) = (Sum::default(), 0.0);
    for (is_negative, sum) in sums {
        value += if is_negative { -sum.weight() } else { sum.weight() };
        all.add(&sum);
    }
    if map.style.settings.aggregate != Aggregate::Sum && all.count > 0 {
        return (all.count, all.value());
    }
    (all.count, value / all.per().unwrap_or(1.0) * map.symbolization.rules.times)
}
