//! One view of a map for a browser, which gets pictures and tooltips, and never any rows.

use crate::export::{Rasteriser, png};
use crate::live::{Members, Picker, tooltip};
use crate::map::{Map, ViewRequest};
use roundel_core::color::Color;
use roundel_core::compose::Composed;
use roundel_core::error::Result;
use roundel_core::parallel::on_the_pool;
use roundel_core::place::{Selector, StaleTest};
use roundel_core::scene::{Panel, Scene};
use roundel_core::text::{printable, shortened};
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

pub struct Tooltip {
    pub value: String,
    pub lines: Vec<String>,
    /// The labels and values of the largest rows.
    pub rows: Vec<(String, String)>,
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
        let (camera, mut rows) = (self.map.camera(), Vec::new());
        let of_lines = |lines: Vec<String>| {
            Some(Tooltip { value: lines.first()?.clone(), lines: lines[1..].to_vec(), rows: Vec::new() })
        };
        let Some((map, bubble)) = self.symbols.pick(camera, px.into()) else {
            return of_lines(tooltip::of_area(&self.map, camera, px.into())?);
        };
        let map = &map;
        if map.top().plan.tooltip.is_some() {
            return of_lines(tooltip::by_template(&Members::of(map.clone(), bubble))?);
        }
        let [value, meaning] = tooltip::headline(map, bubble.value, bubble.count);
        let lines = [meaning].into_iter().chain(tooltip::details(map, &bubble)).map(|line| printable(&line)).collect();
        if map.top().plan.columns.label.is_some() {
            let members = Members::of(map.clone(), bubble);
            let largest = members.rows.iter().take(tooltip::NAMED_ROWS).map(|row| members.describe(row));
            rows.extend(largest.map(|(name, value)| (printable(&shortened(&name, tooltip::MAX_LETTERS)), value)));
        }
        Some(Tooltip { value, lines, rows })
    }
}
