//! One view of a map for a browser, which gets pictures and tooltips, and never any rows.

use crate::export::{Rasteriser, png};
use crate::live::Picker;
use crate::map::{Map, ViewRequest};
use roundel_core::color::Color;
use roundel_core::compose::Composed;
use roundel_core::compose::tooltip::{self, Tooltip};
use roundel_core::error::Result;
use roundel_core::parallel::on_the_pool;
use roundel_core::place::{Selector, StaleTest};
use roundel_core::rows::Row;
use roundel_core::scene::{Panel, Scene};
use std::sync::Arc;

pub struct View {
    pub map: Arc<Map>,
    /// As PNG: the panels, which move with a gesture, and what is around them.
    pub picture: Vec<u8>,
    /// As PNG: headings and legend, which stay still on top.
    pub overlay: Vec<u8>,
    symbols: Picker,
}

/// A zoom, and a pan that takes a point from one place to another. Places are px from the centre of a panel.
#[derive(Clone, Copy)]
pub struct Gesture {
    pub factor: f64,
    pub from: [f64; 2],
    pub to: [f64; 2],
}

impl View {
    pub(super) fn new(map: Arc<Map>, rasteriser: &mut Rasteriser) -> Result<Self> {
        map.load_tiles()?;
        let Composed { mut scene, bubbles, .. } = map.scene_builder().build();
        let empty = |panel: &Panel| Panel { viewport: panel.viewport, extent: panel.viewport, ..Panel::default() };
        let overlay = Scene {
            background: Color { alpha: 0.0, ..scene.background },
            basemap: None,
            panels: scene.panels.iter().map(empty).collect(),
            guides: None,
            headings: std::mem::take(&mut scene.headings),
            legend: scene.legend.take(),
            ..scene
        };
        let mut draw = |scene: Scene| {
            let mut bytes = Vec::new();
            png::write(&Arc::new(scene), rasteriser, &mut bytes).map(|()| bytes)
        };
        Ok(Self { overlay: draw(overlay)?, picture: draw(scene)?, symbols: Picker::new(&map, bubbles), map })
    }

    /// The left, top, width and height of each, in px.
    pub fn panels(&self) -> Vec<[f64; 4]> {
        self.map
            .page()
            .layout
            .viewports
            .iter()
            .map(|viewport| [viewport.min.x, viewport.min.y, viewport.width(), viewport.height()])
            .collect()
    }

    pub(super) fn moved(&self, Gesture { factor, from, to }: Gesture, is_stale: &StaleTest) -> Map {
        let mut camera = self.map.camera().panned(from.map(|px| -px));
        if factor != 1.0 {
            camera = self.map.zoomed(camera, factor, self.map.page().layout.viewports[0].center().into());
        }
        // The panels of a matrix always show their whole columns.
        camera = if self.map.top().index.is_matrix() { self.map.camera() } else { camera.panned(to) };
        let request = ViewRequest { margin_px: 0.0, ..self.map.request_for(camera) };
        on_the_pool(|| Map::placed(request, &mut Selector::default(), is_stale))
    }

    /// Of the symbol or the area at a point, in px from the picture's top left.
    pub fn tooltip(&self, px: [f64; 2]) -> Option<Tooltip> {
        let camera = self.map.camera();
        let Some((map, bubble)) = self.symbols.pick(camera, px.into()) else {
            return Tooltip::of_lines(tooltip::of_area(&self.map.shading_builder(), camera, px.into())?);
        };
        let store = &map.top().index.sets[bubble.set].tree.store;
        let place = |row: &Row| map.data().rows.files().places(&[store.place(row.id)]);
        Tooltip::of_symbol(map.page(), map.top(), &bubble, place)
    }
}
