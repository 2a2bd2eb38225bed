//! What a reader points at: by a place, by its rank, or by its name.

use crate::stage::{Stage, View};
use glam::DVec2;
use roundel_core::compose::tooltip::{self, Tooltip};
use roundel_core::compose::{Bubble, SymbolIndex, SymbolRows, controls, named_symbols};
use roundel_core::place::PlacedLayer;
use roundel_core::rect::Rect;
use roundel_core::rows::Row;
use roundel_core::text::printable;
use serde::Serialize;
use std::collections::HashMap;

#[derive(Serialize)]
pub struct Pointed {
    pub tooltip: Tooltip,
    /// In px from the picture's top left.
    pub at: [f64; 2],
    /// Of a symbol, which is centred there.
    pub radius: Option<f64>,
}

pub struct Pointer<'a> {
    pub stage: &'a Stage,
    pub view: &'a View,
}

impl<'a> Pointer<'a> {
    /// With their indices, the topmost first.
    fn symbol_layers(&self) -> impl Iterator<Item = (usize, &'a PlacedLayer)> {
        let layers = Vec::from_iter(self.view.tops().enumerate());
        layers.into_iter().rev().filter(|(_, layer)| layer.plan.has_symbols())
    }

    fn of_symbol(&self, layer: usize, facet: usize, bubble: &Bubble) -> Option<Pointed> {
        let (page, placed) = (&self.view.plan.page, self.view.tops().nth(layer)?);
        let mut tooltip = Tooltip::of_symbol(page, placed, bubble, |_| String::new())?;
        tooltip.rows.retain(|(name, _)| !name.is_empty());
        if self.stage.layers[layer].packed.is_summed {
            // Its rows are sums, and each has the name of only one of its own.
            tooltip.lines.extend(std::mem::take(&mut tooltip.rows).into_iter().next().map(|(name, _)| name));
        }
        let at = self.view.camera.px_from_world(page.layout.viewports[facet], bubble.center).into();
        Some(Pointed { tooltip, at, radius: Some(bubble.radius_px * placed.rules.shape_reach) })
    }

    pub fn at(&self, px: DVec2) -> Option<Pointed> {
        let (page, camera) = (&self.view.plan.page, self.view.camera);
        let layers = Vec::from_iter(self.view.tops().zip(&self.view.symbols));
        if let Some((layer, bubble)) = SymbolIndex::pick_topmost(page, &layers, camera, px) {
            return self.of_symbol(layer, page.layout.panel_at(px)?.0, &bubble);
        }
        let tooltip = Tooltip::of_lines(tooltip::of_area(&self.stage.shadings(self.view), camera, px)?)?;
        Some(Pointed { tooltip, at: px.into(), radius: None })
    }

    pub fn ranked(&self, rank: i32) -> Option<Pointed> {
        let (layer, facet, bubble) = controls::ranked(&self.view.plan.page, &Vec::from_iter(self.view.tops()), rank)?;
        self.of_symbol(layer, facet, &bubble)
    }

    /// Visits each row and region of the layers that are on, with its name, its place and its magnitude.
    fn each_name(&self, mut visit: impl FnMut(&'a str, DVec2, f64)) {
        for (plan, state) in self.view.plan.layers.iter().zip(&self.stage.layers).filter(|(plan, _)| !plan.is_hidden) {
            for shapes in state.data.shapes.iter().filter(|_| plan.is_areas) {
                shapes.anchors.iter().for_each(|(world, region)| visit(&shapes.names[*region], *world, 0.0));
            }
            for set in state.shown.sets.iter().filter(|_| plan.columns.has_labels() && !plan.is_areas) {
                let extras = &set.tree.store.extras;
                let name = |row: &Row| match plan.regions.as_ref().filter(|_| plan.columns.label.is_none()) {
                    Some(regions) => regions.at(row.position).map_or("", |region| &region.name),
                    None => extras.labels.get(row.id as usize),
                };
                set.tree.rows_within(Rect::EVERYTHING, |row| visit(name(row), row.position, extras.magnitude(row)));
            }
        }
    }

    /// Each once, that of the largest row first.
    pub fn names(&self) -> Vec<&'a str> {
        let mut largest: HashMap<&str, f64> = HashMap::new();
        self.each_name(|name, _, magnitude| {
            _ = largest.entry(name).and_modify(|it| *it = it.max(magnitude)).or_insert(magnitude)
        });
        let mut all = Vec::from_iter(largest.into_iter().filter(|(name, _)| !name.is_empty()));
        all.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        all.into_iter().map(|(name, _)| name).collect()
    }

    /// That of the largest row of the name.
    pub fn place_of(&self, wanted: &str) -> Option<DVec2> {
        let mut best: Option<(f64, DVec2)> = None;
        self.each_name(|name, world, magnitude| {
            if name == wanted && best.is_none_or(|(greatest, _)| magnitude > greatest) {
                best = Some((magnitude, world));
            }
        });
        best.map(|(_, world)| world)
    }

    /// The symbol or the area that has the name, and whether it is lost among larger rows there.
    pub fn named(&self, name: &String, world: DVec2) -> (Pointed, bool) {
        let (page, camera) = (&self.view.plan.page, self.view.camera);
        let area = camera.world_under(page.viewport(), page.viewport());
        let in_layer = |(layer, placed): (usize, &PlacedLayer)| {
            let in_panel = |facet| {
                Some((facet, named_symbols(placed, facet, area, std::slice::from_ref(name)).into_iter().next()?))
            };
            let (facet, bubble) = (0..page.layout.viewports.len()).find_map(in_panel)?;
            let mut leader = bubble.clone();
            leader.label_row = SymbolRows::of(placed, &bubble).rows.first().map(|row| row.id);
            Some((self.of_symbol(layer, facet, &bubble)?, placed.plan.merges() && leader.name(placed) != Some(name)))
        };
        let at = camera.px_from_world(page.viewport(), world);
        let of_symbol = self.symbol_layers().filter(|(_, layer)| layer.plan.columns.has_labels()).find_map(in_layer);
        of_symbol.unwrap_or_else(|| {
            let of_area = tooltip::of_area(&self.stage.shadings(self.view), camera, at).and_then(Tooltip::of_lines);
            let bare = || Tooltip {
                value: printable(name),
                lines: vec![page.layout.locale.no_data().to_owned()],
                rows: Vec::new(),
            };
            (Pointed { tooltip: of_area.unwrap_or_else(bare), at: at.into(), radius: None }, false)
        })
    }
}
