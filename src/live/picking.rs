//! What lies under the cursor.

use super::symbol_index::SymbolIndex;
use crate::map::Map;
use glam::DVec2;
use roundel_core::choices::Shape;
use roundel_core::compose::Bubble;
use roundel_core::geo::Camera;
use roundel_core::rect::Rect;

/// Even the smallest symbol can be hit from this far.
const LEAST_REACH_PX: f64 = 4.0;

/// The topmost symbol that covers the point; failing that, the nearest within reach.
pub fn pick(map: &Map, symbols: &SymbolIndex, camera: Camera, px: DVec2) -> Option<Bubble> {
    let (facet, viewport) = map.page().layout.panel_at(px)?;
    let (rules, at) = (&map.top().rules, camera.world_from_px(viewport, px));
    let mut best: Option<(f64, Bubble)> = None;
    let mut offer = |bubble: &Bubble| {
        let center = camera.px_from_world(viewport, bubble.center);
        let away = center.distance(px);
        if away > (bubble.radius_px * rules.shape_reach).max(LEAST_REACH_PX) || bubble.radius_px == 0.0 {
            return;
        }
        let miss = (reach(bubble.mark(center, &map.top().plan.paint).shape(), center, px) - bubble.radius_px).max(0.0);
        let is_better = best
            .as_ref()
            .is_none_or(|(least, top)| miss < *least || miss == *least && top.drawing_order(bubble).is_lt());
        if is_better && (miss == 0.0 || away <= LEAST_REACH_PX) {
            best = Some((miss, bubble.clone()));
        }
    };
    if !map.top().plan.is_blended() {
        symbols.meeting(facet, Rect::around(at, LEAST_REACH_PX / camera.zoom)).for_each(offer);
        return best.map(|(_, bubble)| bubble);
    }
    for (index, set) in map.top().index.sets.iter().enumerate().filter(|(_, set)| set.facet == facet) {
        let is_near = |bounds: Rect, magnitude: f64| {
            bounds.distance_to(at) * camera.zoom <= rules.extent_px(magnitude).max(LEAST_REACH_PX)
        };
        set.tree.leaves(is_near, |rows| {
            let near = rows
                .iter()
                .filter(|row| is_near(Rect::around(row.position, 0.0), set.tree.store.extras.magnitude(row)));
            near.for_each(|row| offer(&Bubble::of_row(row, &set.tree, rules, &map.top().plan.paint, index)));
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
