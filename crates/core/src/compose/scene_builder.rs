//! The one place where a scene is put together: panels, legend, guides and names.

use super::blend::{Detail, MANY_ROWS, SUMMED_ROWS};
use super::bubble::Bubble;
use super::guide_builder;
use super::layer_builder::{BuiltLayer, LayerBuilder};
use super::leaders;
use super::name_writer::NameWriter;
use crate::geo::{Camera, Projector};
use crate::lettering::{LegendBuilder, LegendFacts};
use crate::merge::Rules;
use crate::place::PlacedLayer;
use crate::plan::{LayerPlan, Plan};
use crate::rect::Rect;
use crate::scene::{Group, Panel, Scene, SceneBasemap, Shading};
use crate::select::Selection;
use rayon::prelude::*;

pub struct SceneBuilder<'a> {
    pub plan: &'a Plan,
    /// For each of the plan's layers, its selected rows, and before those any that a matrix shows behind them.
    pub layers: Vec<(&'a [PlacedLayer], &'a Selection)>,
    /// The index of the layer that gives the axes and the date.
    pub lead: usize,
    pub basemap: Option<SceneBasemap>,
    /// What lies over the symbols.
    pub overlays: Vec<Shading>,
    pub margin_px: f64,
    /// Whether each symbol gets a tag, which is slow.
    pub has_tags: bool,
}

pub struct Composed {
    pub scene: Scene,
    /// Of each layer and panel, in drawing order.
    pub bubbles: Vec<Vec<Vec<Bubble>>>,
    pub facts: Vec<LegendFacts>,
    /// The indices of the annotations that are not in it.
    pub left_out: Vec<usize>,
}

