//! A scene as a page draws it: instances for the shader, and three drawings around those.

use crate::drawing::{Drawing, channels, sides};
use crate::stage::{Stage, View};
use roundel_core::scene::{Item, Mark, Panel, Scene, Speck};
use serde_json::{Value, json};

/// The room of a swatch before its name, in layout units.
const SWATCH_WIDTH: f64 = 19.0;

/// What the page must know of it; and its marks, its ground, the lettering that moves and that which stays.
pub fn frame(scene: &Scene, stage: &Stage, view: &View) -> (Value, [Vec<u8>; 4]) {
    let (page, camera) = (&view.plan.page, scene.camera);
    let (mut marks, mut counts) = (Vec::new(), Vec::new());
    for panel in &scene.panels {
        let start = marks.len();
        marks.extend_from_slice(bytemuck::cast_slice(&panel.marks()));
        // WebGL has no compute shader to add them up.
        panel.specks().iter().map(Speck::mark).for_each(|mark| marks.extend_from_slice(bytemuck::bytes_of(&mark)));
        counts.push((marks.len() - start) / size_of::<Mark>());
    }
    let basemap = |panel: &Panel| Some(scene.basemap.as_ref()?.groups(camera, panel.viewport, panel.extent));
    let ground = Vec::from_iter(scene.panels.iter().filter_map(basemap).flatten().chain(scene.grids(camera)));
    let picture = stage.tiles.as_ref().map(|tiles| {
        let level = tiles.level_for(page.tile_request(camera, 0.0));
        (level, tiles.levels[level].area)
    });
    let captions = scene.captions(camera);
    let drawings = [
        marks,
        Drawing::of(&ground, picture),
        Drawing::of(scene.panels.iter().flat_map(Panel::lettering), None),
        Drawing::of(scene.headings.iter().chain(&captions).chain(&scene.legend), None),
    ];
    let facts = json!({
        "size": scene.size.to_array(),
        "ratio": scene.ratio,
        "margin": view.margin_px(),
        "panels": Vec::from_iter(scene.panels.iter().map(|panel| sides(panel.viewport))),
        "counts": counts,
        "isBlended": view.plan.layers.iter().any(|layer| layer.is_blended() && layer.has_symbols()),
        "colors": ([page.theme.background, page.theme.paper, page.theme.text].map(channels)),
        "switches": switches(scene, page.layout.unit),
    });
    (facts, drawings)
}

fn switches(scene: &Scene, unit: f64) -> Vec<Value> {
    let switch = |item: &Item| {
        let Item::Text(text) = item else { return None };
        let mut place = text.bounds().grown(1.5 * unit);
        place.min.x -= if text.is_bold { 0.0 } else { SWATCH_WIDTH * unit };
        Some(json!({"switch": text.switch?, "name": text.text, "box": sides(place)}))
    };
    scene.legend.iter().flat_map(|legend| &legend.items).filter_map(switch).collect()
}
