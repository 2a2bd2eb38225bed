//! Moves the credit and the scale bar off the symbols, and tells where that cannot be done.

use super::legend_place::covers_symbols;
use crate::rect::Rect;
use crate::scene::{CREDIT, Group, SCALE_BAR, Scene, bounds_of};
use glam::{DVec2, dvec2};

/// In layout units.
const MARGIN: f64 = 10.0;
const STEP: f64 = 20.0;
const CLEARANCE: f64 = 2.0;

/// Each stays where it is if that is free, and else goes to the nearest free place along the foot or the top.
pub fn move_clear(scene: &mut Scene) {
    for name in [CREDIT, SCALE_BAR] {
        let captions = scene.captions(scene.camera);
        let Some(guides) = scene.guides.as_ref().filter(|guides| guides.layout.foot.is_none()) else { return };
        let Some(own) = captions.iter().find(|group| group.name == name) else { continue };
        let (unit, bounds) = (guides.layout.unit, bounds_of(&own.items));
        let Some(viewport) = guides.layout.viewports.iter().find(|viewport| viewport.meets(bounds)) else { continue };
        let room = viewport.grown(-MARGIN * unit);
        let ends = [room.min.x - bounds.min.x, room.max.x - bounds.max.x];
        let steps = (0..).map(|step| f64::from(step) * STEP * unit + ends[0]).take_while(|across| *across < ends[1]);
        // A credit belongs in a corner.
        let mut across = Vec::from_iter(steps.filter(|_| name == SCALE_BAR).chain(ends).chain([0.0]));
        across.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let levels = [0.0, room.min.y - bounds.min.y];
        let mut shifts = levels.iter().flat_map(|down| across.iter().map(move |across| dvec2(*across, *down).round()));
        let shift = shifts.find(|shift| is_free(bounds.moved(*shift), name, &captions, scene)).unwrap_or(DVec2::ZERO);
        if let Some(guides) = &mut scene.guides {
            *if name == CREDIT { &mut guides.credit_shift } else { &mut guides.scale_bar_shift } = shift;
        }
    }
}

/// Whether the credit or the scale bar lies on a symbol, or on other lettering.
pub fn is_crowded(scene: &Scene) -> bool {
    let captions = scene.captions(scene.camera);
    let mut own = captions.iter().filter(|group| [CREDIT, SCALE_BAR].contains(&group.name));
    own.any(|group| !is_free(bounds_of(&group.items), group.name, &captions, scene))
}

fn is_free(place: Rect, name: &str, captions: &[Group], scene: &Scene) -> bool {
    let place = place.grown(CLEARANCE * scene.guides.as_ref().map_or(1.0, |guides| guides.layout.unit));
    let others = captions.iter().filter(|group| group.name != name).chain(&scene.headings).chain(&scene.legend);
    !others.flat_map(|group| &group.items).any(|item| item.bounds().meets(place))
        && !covers_symbols(place, &scene.panels)
}
