//! What merged symbols take from their rows: categories, pies and names.

use super::bubble::Bubble;
use crate::index::{Counter, Fields, RowReader, Span, Sum, Tree};
use crate::merge::Merged;
use crate::plan::{CategoryIndices, LayerPlan};
use crate::rect::Rect;
use crate::rows::Row;
use rayon::prelude::*;
use std::cmp::Ordering;

const BUBBLES_PER_TASK: usize = 1 << 9;
/// In a symbol of more rows, the one that a max or min stands at is sooner found by its position.
const FEW_ROWS: u64 = 128;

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
        let paint = &self.plan.paint;
        if let Some(combination) = self.tree.tallies().only {
            let tally = self.tally(combination, 1.0);
            for bubble in bubbles {
                self.paint(bubble, &mut [tally]);
                if paint.has_pies && self.merged.sums[bubble.source].weight() > 0.0 {
                    bubble.slices = [(tally.categories.color, 1.0)].into();
                }
            }
            return;
        }
        let spans = self.merged.spans();
        let room = || (self.tree.counter(), self.tree.reader(Fields::ALL), Vec::new());
        bubbles.par_iter_mut().with_min_len(BUBBLES_PER_TASK).for_each_init(
            room,
            |(counter, reader, tallies), bubble| {
                let (spans, is_extreme) = (spans.of(bubble.source), self.plan.aggregate.is_extreme());
                if !is_extreme || paint.has_pies {
                    self.tally_all(spans, counter, tallies);
                }
                if paint.has_pies {
                    sort(tallies, |categories| categories.color);
                    let slices = shares(tallies, |categories| categories.color, paint.coloring.category_count());
                    bubble.slices = slices.filter(|(_, share)| *share > 0.0).collect();
                }
                if is_extreme {
                    self.tally_extremes(&self.merged.sums[bubble.source], spans, reader, tallies);
                }
                self.paint(bubble, tallies);
            },
        );
    }

    fn tally(&self, combination: u32, weight: f64) -> Tally {
        Tally { combination, categories: self.plan.paint.categories(combination), weight }
    }

    fn tally_all(&self, spans: &[Span], counter: &mut Counter, tallies: &mut Vec<Tally>) {
        tallies.clear();
        spans.iter().for_each(|span| counter.add(span));
        counter.take(|combination, tally| tallies.push(self.tally(combination, tally.weight)));
    }

    /// One for each combination that the rows have which a max or min stands at.
    fn tally_extremes(&self, sum: &Sum, spans: &[Span], reader: &mut RowReader, tallies: &mut Vec<Tally>) {
        tallies.clear();
        let mut offer = |row: &Row| {
            let is_new = || tallies.iter().all(|tally| tally.combination != row.combination);
            if sum.stands_at(&self.tree.store.sum_of(row)) && is_new() {
                tallies.push(self.tally(row.combination, 1.0));
            }
        };
        // Rows that stand for cells do not lie where their extremes do.
        if sum.count > FEW_ROWS && self.tree.store.cells.is_none() {
            return self.tree.rows_within(Rect::around(sum.center(), 0.0), offer);
        }
        spans.iter().for_each(|span| reader.read(span, |batch| batch.rows.iter().for_each(&mut offer)));
    }

    fn paint(&self, bubble: &mut Bubble, tallies: &mut [Tally]) {
        if self.plan.paint.has_highlight() {
            let pick = |categories: CategoryIndices| usize::from(categories.is_pale);
            sort(tallies, pick);
            let strong = shares(tallies, pick, usize::MAX).find(|(is_pale, _)| *is_pale == 0);
            bubble.categories.is_pale = tallies.iter().any(|tally| tally.categories.is_pale);
            bubble.core_share = strong.filter(|_| bubble.categories.is_pale).map_or(0.0, |(_, share)| share);
            let strong_count = tallies.partition_point(|tally| !tally.categories.is_pale);
            bubble.core_color = leading_category(&mut tallies[..strong_count], |categories| categories.color) as u32;
        }
        bubble.categories.color = leading_category(tallies, |categories| categories.color);
        if self.plan.columns.shape.is_some() {
            bubble.categories.shape = leading_category(tallies, |categories| categories.shape);
        }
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
            let order = bubble.label_row.map(|id| labels.get(row.id as usize).cmp(labels.get(id as usize)));
            bubble.has_other_labels |= order.is_some_and(Ordering::is_ne);
            if claim > claims[slot] || claim == claims[slot] && order.is_none_or(Ordering::is_lt) {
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

/// The weight of those of a bubble's rows that have one combination.
#[derive(Clone, Copy)]
struct Tally {
    combination: u32,
    categories: CategoryIndices,
    weight: f64,
}

/// By one of the categories, and so that the order of the rows does not show.
fn sort(tallies: &mut [Tally], pick: impl Fn(CategoryIndices) -> usize) {
    tallies.sort_unstable_by(|a, b| pick(a.categories).cmp(&pick(b.categories)).then(a.weight.total_cmp(&b.weight)));
}

/// Each category of one bubble's sorted tallies, and its share. Those from `first_other` on count as one.
fn shares(
    tallies: &[Tally],
    pick: impl Fn(CategoryIndices) -> usize + Copy,
    first_other: usize,
) -> impl Iterator<Item = (usize, f32)> {
    let weight = |tallies: &[Tally]| tallies.iter().map(|tally| tally.weight).sum::<f64>();
    let (total, slice) = (weight(tallies), move |tally: &Tally| pick(tally.categories).min(first_other));
    let runs = tallies.chunk_by(move |a, b| slice(a) == slice(b));
    // Single precision hides the order in which the weights were added.
    runs.map(move |run| (pick(run[0].categories), (weight(run) / total) as f32))
}

/// The first of those with the greatest share.
fn leading_category(tallies: &mut [Tally], pick: impl Fn(CategoryIndices) -> usize + Copy) -> usize {
    sort(tallies, pick);
    shares(tallies, pick, usize::MAX).min_by(|(_, a), (_, b)| b.total_cmp(a)).map_or(0, |(category, _)| category)
}