impl<'a> SceneBuilder<'a> {
    pub fn top(&self, layer: usize) -> &'a PlacedLayer {
        self.layers[layer].0.last().expect("a layer is placed")
    }

    pub fn build(&self) -> Composed {
        let _span = tracing::info_span!("compose").entered();
        let (page, lead) = (&self.plan.page, self.top(self.lead));
        let prepare_basemap = || self.basemap.iter().for_each(|basemap| basemap.source.prepare(lead.camera));
        let ((panels, bubbles, facts), ()) = rayon::join(|| self.panels(), prepare_basemap);
        let has_tiles = self.basemap.as_ref().is_some_and(|basemap| basemap.tiles.is_some());
        let guides = (page.layout.has_text || has_tiles).then(|| guide_builder::guides(self.plan, &lead.index));

        let (mut headings, (placed, selection)) = (page.layout.headings.clone(), self.layers[self.lead]);
        let context = placed.iter().rev().nth(1).map(|under| &*under.index);
        headings.extend(
            guides.as_ref().and_then(|guides| guide_builder::histograms(guides, lead.camera, &lead.index, context)),
        );
        headings.extend(self.date());
        let mut scene = Scene {
            size: page.layout.size,
            ratio: page.ratio,
            background: page.theme.background,
            camera: lead.camera,
            basemap: self.basemap.clone(),
            legend: page.layout.has_text.then(|| self.legend(&facts).group(&panels)).flatten(),
            panels,
            guides,
            headings,
        };
        let layers = (0..self.layers.len()).rev().map(|layer| (self.top(layer), &bubbles[layer][..]));
        let writer = NameWriter {
            plan: self.plan,
            camera: lead.camera,
            layers: layers.filter(|(layer, _)| layer.plan.has_symbols()).collect(),
            has_dust: facts.iter().any(|facts| facts.has_dust),
            // They would jump about under a pan, or from frame to frame.
            moves_captions: self.plan.view.is_still(lead.camera) && selection.window.is_none(),
        };
        let left_out = writer.write(&mut scene);
        Composed { scene, bubbles, facts, left_out }
    }

    /// With each layer's bubbles, and what those are like.
    fn panels(&self) -> (Vec<Panel>, Vec<Vec<Vec<Bubble>>>, Vec<LegendFacts>) {
        let (page, mut panels) = (&self.plan.page, empty_panels(self.plan, self.margin_px));
        let (mut all_bubbles, mut all_facts) = (Vec::new(), Vec::new());
        for (layer, (placed, selection)) in self.layers.iter().enumerate() {
            let (mut bubbles, mut facts) = (vec![Vec::new(); panels.len()], LegendFacts::default());
            for placed in placed.iter().filter(|placed| placed.plan.has_symbols()) {
                (bubbles, facts) = Default::default();
                for (panel, built) in panels.iter_mut().zip(self.in_each_panel(placed)) {
                    panel.layers.push(built.layer);
                    if placed.plan.has_leaders && page.layout.has_text {
                        panel.leaders.extend(leaders::group(page, placed, panel, &built.bubbles));
                    }
                    bubbles.push(built.bubbles);
                    facts = facts.union(built.facts);
                }
            }
            all_bubbles.push(bubbles);
            all_facts.push(if selection.is_everything() && !self.top(layer).plan.is_hidden {
                facts
            } else {
                facts_of_any_selection(self.top(layer))
            });
        }
        for panel in &mut panels {
            let group = |shading: &Shading| shading.group(self.top(0).camera, panel.viewport, panel.extent);
            panel.overlays = self.overlays.iter().map(group).collect();
            let shadings = self.basemap.iter().flat_map(|basemap| &basemap.shadings).chain(&self.overlays);
            let px = |world| self.top(0).camera.px_from_world(panel.viewport, world);
            let rings = shadings.flat_map(|shading| shading.shaded(page.theme.no_data));
            panel.shaded = rings.map(|ring| Rect::bounding([ring.min, ring.max].map(px))).collect();
        }
        (panels, all_bubbles, all_facts)
    }

    fn in_each_panel(&self, placed: &PlacedLayer) -> Vec<BuiltLayer> {
        let (page, margin_px) = (&self.plan.page, self.margin_px);
        let (facets, builder) =
            (0..page.layout.viewports.len(), |facet| LayerBuilder { page, placed, facet, margin_px });
        let row_count = || facets.clone().map(|facet| builder(facet).row_count()).sum::<usize>();
        let detail = match placed.plan.is_blended() && row_count() > SUMMED_ROWS {
            true => Detail::Sums,
            false if self.has_tags => Detail::Bubbles,
            false => Detail::Specks,
        };
        facets.into_par_iter().map(|facet| builder(facet).build(detail)).collect()
    }

    fn date(&self) -> Option<Group> {
        let (page, window) = (&self.plan.page, self.layers[self.lead].1.window);
        let caption = self.top(self.lead).index.timeline()?.caption(window.filter(|_| page.layout.has_text)?);
        Some(page.layout.date(&caption, page.legend_corner, &page.theme))
    }

    /// With the facts of each layer.
    pub fn legend(&self, facts: &[LegendFacts]) -> LegendBuilder<'a> {
        let view = &self.plan.view;
        // All of that map has paper around it, and a backing would only cut into Alaska.
        let has_backing = view.projector != Projector::AlbersUsa || self.top(0).camera != view.whole;
        let scales = facts.iter().enumerate().map(|(layer, facts)| (self.top(layer).rules.scale.clone(), *facts));
        LegendBuilder { plan: self.plan, scales: scales.collect(), has_backing }
    }
}

/// What some frame or brush may show, so that the legend is the same for all.
fn facts_of_any_selection(PlacedLayer { plan, rules, fit, .. }: &PlacedLayer) -> LegendFacts {
    let Some(fit) = fit else { return facts_of_any_view(plan, rules) };
    let [least, greatest] = fit.values(rules);
    LegendFacts {
        largest: greatest.min(rules.scale.max_value),
        has_enlarged: rules.scale.floor_value().is_some_and(|floor| floor > least),
        has_merged: fit.has_sums(),
        has_moved: plan.is_moved(),
        has_negative: fit.has_negative(),
        has_cores: fit.has_sums() && plan.paint.has_highlight(),
        has_dust: false,
    }
}

/// All that may be true of a layer at that scale, without a look at its symbols.
pub fn facts_of_any_view(plan: &LayerPlan, rules: &Rules) -> LegendFacts {
    let (legend, max_value) = (&plan.legend, rules.scale.max_value);
    let can_grow = rules.is_additive && !plan.is_blended();
    LegendFacts {
        largest: if can_grow { max_value } else { max_value.min(legend.row_values.greatest) },
        has_enlarged: rules.scale.floor_value().is_some_and(|floor| floor > legend.row_values.least),
        has_merged: !plan.is_blended(),
        has_moved: plan.is_moved(),
        has_negative: legend.has_negative,
        has_cores: !plan.is_blended() && plan.paint.has_highlight(),
        has_dust: plan.is_blended() && legend.rows > MANY_ROWS as u64,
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
