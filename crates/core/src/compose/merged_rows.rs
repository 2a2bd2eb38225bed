//! What merged symbols take from their rows: categories, pies and names.

use super::bubble::Bubble;
use crate::index::Tree;
use crate::merge::Merged;
use crate::plan::{CategoryIndices, LayerPlan};
use crate::rows::Row;
use rustc_hash::FxHashMap;

/// By a bubble's place in its list, and a combination of categories.
type Weights = FxHashMap<(usize, u32), f64>;

/// The symbols of one point set, and its rows.
pub struct MergedRows<'a> {
    pub merged: &'a Merged,
    pub tree: &'a Tree,
    pub plan: &'a LayerPlan,
}

impl MergedRows<'_> {
    /// Visits the rows of some symbols, each with the place of its symbol among those, and whether it is the row
    /// that a max or min stands at.
    fn visit(&self, sources: impl Iterator<Item = usize>, mut visit: impl FnMut(usize, &Row, bool)) {
        let mut slots = vec![usize::MAX; self.merged.sums.len()];
        sources.enumerate().for_each(|(slot, source)| slots[source] = slot);
        let is_extreme = self.plan.aggregate.is_extreme();
        let with_slot = |symbol: usize, row: &Row| {
            visit(slots[symbol], row, is_extreme && self.merged.sums[symbol].stands_at(&self.tree.store.sum_of(row)));
        };
        self.merged.members(self.tree, |symbol| slots[symbol] != usize::MAX, with_slot);
    }

    /// Gives each bubble its pie, and the categories with the most weight or those of its max or min.
    pub fn categorize(&self, bubbles: &mut [Bubble]) {
        let (mut of_all, mut of_extremes) = (Weights::default(), Weights::default());
        self.visit(bubbles.iter().map(|bubble| bubble.source), |slot, row, is_extreme| {
            *of_all.entry((slot, row.combination)).or_default() += self.tree.store.weight(row);
            if is_extreme {
                of_extremes.insert((slot, row.combination), 1.0);
            }
        });
        let deciding = if self.plan.aggregate.is_extreme() { &of_extremes } else { &of_all };
        for tallies in self.tallies(deciding, |categories| categories.color).chunk_by(|a, b| a.slot == b.slot) {
            bubbles[tallies[0].slot].categories.color = leading_category(tallies);
        }
        let shapes = self.plan.columns.shape.as_ref().map(|_| self.tallies(deciding, |categories| categories.shape));
        for tallies in shapes.unwrap_or_default().chunk_by(|a, b| a.slot == b.slot) {
            bubbles[tallies[0].slot].categories.shape = leading_category(tallies);
        }
        if self.plan.paint.has_pies {
            let colored = self.plan.paint.coloring.category_count();
            for tallies in self.tallies(&of_all, |categories| categories.color).chunk_by(|a, b| a.slot == b.slot) {
                bubbles[tallies[0].slot].slices = shares(tallies, colored).filter(|(_, share)| *share > 0.0).collect();
            }
        }
    }

    /// The weights of each slot and combination, sorted by slot and by one of the categories.
    fn tallies(&self, weights: &Weights, pick: fn(CategoryIndices) -> usize) -> Vec<Tally> {
        let mut tallies = Vec::with_capacity(weights.len());
        for (&(slot, combination), &weight) in weights {
            tallies.push(Tally { slot, category: pick(self.plan.paint.categories(combination)), weight });
        }
        tallies.sort_unstable_by(|a, b| {
            (a.slot, a.category).cmp(&(b.slot, b.category)).then(a.weight.total_cmp(&b.weight))
        });
        tallies
    }

    /// Names each bubble after its max or min, or else its largest row. If the name `must_agree`, that is the
    /// largest row of the bubble's own colour and shape.
    pub fn name(&self, bubbles: &mut [&mut Bubble], must_agree: bool) {
        let (labels, mut claims) = (&self.tree.store.extras.labels, vec![None; bubbles.len()]);
        let sources: Vec<usize> = bubbles.iter().map(|bubble| bubble.source).collect();
        self.visit(sources.into_iter(), |slot, row, is_extreme| {
            let (bubble, categories) = (&mut *bubbles[slot], self.plan.paint.categories(row.combination));
            let claim = Some(Claim {
                is_extreme,
                has_color: must_agree && categories.color == bubble.categories.color,
                has_shape: must_agree && categories.shape == bubble.categories.shape,
                magnitude: row.value.abs(),
            });
            let comes_first =
                || bubble.label_row.is_none_or(|id| labels.get(row.id as usize) < labels.get(id as usize));
            if claim > claims[slot] || claim == claims[slot] && comes_first() {
                (bubble.label_row, claims[slot]) = (Some(row.id), claim);
            }
        });
    }
}

/// A row's claim to name its symbol. The fields count in this order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Claim {
    is_extreme: bool,
    has_color: bool,
    has_shape: bool,
    magnitude: f64,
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
