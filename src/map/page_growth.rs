//! Where the height is `auto`, the picture grows by a strip for whatever would else lie on the symbols.

use super::view::Map;
use roundel_core::choices::Corner;
use roundel_core::compose::Composed;
use roundel_core::lettering::{LegendBuilder, caption_place, legend_place};
use roundel_core::plan::PagePlan;
use roundel_core::rect::Rect;
use roundel_core::scene::{CREDIT, Group, SCALE_BAR, Scene, bounds_of};

/// Merged symbols are fitted only roughly, and may be this many times `max_radius`.
const GREATEST_OVERSIZE: f64 = 1.3;
/// Above and below the lettering of the foot together, in layout units.
const FOOT_PADDING: f64 = 11.0;

impl Map {
    /// The symbols stay as they are.
    pub(super) fn with_room_for_lettering(mut self) -> Self {
        if !self.data().spec.page.has_auto_height || !self.page().layout.has_text {
            return self;
        }
        let mut composed = self.scene_builder().build();
        if let Some(page) = self.page_with_legend_strip(&composed) {
            self = self.on_page(&page);
            composed = self.scene_builder().build();
        }
        match self.page_with_foot(&mut composed.scene) {
            Some(page) => self.on_page(&page),
            None => self.with_composed(composed),
        }
    }

    fn page_with_legend_strip(&self, composed: &Composed) -> Option<PagePlan> {
        let (legend, mut plan) = (composed.scene.legend.as_ref()?, self.data().plan.clone());
        let is_crowded = || legend_place::is_crowded(&composed.scene, &plan.page.layout) || self.may_be_reached(legend);
        let is_free_to_move = self.data().spec.page.legend_corner.is_none();
        let asked = plan.page.legend_corner.filter(|corner| corner.is_strip());
        let side = asked.or_else(|| (is_free_to_move && is_crowded()).then_some(Corner::Bottom))?;
        plan.page.layout.add_legend_strip(side, 0.0);
        let height = LegendBuilder { plan: &plan, ..self.scene_builder().legend(&composed.facts) }.strip_height();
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
        let reaches = |map: &Self, viewport: &Rect| {
            let (top, reach) = (map.top(), GREATEST_OVERSIZE * map.max_radius() * map.top().rules.shape_reach);
            let near = top.camera.world_under(*viewport, place.grown(reach));
            top.plan.is_moved() || map.data().index().sets.iter().any(|set| set.tree.total(near).sum.count > 0)
        };
        let mut viewports = self.page().layout.viewports.iter().filter(|viewport| viewport.meets(place));
        let timed = || self.members().filter(|map| map.data().timeline().is_some() && map.top().plan.has_symbols());
        viewports.any(|viewport| timed().any(|map| reaches(map, viewport)))
    }
}
