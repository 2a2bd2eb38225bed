//! A binary tree over rows, with the sum of every branch.
//!
//! Each branch is cut along the coarsest lattice line that crosses it, which puts the rows in Morton order.
//! A lattice cell is then one branch, whose sum is read and not computed, or a run of one leaf's rows.
//!
//! A selection of the rows, and the same rows with other columns, are trees that share the packed blocks.

use super::block::{FullBlock, Unsorted};
use super::branch::{Branch, LEAF_ROWS, Span};
use super::leaf_sum::LeafSum;
use super::sorted_rows::{Batch, Fields, RowReader, SortedRows};
use super::sorter;
use super::square::Square;
use super::store::Store;
use super::sum::Sum;
use super::tallies::{Counter, Tallies};
use crate::geo::Projector;
use crate::rect::Rect;
use crate::rows::Row;
use crate::select::{Mask, Window};
use glam::DVec2;
use std::sync::Arc;

/// A branch of more rows is worth another core.
const PARALLEL_ROWS: u32 = 1 << 14;
/// A list of rows is handed to the sorter in pieces of this many.
pub(super) const PIECE_ROWS: usize = 1 << 13;

#[derive(Debug)]
pub struct Tree {
    rows: SortedRows,
    root: Arc<Branch>,
    tallies: Tallies,
    pub store: Arc<Store>,
}

/// Of the rows within some area.
pub struct Total {
    pub sum: Sum,
    pub bounds: Rect,
}

/// A whole branch, or some rows of a leaf.
pub enum Node<'a> {
    Branch(&'a Branch),
    /// They may lack their ids and combinations.
    Rows(Batch<'a>),
}

impl Node<'_> {
    /// A position within the node.
    #[inline]
    pub fn position(&self) -> DVec2 {
        match self {
            Self::Branch(branch) => branch.bounds.min,
            Self::Rows(batch) => batch.rows[0].position,
        }
    }

    #[inline]
    pub fn span(&self) -> Span {
        match self {
            Self::Branch(branch) => branch.span.clone(),
            Self::Rows(batch) => batch.span(),
        }
    }
}

impl Tree {
    /// Of at least one row, in the world.
    pub fn new(rows: Vec<Row>, store: Arc<Store>) -> Self {
        Self::sorted(rows.chunks(PIECE_ROWS).collect(), None, store).expect("there is a row")
    }

    /// `None` if there are no rows. With a projector, they have their positions as they were read, and it has a place
    /// for each.
    pub(super) fn sorted(pieces: Vec<impl Unsorted>, projector: Option<&Projector>, store: Arc<Store>) -> Option<Self> {
        let (mut blocks, mut combinations) = (Vec::new(), Vec::new());
        let root = sorter::sort(pieces, projector, &store, |FullBlock(block, of_block)| {
            blocks.push(block);
            combinations.push(of_block);
        })?;
        let (blocks, combinations) = (Arc::new(blocks), Arc::new(combinations));
        let rows =
            SortedRows { blocks, combinations, steps: Arc::default(), projector: projector.cloned(), mask: None };
        Some(Self::of_parts(rows, Arc::new(root), store))
    }

    fn of_parts(rows: SortedRows, root: Arc<Branch>, store: Arc<Store>) -> Self {
        Self { tallies: Tallies::new(&rows, &store, root.len as usize), rows, root, store }
    }

    /// Gives the rows their steps of time, by their ids, unless they have them.
    pub fn set_steps(&mut self, steps: &[u16]) {
        if self.rows.steps.is_empty() {
            self.rows.steps = self.rows.column(&|id| steps[id as usize].into());
        }
    }

    /// The tree of the rows whose steps are in the window and whose ids are selected, if there are any.
    pub fn selected(&self, window: Option<Window>, ids: Option<&Mask>) -> Option<Self> {
        let rows = self.rows.selected(window, ids);
        let root = Summer { rows: &rows, store: &self.store }.root(&self.root)?;
        Some(Self::of_parts(rows, Arc::new(root), self.store.clone()))
    }

    /// The same rows in the same order, with other categories, colour values or labels.
    pub fn with_columns(&self, store: Arc<Store>, combination_of: &(impl Fn(u32) -> u32 + Sync)) -> Self {
        let rows = SortedRows { combinations: self.rows.column(combination_of), ..self.rows.clone() };
        let has_same_sums = [&store, &self.store].iter().all(|store| store.extras.color_value.is_empty());
        let summed = (!has_same_sums).then(|| Summer { rows: &rows, store: &store }.root(&self.root)).flatten();
        Self::of_parts(rows, summed.map_or_else(|| self.root.clone(), Arc::new), store)
    }

    pub fn root(&self) -> &Branch {
        &self.root
    }

    pub fn len(&self) -> usize {
        self.root.len as usize
    }

    pub fn bounds(&self) -> Rect {
        self.root.bounds
    }

    pub fn sum(&self) -> Sum {
        self.root.sum.get()
    }

