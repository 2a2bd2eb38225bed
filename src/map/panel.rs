//! The symbols of one panel, as bubbles and as a layer of the scene.

use super::bubble::Bubble;
use super::composer::Composition;
use super::data::Data;
use super::style::Style;
use crate::input::Row;
use crate::merge::Merged;
use crate::points::Tree;
use crate::rect::{Point, Rect};
use crate::scene::legend::Seen;
use crate::scene::{Layer, Mark, SPECK_RADIUS_PX, Speck};
use crate::settings::Overlap;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// With more blended rows than this, those that are specks are never made into bubbles.
const MANY_ROWS: usize = 100_000;
/// Adding up specks costs a pass over the picture, which fewer merged ones than this do not repay.
const MANY_SPECKS: usize = 20_000;

pub struct Panel {
    pub frame: Rect,
    /// In drawing order.
    pub bubbles: Vec<Bubble>,
    pub layer: Layer,
    pub seen: Seen,
}

pub struct PanelMaker<'a> {
    pub data: &'a Data,
    pub style: &'a Style,
    pub composition: &'a Composition,
    pub facet: usize,
    pub slack_px: f64,
}

impl PanelMaker<'_> {
    fn frame(&self) -> Rect {
        self.style.layout.frames[self.facet]
    }

    pub fn px(&self, world: Point) -> Point {
        self.composition.camera.px_from_world(self.frame(), world)
    }

    /// Every symbol that touches the panel, in drawing order and with its name.
    pub fn all_bubbles(&self) -> Vec<Bubble> {
        let (mut bubbles, _) = self.gather(false);
        self.name(&mut bubbles);
        bubbles
    }

    pub fn panel(&self) -> Panel {
        let (mut bubbles, mut specks) = self.gather(true);
        let (frame, scale, settings) = (self.frame(), &self.composition.rules.scale, &self.style.settings);
        let mut marks = Vec::with_capacity(bubbles.len());
        bubbles.iter().for_each(|bubble| bubble.push_marks(self.px(bubble.center), self.style, &mut marks));
        let tiny = marks.iter().rev().take_while(|mark| self.is_speck(mark)).count();
        if settings.overlap == Overlap::Blend || tiny > MANY_SPECKS {
            specks.extend(marks.drain(marks.len() - tiny..).map(|mark| mark.speck()));
        }
        let is_in_frame = |bubble: &&Bubble| frame.distance_to(self.px(bubble.center)) < bubble.radius_px;
        let (floor, mut in_frame) = (scale.floor_value().unwrap_or(0.0), bubbles.iter().filter(is_in_frame));
        let seen = Seen {
            largest: in_frame.clone().next().map_or(0.0, |bubble| bubble.value.abs()),
            has_dust: settings.overlap == Overlap::Blend && specks.len() > MANY_ROWS,
            has_merged: settings.overlap != Overlap::Blend && in_frame.clone().any(|bubble| bubble.count > 1),
            has_enlarged: in_frame.next_back().is_some_and(|bubble| bubble.value.abs() < floor)
                || specks.iter().any(|speck| speck.radius == scale.min_radius as f32),
        };
        let named =
            settings.labels.unwrap_or(0).saturating_mul(if self.slack_px > 0.0 { 4 } else { 1 }).min(bubbles.len());
        self.name(&mut bubbles[..named]);
        Panel {
            frame,
            bubbles,
            layer: Layer { clip: frame.grown(self.slack_px), marks: Arc::new(marks), specks: Arc::new(specks) },
            seen,
        }
    }

    #[inline]
    fn is_speck(&self, mark: &Mark) -> bool {
        f64::from(mark.radius) * self.style.settings.ratio() < SPECK_RADIUS_PX
            && mark.shape == 0
            && mark.wedge == Mark::WHOLE
    }

    fn layers(&self) -> impl Iterator<Item = (usize, &crate::points::Layer)> {
        self.data.gathered.layers.iter().enumerate().filter(|(_, layer)| layer.facet == self.facet)
    }

    fn gather(&self, may_speck: bool) -> (Vec<Bubble>, Vec<Speck>) {
        let area = self.composition.camera.world_under(self.frame(), self.frame().grown(self.slack_px));
        let (rules, mut bubbles, mut specks) = (&self.composition.rules, Vec::new(), Vec::new());
        for (index, layer) in self.layers() {
            let Some(merged) = self.composition.merged.get(index) else {
                self.add_rows(index, area, may_speck, &mut bubbles, &mut specks);
                continue;
            };
            let start = bubbles.len();
            let seen = merged.sums.iter().enumerate().filter(|(_, sum)| rules.touches(sum, area));
            bubbles.extend(seen.map(|(source, sum)| Bubble::of_sum(sum, rules, layer.is_negative, index, source)));
            if self.data.surveyed.binding.categories[1..].iter().any(Option::is_some) {
                self.tally(merged, &layer.tree, &mut bubbles[start..]);
            }
        }
        bubbles.par_sort_unstable_by(Bubble::drawing_order);
        (bubbles, specks)
    }

    fn add_rows(&self, layer: usize, area: Rect, may_speck: bool, bubbles: &mut Vec<Bubble>, specks: &mut Vec<Speck>) {
        let (rules, tree, style) = (&self.composition.rules, &self.data.gathered.layers[layer].tree, self.style);
        let mut leaves: Vec<&[Row]> = Vec::new();
        tree.leaves(|bounds, peak| bounds.gap_to(area) * rules.zoom < rules.extent_px(peak), |rows| leaves.push(rows));
        let is_round = rules.shape_reach == 1.0;
        let count: usize = leaves.iter().map(|rows| rows.len()).sum();
        let may_speck = may_speck && count > MANY_ROWS;
        specks.reserve(if may_speck { count } else { 0 });
        // Below a pixel, no shape can be told from a circle.
        let speck_below = if !may_speck {
            0.0
        } else if is_round {
            SPECK_RADIUS_PX
        } else {
            1.0
        } / style.settings.ratio();
        let sort = |leaves: &[&[Row]]| {
            // Specks of like size are listed together, so that a shader's lanes loop over as many pixels each.
            let (mut bubbles, mut specks): (_, [Vec<Speck>; 5]) = (Vec::new(), Default::default());
            for row in leaves.iter().copied().flatten() {
                let radius = rules.scale.radius(tree.store.extras.magnitude(row) * rules.times);
                if radius == 0.0
                    || !area.contains(row.position)
                        && area.distance_to(row.position) * rules.zoom >= radius * rules.shape_reach
                {
                    continue;
                } else if radius < speck_below {
                    let tone = tree.store.extras.tone.get(row.id as usize).copied().filter(|tone| tone.is_finite());
                    specks[((radius / speck_below * 5.0) as usize).min(4)].push(
                        style
                            .mark(self.px(row.position), radius, style.categories(row.class), tone, row.value < 0.0)
                            .speck(),
                    );
                } else {
                    bubbles.push(Bubble::of_row(row, tree, rules, style, layer));
                }
            }
            (bubbles, specks)
        };
        for batch in leaves.chunks(1 << 13) {
            for (mut own_bubbles, own_specks) in batch.par_chunks(1 << 9).map(sort).collect::<Vec<_>>() {
                bubbles.append(&mut own_bubbles);
                own_specks.iter().for_each(|own| specks.extend_from_slice(own));
            }
        }
    }

    /// Gives each bubble the categories with the most value among its rows, and its pie.
    fn tally(&self, merged: &Merged, tree: &Tree, bubbles: &mut [Bubble]) {
        let mut slots = vec![usize::MAX; merged.sums.len()];
        bubbles.iter().enumerate().for_each(|(slot, bubble)| slots[bubble.source] = slot);
        let mut weights: FxHashMap<(usize, u32), f64> = FxHashMap::default();
        merged.members(
            tree,
            |symbol| slots[symbol] != usize::MAX,
            |symbol, row| *weights.entry((slots[symbol], row.class)).or_default() += row.value.abs(),
        );
        let colored = self.style.coloring.category_count();
        for kind in 0..2 {
            let mut entries: Vec<_> = weights
                .iter()
                .map(|((slot, class), weight)| (*slot, self.style.categories(*class)[kind], *weight))
                .collect();
            entries.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
            for own in entries.chunk_by(|a, b| a.0 == b.0) {
                // Single precision hides the order in which the weights were added.
                let total: f64 = own.iter().map(|entry| entry.2).sum();
                let shares = |most: usize| {
                    own.chunk_by(move |a, b| a.1.min(most) == b.1.min(most))
                        .map(|run| (run[0].1, (run.iter().map(|entry| entry.2).sum::<f64>() / total) as f32))
                };
                let bubble = &mut bubbles[own[0].0];
                bubble.categories[kind] =
                    shares(usize::MAX).min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |leading| leading.0);
                if kind == 0 && self.style.settings.pies {
                    bubble.slices = shares(colored).filter(|slice| slice.1 > 0.0).collect();
                }
            }
        }
    }

    /// Names merged bubbles after their largest rows.
    fn name(&self, bubbles: &mut [Bubble]) {
        for (index, layer) in self.layers().filter(|_| self.data.surveyed.binding.label.is_some()) {
            let Some(merged) = self.composition.merged.get(index) else { continue };
            let own = bubbles.iter_mut().filter(|bubble| bubble.layer == index);
            let mut own: FxHashMap<usize, (&mut Bubble, f64)> =
                own.map(|bubble| (bubble.source, (bubble, -1.0))).collect();
            let (wanted, labels): (rustc_hash::FxHashSet<usize>, _) =
                (own.keys().copied().collect(), &layer.tree.store.extras.labels);
            merged.members(
                &layer.tree,
                |symbol| wanted.contains(&symbol),
                |symbol, row| {
                    let Some((bubble, largest)) = own.get_mut(&symbol) else { return };
                    let comes_first =
                        || bubble.namesake.is_none_or(|id| labels.get(row.id as usize) < labels.get(id as usize));
                    if row.value.abs() > *largest || row.value.abs() == *largest && comes_first() {
                        (bubble.namesake, *largest) = (Some(row.id), row.value.abs());
                    }
                },
            );
        }
    }
}
