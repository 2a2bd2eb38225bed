//! A plan but for the picture's size, and the way from that to a plan.

use super::frame::Framing;
use super::layer_form::LayerForm;
use super::page_spec::PageSpec;
use super::placing::placing;
use super::settling::settled;
use super::view_spec::{Scope, ViewSpec};
use crate::compose::facts_of_any_view;
use crate::geo::Projector;
use crate::lettering::LegendBuilder;
use crate::plan::{AnnotationPlan, LayerPlan, OutlinePlan, PageKind, PagePlan, PlaceNameCount, Plan, Target, ViewPlan};
use crate::scale::{Categories, SizeScale};
use crate::scene::Layout;
use crate::stats::TableStats;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

const TOWNS_CREDIT: &str = "Cities: GeoNames (CC BY 4.0)";

#[derive(Clone, Serialize, Deserialize)]
pub struct Draft<'a> {
    pub page: PageSpec,
    pub view: ViewSpec,
    pub kind: PageKind,
    /// Those that have rows, the lowest first.
    pub layers: Vec<LayerDraft<'a>>,
    pub lead: usize,
    pub outlines: Vec<OutlinePlan>,
    /// Their places are in the flat world.
    pub annotations: Vec<AnnotationPlan>,
    /// Before a chart is stretched.
    pub flat: Projector,
    pub is_cumulative: bool,
    pub has_outline_basemap: bool,
    pub credits_towns: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct LayerDraft<'a> {
    pub form: LayerForm,
    /// Its placing is still open.
    pub plan: LayerPlan,
    pub stats: Cow<'a, TableStats>,
    pub facets: Categories,
    pub bands: [Option<Categories>; 2],
}

impl Draft<'_> {
    /// A chart is stretched to the room that the legend leaves it.
    pub fn projector(&self) -> Projector {
        if !self.view.is_plane() {
            return self.flat.clone();
        }
        let stats = self.shared_stats();
        let on = |page: &PageSpec| {
            let asked = self.shared_framing(page, &stats);
            Framing { page: &settled(asked), ..asked }.projector()
        };
        let projector = on(&self.page);
        self.without_strip(&projector).map_or(projector, |(page, _)| on(&page))
    }

    pub fn plan(&self, projector: &Projector) -> Plan {
        let Some((page, height)) = self.without_strip(projector) else { return self.plan_on(&self.page, projector) };
        let mut plan = self.plan_on(&page, projector);
        plan.page.layout.add_legend_strip(page.legend_corner.unwrap_or_default(), height);
        plan
    }

    /// Where a legend's strip is to be taken from a given height: the page that is left, and the strip's height.
    fn without_strip(&self, projector: &Projector) -> Option<(PageSpec, f64)> {
        let page = &self.page;
        let is_taken = page.has_legend && !page.has_auto_height && page.layout.is_none();
        let side = page.legend_corner.filter(|corner| corner.is_strip() && is_taken)?;
        let mut plan = self.plan_on(page, projector);
        plan.page.layout.add_legend_strip(side, 0.0);
        let at_most = |layer: &Arc<LayerPlan>| {
            let rules = layer.placing.rules(plan.view.first.zoom, layer.placing.given_max_value);
            (rules.scale.clone(), facts_of_any_view(layer, &rules))
        };
        let legend =
            LegendBuilder { plan: &plan, scales: plan.layers.iter().map(at_most).collect(), has_backing: false };
        // The legend's largest circle is a round value, and may be larger than the one that was measured.
        let spare =
            plan.layers.iter().filter(|it| it.has_symbols()).map(|it| 0.4 * it.placing.base_rules.scale.max_radius);
        let height = (legend.strip_height() + spare.fold(0.0, f64::max)).min(0.6 * page.size.y).floor();
        let rest = PageSpec { size: page.size.with_y(page.size.y - height), ..page.clone() };
        plan.page.layout.has_text.then_some((rest, height))
    }

    fn plan_on(&self, page: &PageSpec, projector: &Projector) -> Plan {
        let stats = self.shared_stats();
        let asked = self.shared_framing(page, &stats);
        let shared = Framing { page: &settled(asked), ..asked };
        let layout = shared.layout(projector);
        // The radii follow the page without its strips.
        let bare_layout = Layout { size: shared.page.size, ..layout.clone() };
        let view = view_plan(shared, projector, &bare_layout, self.layers.iter().any(|layer| layer.plan.is_of_regions));
        let placed = |layer: &LayerDraft| LayerPlan {
            placing: placing(self.framing(layer), &view, &bare_layout, self.is_cumulative),
            ..layer.plan.clone()
        };
        let mut layers = Vec::from_iter(self.layers.iter().map(placed));
        share_scales(&mut layers);
        let page = PagePlan {
            layout,
            ratio: page.ratio,
            theme: page.theme_colors(),
            kind: self.kind.clone(),
            legend_corner: shared.page.legend_corner,
            data_credit: self.credits_towns.then_some(TOWNS_CREDIT),
            given_credit: page.credit.clone(),
            is_for_print: page.is_for_print,
        };
        let mut annotations = self.annotations.clone();
        for annotation in &mut annotations {
            if let Target::Place(world) = &mut annotation.target {
                world.y *= projector.stretch();
            }
        }
        Plan {
            page,
            view,
            layers: layers.into_iter().map(Arc::new).collect(),
            outlines: self.outlines.clone(),
            annotations,
        }
    }

    fn shared_stats(&self) -> Cow<'_, TableStats> {
        TableStats::of_all(&Vec::from_iter(self.layers.iter().map(|layer| &*layer.stats)), self.lead)
    }

    fn shared_framing<'b>(&'b self, page: &'b PageSpec, stats: &'b TableStats) -> Framing<'b> {
        let others = (0..self.layers.len()).filter(|layer| *layer != self.lead);
        let other_radius = others.filter_map(|layer| self.layers[layer].form.size.max_radius).fold(0.0, f64::max);
        Framing { page, stats, other_radius, ..self.framing(&self.layers[self.lead]) }
    }

    fn framing<'b>(&'b self, layer: &'b LayerDraft) -> Framing<'b> {
        Framing {
            page: &self.page,
            view: &self.view,
            flat: &self.flat,
            has_outline_basemap: self.has_outline_basemap,
            layer: &layer.form,
            stats: &layer.stats,
            facets: &layer.facets,
            bands: &layer.bands,
            picture_rows: layer.plan.legend.rows,
            other_radius: 0.0,
        }
    }
}

