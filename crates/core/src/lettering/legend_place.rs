//! Where a legend stands, and what it hides there.

use crate::choices::Corner;
use crate::rect::Rect;
use crate::scene::{Layout, Mark, Panel, Scene, bounds_of};
use glam::{DVec2, dvec2};

pub const CORNERS: [Corner; 4] = [Corner::BottomLeft, Corner::BottomRight, Corner::TopRight, Corner::TopLeft];
/// A smaller symbol is dust, and is not missed by itself.
const NOTICED_RADIUS_PX: f32 = 1.0;

/// The place of a legend of that size in each corner.
pub fn corners(layout: &Layout, size: DVec2) -> [Rect; 4] {
    CORNERS.map(|corner| in_corner(layout, size, corner))
}

fn in_corner(layout: &Layout, size: DVec2, corner: Corner) -> Rect {
    let (unit, area) = (layout.unit, layout.legend_area);
    let is_left = layout.is_legend_apart || matches!(corner, Corner::BottomLeft | Corner::TopLeft);
    let x = if is_left { area.min.x + 12.0 * unit } else { area.max.x - 12.0 * unit - size.x };
    let y = match corner {
        Corner::BottomLeft => area.max.y - 12.0 * unit - size.y,
        // The credit line runs along the bottom.
        Corner::BottomRight => area.max.y - 22.0 * unit - size.y,
        _ => area.min.y + 12.0 * unit,
    };
    Rect::sized(dvec2(x.round(), y.max(0.0).round()), size)
}

/// The place that was asked for, or else the corner that hides the least ink.
pub fn chosen(layout: &Layout, size: DVec2, asked: Option<Corner>, panels: &[Panel]) -> Rect {
    if layout.is_legend_strip {
        return Rect::sized(dvec2(12.0 * layout.unit, layout.legend_area.min.y + 1.0).round(), size);
    } else if let Some(corner) = asked.or(layout.is_legend_apart.then_some(Corner::Outside)) {
        return in_corner(layout, size, corner);
    }
    let emptiest = corners(layout, size).into_iter().min_by_key(|place| (ink_within(*place, panels) / 20.0) as u64);
    emptiest.unwrap_or_default()
}

/// Whether any part of a symbol lies under the place.
pub fn covers_symbols(place: Rect, panels: &[Panel]) -> bool {
    let touches = |mark: &Mark| place.distance_to(mark.center.as_dvec2()) < mark.reach_px();
    let mut layers = panels.iter().filter(|panel| panel.viewport.meets(place)).flat_map(|panel| &panel.layers);
    layers.any(|layer| layer.marks.iter().any(touches) || layer.specks.iter().any(|speck| touches(&speck.member())))
}

/// Whether the legend lies on a symbol, a shaded region or the date, or has too little room.
pub fn is_crowded(scene: &Scene, layout: &Layout) -> bool {
    let Some(place) = scene.legend.as_ref().map(|legend| bounds_of(&legend.items)) else { return false };
    let mut headings = scene.headings.iter().flat_map(|group| &group.items);
    !layout.body.grown(1.0).covers(place)
        || headings.any(|item| item.bounds().meets(place))
        || covers_symbols(place, &scene.panels)
        || scene
            .panels
            .iter()
            .any(|panel| panel.shaded.iter().any(|ring| panel.viewport.meets(place) && ring.meets(place)))
}

/// How many symbols have their centres under the legend.
pub fn hidden_by_legend(scene: &Scene) -> usize {
    let place = scene.legend.as_ref().map_or(Rect::EMPTY, |legend| bounds_of(&legend.items));
    let is_hidden = |center: glam::Vec2, radius: f32| radius >= NOTICED_RADIUS_PX && place.contains(center.as_dvec2());
    let of_panel = |panel: &Panel| {
        let marks = panel.marks();
        let marks = marks.iter().filter(|mark| mark.wedge[0] == 0.0 && is_hidden(mark.center, mark.radius));
        let specks = panel.specks().iter().filter(|speck| is_hidden(speck.center, speck.radius));
        marks.count() + specks.map(|speck| speck.count as usize).sum::<usize>()
    };
    scene.panels.iter().map(of_panel).sum()
}

/// Roughly, and counting each symbol as at least a few pixels, since hiding one is a loss whatever its size.
fn ink_within(place: Rect, panels: &[Panel]) -> f64 {
    let within = |bounds: Rect| {
        Some(bounds.intersection(place))
            .filter(|shared| !shared.is_empty())
            .map_or(0.0, |shared| shared.width() * shared.height() + 20.0)
    };
    let ink = |mark: &Mark| within(mark.bounds());
    let of_panel = |panel: &Panel| {
        let stride = panel.specks().len() / 20_000 + 1;
        panel.marks().iter().map(ink).sum::<f64>()
            + panel.shaded.iter().copied().map(within).sum::<f64>()
            + panel
                .specks()
                .iter()
                .step_by(stride)
                .map(|speck| ink(&speck.member()) * f64::from(speck.count) * stride as f64)
                .sum::<f64>()
    };
    panels.iter().map(of_panel).sum()
}
