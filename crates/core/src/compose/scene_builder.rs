//! The one place where a scene is put together: panels, legend, guides and names.

use super::blend::{Detail, MANY_ROWS, SUMMED_ROWS};
use super::bubble::Bubble;
use super::guide_builder;
use super::layer_builder::{BuiltLayer, LayerBuilder};
use super::leaders;
use super::name_writer::NameWriter;
use crate::choices::Legend;
use crate::geo::{Camera, Projector};
use crate::lettering::{LegendBuilder, LegendFacts};
use crate::place::PlacedLayer;
use crate::plan::Plan;
use crate::rect::Rect;
use crate::scene::{Group, Panel, Scene, SceneBasemap};
use crate::select::Selection;
use rayon::prelude::*;

pub struct SceneBuilder<'a> {
    pub plan: &'a Plan,
    /// The lowest first, all with one camera. The legend and the labels are those of the last.
    pub layers: &'a [PlacedLayer],
    pub selection: &'a Selection,
    pub basemap: Option<SceneBasemap>,
    pub margin_px: f64,
}

impl SceneBuilder<'_> {
    fn top(&self) -> &PlacedLayer {
        self.layers.last().expect("a map has a layer")
    }

    /// With the bubbles of the top layer in each panel, in drawing order.
    pub fn build(&self) -> (Scene, Vec<Vec<Bubble>>) {
        let _span = tracing::info_span!("compose").entered();
        let (page, top) = (&self.plan.page, self.top());
        let prepare_basemap = || self.basemap.iter().for_each(|basemap| basemap.source.prepare(top.camera));
        let ((panels, bubbles, in_view), ()) = rayon::join(|| self.panels(), prepare_basemap);
        let facts = if self.selection.is_everything() { in_view } else { self.facts_of_any_selection() };
        let has_tiles = self.basemap.as_ref().is_some_and(|basemap| basemap.tiles.is_some());
        let guides = (page.layout.has_text || has_tiles).then(|| guide_builder::guides(self.plan, &top.index));

        let mut headings = page.layout.headings.clone();
        let context = self.layers.iter().rev().nth(1).map(|under| &*under.index);
        headings.extend(
            guides.as_ref().and_then(|guides| guide_builder::histograms(guides, top.camera, &top.index, context)),
        );
        headings.extend(self.date());
        let mut scene = Scene {
            size: page.layout.size,
            ratio: page.ratio,
            background: page.theme.background,
            camera: top.camera,
            basemap: self.basemap.clone(),
            legend: self.legend(&panels, facts),
            panels,
            guides,
            headings,
        };
        NameWriter { plan: self.plan, layer: top, has_dust: facts.has_dust }.write(&mut scene, &bubbles);
        (scene, bubbles)
    }

    /// With the top layer's bubbles, and what they are like.
    fn panels(&self) -> (Vec<Panel>, Vec<Vec<Bubble>>, LegendFacts) {
        let mut panels = empty_panels(self.plan, self.margin_px);
        let (mut bubbles, mut facts) = (Vec::new(), LegendFacts::default());
        for placed in self.layers {
            (bubbles, facts) = Default::default();
            for (panel, built) in panels.iter_mut().zip(self.in_each_panel(placed)) {
                panel.layers.push(built.layer);
                if placed.plan.has_leaders && self.plan.page.layout.has_text {
                    panel.leaders = leaders::group(&self.plan.page, placed, panel, &built.bubbles);
                }
                bubbles.push(built.bubbles);
                facts = facts.union(built.facts);
            }
        }
        (panels, bubbles, facts)
    }

    fn in_each_panel(&self, placed: &PlacedLayer) -> Vec<BuiltLayer> {
        let (page, margin_px) = (&self.plan.page, self.margin_px);
        let (facets, builder) =
            (0..page.layout.viewports.len(), |facet| LayerBuilder { page, placed, facet, margin_px });
        let row_count = || facets.clone().map(|facet| builder(facet).row_count()).sum::<usize>();
        let detail = if placed.plan.is_blended() && row_count() > SUMMED_ROWS { Detail::Sums } else { Detail::Specks };
        facets.into_par_iter().map(|facet| builder(facet).build(detail)).collect()
    }

    /// What some frame or brush may show, so that the legend is the same for all.
    fn facts_of_any_selection(&self) -> LegendFacts {
        let PlacedLayer { plan, rules, fit, .. } = self.top();
        if let Some(fit) = fit {
            let [least, greatest] = fit.values(rules);
            return LegendFacts {
                largest: greatest.min(rules.scale.max_value),
                has_enlarged: rules.scale.floor_value().is_some_and(|floor| floor > least),
                has_merged: fit.has_sums(),
                has_moved: plan.is_moved(),
                has_negative: fit.has_negative(),
                has_dust: false,
            };
        }
        let (legend, max_value) = (&plan.legend, rules.scale.max_value);
        let can_grow = rules.is_additive && !plan.is_blended();
        LegendFacts {
            largest: if can_grow { max_value } else { max_value.min(legend.row_values.greatest) },
            has_enlarged: rules.scale.floor_value().is_some_and(|floor| floor > legend.row_values.least),
            has_merged: !plan.is_blended(),
            has_moved: false,
            has_negative: legend.has_negative,
            has_dust: plan.is_blended() && legend.rows > MANY_ROWS as u64,
        }
    }

    fn date(&self) -> Option<Group> {
        let page = &self.plan.page;
        let caption = self.top().index.timeline()?.caption(self.selection.window.filter(|_| page.layout.has_text)?);
        Some(page.layout.date(&caption, page.legend_corner, &page.theme))
    }

    fn legend(&self, panels: &[Panel], facts: LegendFacts) -> Option<Group> {
        let (Plan { page, view, .. }, top) = (self.plan, self.top());
        // All of that map has paper around it, and a backing would only cut into Alaska.
        let has_backing = view.projector != Projector::AlbersUsa || top.camera != view.whole;
        let builder = LegendBuilder { page, layer: &top.plan, scale: &top.rules.scale, facts, has_backing };
        (page.layout.has_text && page.legend != Legend::None).then(|| builder.group(panels))
    }
}

/// A scene with nothing but its base map, which needs no symbols and so can be painted while those are placed.
pub fn ground_scene(plan: &Plan, camera: Camera, basemap: SceneBasemap, margin_px: f64) -> Scene {
    Scene {
        size: plan.page.layout.size,
        ratio: plan.page.ratio,
        background: plan.page.theme.background,
        camera,
        basemap: Some(basemap),
        legend: None,
        panels: empty_panels(plan, margin_px),
        guides: None,
        headings: Vec::new(),
    }
}

fn empty_panels(plan: &Plan, margin_px: f64) -> Vec<Panel> {
    let empty = |viewport: &Rect| Panel { viewport: *viewport, extent: viewport.grown(margin_px), ..Panel::default() };
    plan.page.layout.viewports.iter().map(empty).collect()
}