/// All that share a scale get the radii and the classes of its owner, and the range of all their rows.
fn share_scales(layers: &mut [LayerPlan]) {
    for index in 0..layers.len() {
        let owner = layers[index].clone();
        let mut values = owner.legend.row_values;
        layers.iter().filter(|it| it.scale_owner == owner.number).for_each(|it| values.add(it.legend.row_values));
        let min_value = if values.least.is_finite() { values.least } else { 0.0 };
        for layer in layers.iter_mut().filter(|layer| layer.scale_owner == owner.number) {
            let scale = &mut layer.placing.base_rules.scale;
            let (max_value, draws_zero) = (scale.max_value, scale.draws_zero);
            *scale = SizeScale { max_value, min_value, draws_zero, ..owner.placing.base_rules.scale.clone() };
            layer.legend.row_values = values;
        }
    }
}

fn view_plan(framing: Framing, projector: &Projector, layout: &Layout, is_of_regions: bool) -> ViewPlan {
    let view = framing.view;
    let place_names = match view.place_names {
        Some(count) => PlaceNameCount::AtMost(count),
        // Among frames they would flicker.
        None if layout.viewports.len() > 1 || framing.layer.has_time => PlaceNameCount::AtMost(0),
        // Beside symbols that stand for whole countries or states, they would seem to name those.
        None if is_of_regions => PlaceNameCount::ByRoomOnTiles,
        None => PlaceNameCount::ByRoom,
    };
    let of_all = Framing { view: &ViewSpec { scope: Scope::Data, ..view.clone() }, ..framing };
    ViewPlan {
        projector: projector.clone(),
        first: framing.camera(projector, layout),
        whole: of_all.camera(projector, layout),
        is_exact: view.exact().is_some(),
        empty_insets: Vec::new(),
        place_names,
        raster_opacity: view.raster_opacity.map(|opacity| opacity as f32),
    }
}
