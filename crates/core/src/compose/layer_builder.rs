//! The symbols of one layer in one panel, as bubbles and as marks.

use super::blend::{self, Blend, Detail, MANY_ROWS};
use super::bubble::Bubble;
use super::merged_rows::MergedRows;
use super::summed_blend;
use crate::index::PointSet;
use crate::lettering::LegendFacts;
use crate::place::PlacedLayer;
use crate::plan::PagePlan;
use crate::rect::Rect;
use crate::scene::{Layer, Mark, SPECK_RADIUS_PX, Speck};
use glam::DVec2;
use rayon::prelude::*;

/// Adding up specks costs a pass over the picture, which fewer merged ones than this do not repay.
const MANY_SPECKS: usize = 20_000;

pub struct BuiltLayer {
    /// In drawing order.
    pub bubbles: Vec<Bubble>,
    pub layer: Layer,
    pub facts: LegendFacts,
}

pub struct LayerBuilder<'a> {
    pub page: &'a PagePlan,
    pub placed: &'a PlacedLayer,
    pub facet: usize,
    pub margin_px: f64,
}

impl LayerBuilder<'_> {
    fn viewport(&self) -> Rect {
        self.page.layout.viewports[self.facet]
    }

    /// The part of the world that its symbols touch.
    fn area(&self) -> Rect {
        self.placed.camera.world_under(self.viewport(), self.viewport().grown(self.margin_px))
    }

    /// About how many rows lie in the panel and its margin.
    pub fn row_count(&self) -> usize {
        let area = self.area();
        let pieces = self.sets().flat_map(|(_, set)| set.tree.pieces(area, |bounds, _| bounds.meets(area)));
        pieces.map(|piece| piece.len as usize).sum()
    }

    pub fn px(&self, world: DVec2) -> DVec2 {
        self.placed.camera.px_from_world(self.viewport(), world)
    }

    /// Every symbol that touches the panel, in drawing order and with its name.
    pub fn all_bubbles(&self) -> Vec<Bubble> {
        let (mut bubbles, _) = self.gather(Detail::Bubbles);
        self.name(&mut bubbles, self.placed.plan.aggregate.is_extreme());
        bubbles
    }

    /// The first so many of those, unless they are specks.
    pub fn largest_bubbles(&self, count: usize) -> Vec<Bubble> {
        let is_vast = self.placed.plan.is_blended() && self.row_count() > blend::SUMMED_ROWS;
        let (mut bubbles, _) = self.gather(if is_vast { Detail::Sums } else { Detail::Specks });
        bubbles.truncate(count);
        self.name(&mut bubbles, self.placed.plan.aggregate.is_extreme());
        bubbles
    }

    /// With `Detail::Bubbles`, each symbol gets a tag.
    pub fn build(&self, detail: Detail) -> BuiltLayer {
        let (mut bubbles, mut specks) = self.gather(detail);
        let (viewport, scale, plan) = (self.viewport(), &self.placed.rules.scale, &self.placed.plan);
        let (mut marks, mut tags) = (Vec::with_capacity(bubbles.len()), Vec::new());
        if detail == Detail::Bubbles {
            self.name(&mut bubbles, plan.aggregate.is_extreme());
        }
        let pale = bubbles.iter().take_while(|_| plan.paint.has_highlight()).filter(|it| it.categories.is_pale);
        for bubble in pale.chain(bubbles.iter().filter(|bubble| !bubble.categories.is_pale)) {
            bubble.push_marks(self.px(bubble.center), &plan.paint, &mut marks);
            if detail == Detail::Bubbles {
                tags.resize(marks.len(), bubble.tag(self.placed));
            }
        }
        let tiny = marks.iter().rev().take_while(|mark| self.is_speck(mark)).count();
        if plan.is_blended() || tiny > MANY_SPECKS {
            specks.extend(marks.drain(marks.len() - tiny..).map(|mark| mark.speck()));
        }
        let layer = Layer { marks, specks, number: plan.number, tags };
        let is_in_viewport = |bubble: &&Bubble| viewport.distance_to(self.px(bubble.center)) < bubble.radius_px;
        let (floor, mut in_viewport) = (scale.floor_value().unwrap_or(0.0), bubbles.iter().filter(is_in_viewport));
        let may_sum = plan.merges() || self.placed.index.arrangement.is_gathered;
        let facts = LegendFacts {
            largest: in_viewport.clone().next().map_or(0.0, |bubble| bubble.value.abs()),
            has_dust: plan.is_blended() && layer.speck_count() > MANY_ROWS,
            has_merged: may_sum && in_viewport.clone().any(|bubble| bubble.count > 1),
            has_moved: plan.is_moved() && in_viewport.clone().any(|bubble| bubble.center != bubble.home(self.placed)),
            has_negative: in_viewport.clone().any(|bubble| bubble.value < 0.0),
            has_cores: plan.paint.has_highlight() && in_viewport.clone().any(|bubble| bubble.core_share > 0.0),
            has_enlarged: in_viewport.next_back().is_some_and(|bubble| bubble.value.abs() < floor)
                || layer.specks.iter().any(|speck| speck.radius == scale.min_radius as f32),
        };
        // Those in the margin get no label, but may be among the largest.
        let in_viewport = (1..).zip(&bubbles).filter(|(_, bubble)| is_in_viewport(bubble));
        let named = in_viewport.take(plan.labels.count).last().map_or(0, |(count, _)| count);
        self.name(&mut bubbles[..named], !plan.paint.has_pies);
        BuiltLayer { bubbles, layer, facts }
    }

    #[inline]
    fn is_speck(&self, mark: &Mark) -> bool {
        f64::from(mark.radius) * self.page.ratio < SPECK_RADIUS_PX && mark.shape == 0 && mark.wedge == Mark::WHOLE
    }

    fn sets(&self) -> impl Iterator<Item = (usize, &PointSet)> {
        self.placed.sets_in(self.facet)
    }

    fn gather(&self, detail: Detail) -> (Vec<Bubble>, Vec<Speck>) {
        let (area, plan) = (self.area(), &self.placed.plan);
        let (rules, mut bubbles, mut specks) = (&self.placed.rules, Vec::new(), Vec::new());
        let speck_below = blend::speck_below(self.placed, self.page.ratio);
        for (index, set) in self.sets() {
            let Some(merged) = self.placed.merged.get(index) else {
                let (paint, ratio, camera, viewport) =
                    (&plan.paint, self.page.ratio, self.placed.camera, self.viewport());
                let blend = Blend { set, set_index: index, rules, paint, ratio, speck_below, camera, viewport, area };
                let blended = match detail {
                    Detail::Sums => summed_blend::symbols(&blend),
                    _ => blend.symbols(detail),
                };
                (bubbles, specks) = (joined(bubbles, blended.0), joined(specks, blended.1));
                continue;
            };
            let start = bubbles.len();
            let sources = (0..merged.sums.len()).into_par_iter().with_min_len(1 << 12);
            let touching: Vec<usize> = sources.filter(|source| merged.touches(*source, rules, area)).collect();
            let bubble = |source: usize| Bubble::of_symbol(self.placed, index, source);
            bubbles.par_extend(touching.into_par_iter().with_min_len(1 << 12).map(bubble));
            if plan.needs_categories() {
                MergedRows { merged, tree: &set.tree, plan }.categorize(&mut bubbles[start..]);
            }
        }
        bubbles.par_sort_unstable_by(Bubble::drawing_order);
        (bubbles, specks)
    }

    fn merged_rows(&self, set: usize) -> Option<MergedRows<'_>> {
        let merged = self.placed.merged.get(set)?;
        Some(MergedRows { merged, tree: &self.placed.index.sets[set].tree, plan: &self.placed.plan })
    }

    fn name(&self, bubbles: &mut [Bubble], must_agree: bool) {
        if self.placed.plan.columns.label.is_none() && self.placed.plan.columns.cells.is_empty() {
            return;
        }
        let mut by_set: Vec<&mut Bubble> = bubbles.iter_mut().collect();
        // Those of merged symbols may have been named by another rule.
        by_set.iter_mut().filter(|_| !self.placed.merged.is_empty()).for_each(|bubble| bubble.label_row = None);
        by_set.sort_by_key(|bubble| bubble.set);
        for of_set in by_set.chunk_by_mut(|a, b| a.set == b.set) {
            if let Some(rows) = self.merged_rows(of_set[0].set) {
                rows.name(of_set, must_agree);
            }
        }
    }
}

/// The first list is usually empty, and the second is then not copied.
fn joined<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    if first.is_empty() {
        return second;
    }
    first.extend(second);
    first
}
