//! The symbols of one panel, as bubbles and as a layer of the scene.

use super::blend::{Blend, Detail, MANY_ROWS};
use super::bubble::Bubble;
use super::data::MapData;
use super::style::{CategoryIndices, Style};
use super::symbolizer::Symbolization;
use crate::merge::Merged;
use crate::points::Tree;
use crate::rect::Rect;
use crate::scene::Seen;
use crate::scene::{Layer, Mark, SPECK_RADIUS_PX, Speck};
use crate::settings::Overlap;
use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Adding up specks costs a pass over the picture, which fewer merged ones than this do not repay.
const MANY_SPECKS: usize = 20_000;

pub struct Panel {
    /// In drawing order.
    pub bubbles: Vec<Bubble>,
    pub layer: Layer,
    pub seen: Seen,
}

pub struct PanelMaker<'a> {
    pub data: &'a MapData,
    pub style: &'a Style,
    pub symbolization: &'a Symbolization,
    pub facet: usize,
    pub slack_px: f64,
}

impl PanelMaker<'_> {
    fn frame(&self) -> Rect {
        self.style.layout.frames[self.facet]
    }

    /// The part of the world that its symbols touch.
    fn area(&self) -> Rect {
        self.symbolization.camera.world_under(self.frame(), self.frame().grown(self.slack_px))
    }

    /// About how many rows lie in the panel and its margin.
    pub fn row_count(&self) -> usize {
        let area = self.area();
        self.sets().flat_map(|(_, set)| set.tree.runs(area, |bounds, _| bounds.meets(area))).map(<[_]>::len).sum()
    }

    pub fn px(&self, world: DVec2) -> DVec2 {
        self.symbolization.camera.px_from_world(self.frame(), world)
    }

    /// Every symbol that touches the panel, in drawing order and with its name.
    pub fn all_bubbles(&self) -> Vec<Bubble> {
        let (mut bubbles, _) = self.gather(Detail::Bubbles);
        self.name(&mut bubbles);
        bubbles
    }

    pub fn panel(&self, detail: Detail) -> Panel {
        let (mut bubbles, mut specks) = self.gather(detail);
        let (frame, scale, settings) = (self.frame(), &self.symbolization.rules.scale, &self.style.settings);
        let mut marks = Vec::with_capacity(bubbles.len());
        bubbles.iter().for_each(|bubble| bubble.push_marks(self.px(bubble.center), self.style, &mut marks));
        let tiny = marks.iter().rev().take_while(|mark| self.is_speck(mark)).count();
        if settings.overlap == Overlap::Blend || tiny > MANY_SPECKS {
            specks.extend(marks.drain(marks.len() - tiny..).map(|mark| mark.speck()));
        }
        let layer = Layer { frame, extent: frame.grown(self.slack_px), marks, specks, labels: None };
        let is_in_frame = |bubble: &&Bubble| frame.distance_to(self.px(bubble.center)) < bubble.radius_px;
        let (floor, mut in_frame) = (scale.floor_value().unwrap_or(0.0), bubbles.iter().filter(is_in_frame));
        let seen = Seen {
            largest: in_frame.clone().next().map_or(0.0, |bubble| bubble.value.abs()),
            has_dust: settings.overlap == Overlap::Blend && layer.speck_count() > MANY_ROWS,
            has_merged: settings.overlap != Overlap::Blend && in_frame.clone().any(|bubble| bubble.count > 1),
            has_enlarged: in_frame.next_back().is_some_and(|bubble| bubble.value.abs() < floor)
                || layer.specks.iter().any(|speck| speck.radius == scale.min_radius as f32),
        };
        // Those in the margin get no label, but may be among the largest.
        let in_frame = (1..).zip(&bubbles).filter(|(_, bubble)| is_in_frame(bubble));
        let named = in_frame.take(settings.labels.unwrap_or(0)).last().map_or(0, |(count, _)| count);
        self.name(&mut bubbles[..named]);
        Panel { bubbles, layer, seen }
    }

    #[inline]
    fn is_speck(&self, mark: &Mark) -> bool {
        f64::from(mark.radius) * self.style.settings.ratio() < SPECK_RADIUS_PX
            && mark.shape == 0
            && mark.wedge == Mark::WHOLE
    }

    fn sets(&self) -> impl Iterator<Item = (usize, &crate::points::PointSet)> {
        self.data.points.sets.iter().enumerate().filter(|(_, set)| set.facet == self.facet)
    }

    fn gather(&self, detail: Detail) -> (Vec<Bubble>, Vec<Speck>) {
        let area = self.area();
        let (rules, mut bubbles, mut specks) = (&self.symbolization.rules, Vec::new(), Vec::new());
        for (index, set) in self.sets() {
            let Some(merged) = self.symbolization.merged.get(index) else {
                let (style, camera, frame) = (self.style, self.symbolization.camera, self.frame());
                let own = Blend { tree: &set.tree, set: index, rules, style, camera, frame, area }.symbols(detail);
                (bubbles, specks) = (joined(bubbles, own.0), joined(specks, own.1));
                continue;
            };
            let start = bubbles.len();
            let sources = (0..merged.sums.len()).into_par_iter().with_min_len(1 << 12);
            let seen: Vec<usize> = sources.filter(|source| rules.touches(&merged.sums[*source], area)).collect();
            let bubble = |source: usize| Bubble::of_sum(&merged.sums[source], rules, set.is_negative, index, source);
            bubbles.par_extend(seen.into_par_iter().with_min_len(1 << 12).map(bubble));
            let columns = self.data.binding().categories;
            if columns.color.is_some() || columns.shape.is_some() {
                self.tally(merged, &set.tree, &mut bubbles[start..]);
            }
        }
        bubbles.par_sort_unstable_by(Bubble::drawing_order);
        (bubbles, specks)
    }

    /// Gives each bubble the categories with the most value among its rows, and its pie.
    fn tally(&self, merged: &Merged, tree: &Tree, bubbles: &mut [Bubble]) {
        let mut slots = vec![usize::MAX; merged.sums.len()];
        bubbles.iter().enumerate().for_each(|(slot, bubble)| slots[bubble.source] = slot);
        let mut weights: FxHashMap<(usize, u32), f64> = FxHashMap::default();
        merged.members(
            tree,
            |symbol| slots[symbol] != usize::MAX,
            |symbol, row| *weights.entry((slots[symbol], row.combination)).or_default() += row.value.abs(),
        );
        let colored = self.style.coloring.category_count();
        for own in self.tallies(&weights, |categories| categories.color).chunk_by(|a, b| a.slot == b.slot) {
            let bubble = &mut bubbles[own[0].slot];
            bubble.categories.color = leading_category(own);
            if self.style.settings.pies {
                bubble.slices = shares(own, colored).filter(|(_, share)| *share > 0.0).collect();
            }
        }
        for own in self.tallies(&weights, |categories| categories.shape).chunk_by(|a, b| a.slot == b.slot) {
            bubbles[own[0].slot].categories.shape = leading_category(own);
        }
    }

    /// The weights of each slot and combination, sorted by slot and by one of the categories.
    fn tallies(&self, weights: &FxHashMap<(usize, u32), f64>, pick: fn(CategoryIndices) -> usize) -> Vec<Tally> {
        let mut tallies = Vec::with_capacity(weights.len());
        for (&(slot, combination), &weight) in weights {
            tallies.push(Tally { slot, category: pick(self.style.categories(combination)), weight });
        }
        tallies.sort_unstable_by(|a, b| {
            (a.slot, a.category).cmp(&(b.slot, b.category)).then(a.weight.total_cmp(&b.weight))
        });
        tallies
    }

    /// Names merged bubbles after their largest rows.
    fn name(&self, bubbles: &mut [Bubble]) {
        for (index, set) in self.sets().filter(|_| self.data.binding().label.is_some()) {
            let Some(merged) = self.symbolization.merged.get(index) else { continue };
            let own = bubbles.iter_mut().filter(|bubble| bubble.set == index);
            let mut own: FxHashMap<usize, (&mut Bubble, f64)> =
                own.map(|bubble| (bubble.source, (bubble, -1.0))).collect();
            let (wanted, labels): (rustc_hash::FxHashSet<usize>, _) =
                (own.keys().copied().collect(), &set.tree.store.extras.labels);
            merged.members(
                &set.tree,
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

/// The weight of some of a bubble's rows, which share a category.
struct Tally {
    slot: usize,
    category: usize,
    weight: f64,
}

/// Each category of one bubble and its share. Those from `first_other` on count as one.
fn shares(tallies: &[Tally], first_other: usize) -> impl Iterator<Item = (usize, f32)> {
    let weight = |tallies: &[Tally]| tallies.iter().map(|tally| tally.weight).sum::<f64>();
    let total = weight(tallies);
    let runs = tallies.chunk_by(move |a, b| a.category.min(first_other) == b.category.min(first_other));
    // Single precision hides the order in which the weights were added.
    runs.map(move |run| (run[0].category, (weight(run) / total) as f32))
}

/// The first of those with the greatest share.
fn leading_category(tallies: &[Tally]) -> usize {
    shares(tallies, usize::MAX).min_by(|(_, a), (_, b)| b.total_cmp(a)).map_or(0, |(category, _)| category)
}

/// The first list is usually empty, and the second is then not copied.
fn joined<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    if first.is_empty() {
        return second;
    }
    first.extend(second);
    first
}