    /// Whether both read the same packed rows.
    pub fn shares_rows_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rows.blocks, &other.rows.blocks)
    }

    pub fn reader(&self, fields: Fields) -> RowReader<'_> {
        self.rows.reader(fields)
    }

    pub fn tallies(&self) -> &Tallies {
        &self.tallies
    }

    pub fn counter(&self) -> Counter<'_> {
        self.tallies.counter(&self.rows, &self.store)
    }

    pub fn ids(&self, spans: &[Span]) -> Vec<u32> {
        let (mut ids, mut reader) = (Vec::new(), self.reader(Fields { id: true, ..Fields::NONE }));
        spans.iter().for_each(|span| reader.read(span, |batch| ids.extend(batch.rows.iter().map(|row| row.id))));
        ids
    }

    pub(super) fn first_row(&self) -> Row {
        let (mut leaf, mut first) = (&*self.root, None);
        while let Some(halves) = &leaf.halves {
            leaf = &halves[0];
        }
        self.reader(Fields::ALL).read(&leaf.span, |batch| first = first.or(Some(batch.rows[0])));
        first.expect("no leaf is empty")
    }

    #[inline(always)]
    pub fn add(&self, sum: &mut Sum, node: &Node) {
        match node {
            Node::Branch(branch) => sum.add(&branch.sum.get()),
            Node::Rows(batch) => self.store.add(sum, batch.rows),
        }
    }

    /// Everything within the area, in order, in nodes that each lie in one lattice cell of that side.
    pub fn nodes(&self, area: Rect, cell_side: f64, mut visit: impl FnMut(Node)) {
        let is_whole = |bounds: Rect| Square::holds_all(bounds, cell_side) && area.covers(bounds);
        let mut reader = self.reader(summed_fields(&self.store));
        self.root.descend(&mut |branch| {
            if !branch.bounds.meets(area) {
                return false;
            } else if is_whole(branch.bounds) {
                visit(Node::Branch(branch));
                return false;
            } else if branch.is_leaf() {
                reader.read(&branch.span, |batch| runs(batch, area, cell_side, |run| visit(Node::Rows(run))));
            }
            true
        });
    }

    pub fn total(&self, area: Rect) -> Total {
        let (mut sum, mut bounds) = (Sum::default(), Rect::EMPTY);
        self.nodes(area, f64::INFINITY, |node| {
            self.add(&mut sum, &node);
            bounds = bounds.union(match node {
                Node::Branch(branch) => branch.bounds,
                Node::Rows(batch) => Rect::bounding(batch.rows.iter().map(|row| row.position)),
            });
        });
        Total { sum, bounds }
    }

    /// The rows of every leaf that is reached through branches whose bounds and peak pass the test.
    pub fn leaves(&self, mut test: impl FnMut(Rect, f64) -> bool, mut visit: impl FnMut(&[Row])) {
        let mut reader = self.reader(Fields::ALL);
        self.root.descend(&mut |branch| {
            let passes = test(branch.bounds, branch.sum.peak);
            if passes && branch.is_leaf() {
                reader.read(&branch.span, |batch| visit(batch.rows));
            }
            passes
        });
    }

    /// The same rows as `leaves`, and all that lie within the area, in branches that are each a task for one core.
    pub fn pieces(&self, area: Rect, test: impl Fn(Rect, f64) -> bool) -> Vec<&Branch> {
        let mut pieces = Vec::new();
        self.root.descend(&mut |branch| {
            let is_within = area.covers(branch.bounds);
            if !is_within && !test(branch.bounds, branch.sum.peak) {
                return false;
            }
            let is_piece = branch.is_leaf() || is_within && branch.len <= PARALLEL_ROWS;
            pieces.extend(is_piece.then_some(branch));
            !is_piece
        });
        pieces
    }

    pub fn rows_within(&self, area: Rect, mut visit: impl FnMut(&Row)) {
        self.leaves(
            |bounds, _| bounds.meets(area),
            |rows| rows.iter().filter(|row| area.contains(row.position)).for_each(&mut visit),
        );
    }
}

/// Cuts the rows that lie within the area into runs, each in one lattice cell of that side.
#[inline(always)]
pub fn runs(mut batch: Batch, area: Rect, cell_side: f64, mut visit: impl FnMut(Batch)) {
    while let Some((first, rest)) = batch.rows.split_first() {
        if !area.contains(first.position) {
            batch.take(1);
            continue;
        }
        let ground = match cell_side.is_finite() {
            true => Square::holding(first.position, cell_side).rect().intersection(area),
            false => area,
        };
        visit(batch.take(1 + rest.iter().take_while(|row| ground.contains(row.position)).count()));
    }
}

fn summed_fields(store: &Store) -> Fields {
    Fields { position: true, value: true, id: !store.is_plain(), combination: false }
}

/// Makes branches in the shape of another tree's, for a selection of its rows or for other columns.
struct Summer<'a> {
    rows: &'a SortedRows,
    store: &'a Store,
}

impl Summer<'_> {
    fn root(&self, model: &Branch) -> Option<Branch> {
        self.branch(model, self.count(model), &mut self.reader())
    }

    fn reader(&self) -> RowReader<'_> {
        self.rows.reader(summed_fields(self.store))
    }

    fn count(&self, model: &Branch) -> u32 {
        let span = model.span.start as usize..model.span.end as usize;
        self.rows.mask.as_ref().map_or(model.len, |mask| mask.count(span) as u32)
    }

    /// `count` of the model's rows are selected.
    fn branch(&self, model: &Branch, count: u32, reader: &mut RowReader) -> Option<Branch> {
        if count == 0 {
            return None;
        }
        let Some([low, high]) = model.halves.as_deref().filter(|_| count as usize > LEAF_ROWS) else {
            let mut leaf = LeafSum::new(self.store);
            reader.read(&model.span, |batch| leaf.add(batch.rows.iter().copied()));
            return Some(leaf.finish(model.span.clone()));
        };
        low.prefetch_halves();
        high.prefetch_halves();
        let (below, above) =
            (self.count(low), |reader: &mut RowReader, below| self.branch(high, count - below, reader));
        let halves = match count > PARALLEL_ROWS {
            true => rayon::join(|| self.branch(low, below, reader), || above(&mut self.reader(), below)),
            false => (self.branch(low, below, reader), above(reader, below)),
        };
        match halves {
            (Some(low), Some(high)) => Some(Branch::joined([low, high])),
            (low, high) => low.or(high),
        }
    }
}
