//! Places several layers, some of which may share a size scale.

use super::placed_layer::PlacedLayer;
use crate::rect::Rect;

/// `place` is given a layer's index, and the `max_value` that it must have, if any.
pub fn place_layers(
    count: usize,
    mut place: impl FnMut(usize, Option<f64>) -> Vec<PlacedLayer>,
) -> Vec<Vec<PlacedLayer>> {
    let mut placed = Vec::from_iter((0..count).map(|index| place(index, None)));
    for (index, max_value) in shared_scales(&placed) {
        let looked_at = placed[index].iter().map(|layer| layer.looked_at).fold(Rect::EMPTY, Rect::union);
        placed[index] = place(index, Some(max_value));
        placed[index].iter_mut().for_each(|layer| layer.looked_at = layer.looked_at.union(looked_at));
    }
    placed
}

/// The layers that must be placed again to be on the scale that they share, each with its `max_value` then. That
/// scale is the smallest that any of them was fitted to.
fn shared_scales(placed: &[Vec<PlacedLayer>]) -> Vec<(usize, f64)> {
    let tops = Vec::from_iter(placed.iter().filter_map(|layers| layers.last()));
    let shared = |(index, own): (usize, &&PlacedLayer)| {
        let (scale, sharers) = (&own.rules.scale, tops.iter().filter(|it| it.plan.scale_owner == own.plan.scale_owner));
        let at_own_radius =
            sharers.map(|it| it.rules.scale.value_at(scale.max_radius).unwrap_or(it.rules.scale.max_value));
        let max_value = at_own_radius.fold(scale.max_value, f64::max);
        (max_value > scale.max_value * (1.0 + 1e-12)).then_some((index, max_value))
    };
    tops.iter().enumerate().filter_map(shared).collect()
}
