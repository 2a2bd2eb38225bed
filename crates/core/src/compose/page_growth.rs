//! Where the height is `auto`, the picture grows by a strip for whatever would else lie on the symbols.

use super::scene_builder::{Composed, SceneBuilder};
use crate::choices::Corner;
use crate::index::Index;
use crate::lettering::{LegendBuilder, caption_place, legend_place};
use crate::plan::{PagePlan, Plan};
use crate::rect::Rect;
use crate::scene::{CREDIT, Group, SCALE_BAR, Scene, bounds_of};

/// Merged symbols are fitted only roughly, and may be this many times `max_radius`.
const GREATEST_OVERSIZE: f64 = 1.3;
/// Above and below the lettering of the foot together, in layout units.
const FOOT_PADDING: f64 = 11.0;

pub struct Growth<'a> {
    pub builder: SceneBuilder<'a>,
    /// For each layer, its rows of all frames.
    pub indexes: Vec<&'a Index>,
    /// Whether the legend's place was left open.
    pub may_move_legend: bool,
}

pub struct Grown {
    /// If it has grown. Its viewports are of the same size.
    pub page: Option<PagePlan>,
    /// The scene on that page, if it was made on the way.
    pub composed: Option<Composed>,
}

impl Growth<'_> {
    pub fn grown(self) -> Grown {
        let composed = self.builder.build();
        let Some(page) = self.page_with_legend_strip(&composed) else { return self.with_foot(composed, None) };
        let plan = &Plan { page: page.clone(), ..self.builder.plan.clone() };
        let taller = Growth { builder: SceneBuilder { plan, ..self.builder }, ..self };
        taller.with_foot(taller.builder.build(), Some(page))
    }

    fn with_foot(&self, mut composed: Composed, page: Option<PagePlan>) -> Grown {
        match self.page_with_foot(&mut composed.scene) {
            Some(page) => Grown { page: Some(page), composed: None },
            None => Grown { page, composed: Some(composed) },
        }
    }

    fn page(&self) -> &PagePlan {
        &self.builder.plan.page
    }

    fn page_with_legend_strip(&self, composed: &Composed) -> Option<PagePlan> {
        let (legend, mut plan) = (composed.scene.legend.as_ref()?, self.builder.plan.clone());
        let is_crowded = || legend_place::is_crowded(&composed.scene, &plan.page.layout) || self.may_be_reached(legend);
        let asked = plan.page.legend_corner.filter(|corner| corner.is_strip());
        let side = asked.or_else(|| (self.may_move_legend && is_crowded()).then_some(Corner::Bottom))?;
        plan.page.layout.add_legend_strip(side, 0.0);
        let height = LegendBuilder { plan: &plan, ..self.builder.legend(&composed.facts) }.strip_height();
        let mut page = PagePlan { legend_corner: Some(side), ..self.page().clone() };
        page.layout.add_legend_strip(side, height);
        Some(page)
    }

    /// The scene is spoilt if there is one.
    fn page_with_foot(&self, scene: &mut Scene) -> Option<PagePlan> {
        let captions = |scene: &Scene| {
            Vec::from_iter(scene.captions(scene.camera).into_iter().filter(|it| [CREDIT, SCALE_BAR].contains(&it.name)))
        };
        if !caption_place::is_crowded(scene) && !captions(scene).iter().any(|group| self.may_be_reached(group)) {
            return None;
        }
        scene.guides.as_mut()?.layout.add_foot(0.0);
        let (lettering, mut page) = (captions(scene), self.page().clone());
        let height = lettering.iter().map(|group| bounds_of(&group.items).height()).fold(0.0, f64::max);
        page.layout.add_foot((height + FOOT_PADDING * page.layout.unit).ceil());
        Some(page)
    }

    /// Whether a symbol of some other frame could lie under the group.
    fn may_be_reached(&self, group: &Group) -> bool {
        let place = bounds_of(&group.items);
        let reaches = |layer: usize, viewport: &Rect| {
            let top = self.builder.top(layer);
            let reach = GREATEST_OVERSIZE * top.rules.scale.max_radius * top.rules.shape_reach;
            let near = top.camera.world_under(*viewport, place.grown(reach));
            top.plan.is_moved() || self.indexes[layer].sets.iter().any(|set| set.tree.total(near).sum.count > 0)
        };
        let is_timed =
            |layer: &usize| self.indexes[*layer].timeline().is_some() && self.builder.top(*layer).plan.has_symbols();
        let mut viewports = self.page().layout.viewports.iter().filter(|viewport| viewport.meets(place));
        viewports.any(|viewport| (0..self.indexes.len()).filter(is_timed).any(|layer| reaches(layer, viewport)))
    }
}
