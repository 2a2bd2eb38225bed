//! Lines from symbols that were moved far to their true places.

use super::bubble::Bubble;
use crate::choices::Shape;
use crate::place::PlacedLayer;
use crate::plan::PagePlan;
use crate::scene::{Group, Item, MarkStyle, Panel};
use glam::DVec2;

/// A symbol is far from its place if its edge is farther from that than this many layout units, and than its radius.
const FAR_UNITS: f64 = 14.0;
/// More would hide the symbols that they cross.
const MAX_LEADERS: usize = 200;

/// `bubbles` are in drawing order, so the largest get theirs first.
pub fn group(page: &PagePlan, layer: &PlacedLayer, panel: &Panel, bubbles: &[Bubble]) -> Option<Group> {
    let (unit, paint) = (page.layout.unit, &layer.plan.paint);
    let px = |world| layer.camera.px_from_world(panel.viewport, world);
    let ends = |bubble: &Bubble| {
        let (center, home) = (px(bubble.center), px(bubble.home(layer)));
        let is_far = center.distance(home) - bubble.radius_px > bubble.radius_px.max(FAR_UNITS * unit);
        let start = center.move_towards(home, bubble.radius_px * bubble.mark(center, paint).shape().apothem());
        (is_far && panel.viewport.contains(start) && panel.viewport.contains(home)).then_some([start, home])
    };
    let leaders = Vec::from_iter(bubbles.iter().filter_map(ends).take(MAX_LEADERS));
    // Many are fainter, since they gather in the crowds.
    let ink = page.theme.text.faded(if leaders.len() > MAX_LEADERS / 5 { 0.3 } else { 0.55 });
    let dot = MarkStyle { opacity: 1.0, stroke_width: Some(0.0), ..paint.marks };
    let drawn = |[start, home]: [DVec2; 2]| {
        [Item::line(vec![start, home], ink, 0.6 * unit), Item::Mark(dot.mark(home, 1.2 * unit, ink, Shape::Circle))]
    };
    let items = Vec::from_iter(leaders.into_iter().flat_map(drawn));
    (!items.is_empty()).then_some(Group { name: "leaders", items })
}
