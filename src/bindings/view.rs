//! One view of a map for a browser, which gets pictures and tooltips, and never any rows.

use crate::export::{Rasteriser, png};
use crate::live::Picker;
use crate::map::{Map, ViewRequest, alt};
use crate::resolve::selection_of;
use crate::spec::TimeSpec;
use roundel_core::color::Color;
use roundel_core::compose::tooltip::{self, Tooltip};
use roundel_core::compose::{Bubble, Composed, controls};
use roundel_core::error::{Error, Result};
use roundel_core::geo::Camera;
use roundel_core::option::{TIME, WINDOW};
use roundel_core::parallel::on_the_pool;
use roundel_core::place::{Selector, StaleTest};
use roundel_core::scene::{Panel, Scene};
use roundel_core::select::Window;
use serde_json::json;
use std::sync::Arc;

pub struct View {
    pub map: Arc<Map>,
    /// As PNG: the panels, which move with a gesture, and what is around them.
    pub picture: Vec<u8>,
    /// As PNG: headings and legend, which stay still on top.
    pub overlay: Vec<u8>,
    symbols: Picker,
}

/// From one view to the next.
pub enum Change {
    /// A zoom, and a pan that takes a point from one place to another. Places are px from the centre of a panel.
    Gesture { factor: f64, from: [f64; 2], to: [f64; 2] },
    /// To the window of the same length that ends there.
    Step(usize),
    /// As the option takes it.
    Window(String),
    /// To the time of another view, and if so to its ground. That may be of another size.
    Follow { other: Arc<View>, takes_ground: bool },
}

impl View {
    pub(super) fn new(map: Arc<Map>, rasteriser: &mut Rasteriser) -> Result<Self> {
        let map = map.request.has_frames.then(|| map.frame(0)).flatten().map_or(map, Arc::new);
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

    pub(super) fn changed(&self, change: Change, is_stale: &StaleTest) -> Result<Map> {
        let (data, mut camera, mut window) = (self.map.data(), self.map.camera(), self.map.request.selection.window);
        match change {
            Change::Gesture { factor, from, to } => camera = self.after_gesture(factor, from, to),
            Change::Step(step) => {
                window = data
                    .timeline()
                    .zip(window)
                    .map(|(timeline, window)| timeline.slid(window, step, self.map.is_cumulative()));
            }
            Change::Window(text) => {
                let time = TimeSpec { window: Some(text), ..data.spec.time.clone() };
                let found = selection_of(&time, &[], &data.rows.table)?.window;
                window = Some(found.ok_or_else(|| Error::usage(format!("{WINDOW} needs {TIME}")))?);
            }
            Change::Follow { other, takes_ground } => {
                window = other.map.request.selection.window;
                if takes_ground {
                    camera = data.plan.view.carried_over(other.map.camera(), &other.map.data().plan.view);
                }
            }
        }
        let mut request = ViewRequest { margin_px: 0.0, ..self.map.request_for(camera) };
        let length =
            |window: Option<Window>| window.filter(|_| !self.map.is_cumulative()).map(|[first, last]| last - first);
        if length(window) != length(request.selection.window) {
            (request.max_value, request.other_scales) = (data.layer().placing.given_max_value, Vec::new());
        }
        request.selection.window = window;
        Ok(on_the_pool(|| Map::placed(request, &mut Selector::default(), is_stale)))
    }

    fn after_gesture(&self, factor: f64, from: [f64; 2], to: [f64; 2]) -> Camera {
        let mut camera = self.map.camera().panned(from.map(|px| -px));
        if factor != 1.0 {
            camera = self.map.zoomed(camera, factor, self.map.page().layout.viewports[0].center().into());
        }
        // The panels of a matrix always show their whole columns.
        if self.map.top().index.is_matrix() { self.map.camera() } else { camera.panned(to) }
    }

    /// Of the symbol or the area at a point, in px from the picture's top left.
    pub fn tooltip(&self, px: [f64; 2]) -> Option<Tooltip> {
        let camera = self.map.camera();
        let Some((map, bubble)) = self.symbols.pick(camera, px.into()) else {
            return Tooltip::of_lines(tooltip::of_area(&self.map.shading_builder(), camera, px.into())?);
        };
        tooltip_of(&map, &bubble)
    }

    /// Of the symbol of that rank, with its centre.
    pub fn ranked(&self, rank: i32) -> Option<(Tooltip, [f64; 2])> {
        let (layer, facet, bubble) =
            controls::ranked(self.map.page(), &Vec::from_iter(self.map.members().map(Map::top)), rank)?;
        let map = self.map.members().nth(layer)?;
        Some((tooltip_of(map, &bubble)?, map.layer_builder(facet).px(bubble.center).into()))
    }

    /// As the option takes it.
    pub fn camera(&self) -> [f64; 4] {
        let data = self.map.data();
        data.spec.view.projection.pinned(data.projector(), self.map.camera()).1.numbers()
    }

    /// That of the camera, as the option takes it.
    pub fn projection(&self) -> String {
        let data = self.map.data();
        data.spec.view.projection.pinned(data.projector(), self.map.camera()).0.text()
    }

    /// As the option takes it.
    pub fn window(&self) -> Option<String> {
        Some(self.map.data().timeline()?.window_text(self.map.request.selection.window?))
    }

    /// As JSON: its slider, and its description.
    pub fn facts(&self) -> String {
        let (data, window) = (self.map.data(), self.map.request.selection.window);
        let (time, locale) = (&data.spec.time, data.spec.page.locale);
        let slider =
            |(timeline, window)| controls::slider(timeline, window, time.is_cumulative, timeline.fps(time.fps), locale);
        json!({"time": data.timeline().zip(window).map(slider), "alt": alt(&self.map)}).to_string()
    }
}

fn tooltip_of(map: &Map, bubble: &Bubble) -> Option<Tooltip> {
    let store = &map.top().index.sets[bubble.set].tree.store;
    Tooltip::of_symbol(map.page(), map.top(), bubble, |row| map.data().rows.files().places(&[store.place(row.id)]))
}
