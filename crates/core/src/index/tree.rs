//! A binary tree over rows, with the sum of every branch.
//!
//! Each branch is cut along the coarsest lattice line that crosses it, which puts the rows in Morton order.
//! A lattice cell is then one branch, and its sum is read, not computed.
//!
//! A selection of the rows is a tree of its own branches over the same list, with a mask.

use super::cells::CellSums;
use super::morton;
use super::square::Square;
use super::sum::Sum;
use crate::rect::Rect;
use crate::rows::{Extras, Lines, Place, Row};
use crate::select::Mask;
use glam::DVec2;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Smaller leaves make the merge no quicker, and their branches take as much memory as the columns.
const LEAF_ROWS: usize = 128;
/// A branch of more rows is worth another core.
const PARALLEL_ROWS: usize = 1 << 14;

/// What the rows' ids lead to.
#[derive(Debug, Default)]
pub struct Store {
    pub extras: Extras,
    /// Where each row stands for a cell.
    pub cells: Option<CellSums>,
    pub origins: Vec<Origin>,
}

/// Where a chunk of rows was read.
#[derive(Debug)]
pub struct Origin {
    pub first_id: u32,
    pub part: usize,
    pub lines: Lines,
}

impl Store {
    #[inline(always)]
    fn add(&self, sum: &mut Sum, rows: &[Row]) {
        match &self.cells {
            Some(cells) => rows.iter().filter_map(|row| cells.of(row)).for_each(|cell| sum.add(cell)),
            None => sum.add_rows(rows, &self.extras),
        }
    }

    pub fn sum_of(&self, row: &Row) -> Sum {
        let mut sum = Sum::default();
        self.add(&mut sum, std::slice::from_ref(row));
        sum
    }

    pub fn weight(&self, row: &Row) -> f64 {
        if self.cells.is_some() { row.value.abs() } else { self.extras.weight(row) }
    }

    pub fn place(&self, id: u32) -> Place {
        let origin = &self.origins[self.origins.partition_point(|origin| origin.first_id <= id) - 1];
        Place { part: origin.part, line: origin.lines.get((id - origin.first_id) as usize) }
    }
}

/// In this order, what a descent reads lies in one cache line.
#[derive(Debug)]
#[repr(C)]
struct Branch {
    bounds: Rect,
    rows: Range<usize>,
    halves: Option<Box<[Branch; 2]>>,
    sum: Sum,
}

#[derive(Debug)]
pub struct Tree {
    rows: Arc<Vec<Row>>,
    root: Branch,
    pub store: Arc<Store>,
    /// The rows that it has, unless it has all.
    mask: Option<Mask>,
    /// The rows' ids, which are quicker to go through than the rows.
    ids: OnceLock<Vec<u32>>,
    /// A copy of the masked rows, made if they are wanted side by side.
    copy: OnceLock<Box<Tree>>,
}

/// Of the rows within some area.
pub struct Total {
    pub sum: Sum,
    pub bounds: Rect,
}

/// A whole branch, or one row.
pub enum Node<'a> {
    Branch(&'a Sum, Rect),
    Row(&'a Row),
}

impl Node<'_> {
    /// A position within the node.
    #[inline]
    pub fn position(&self) -> DVec2 {
        match self {
            Self::Branch(_, bounds) => bounds.min,
            Self::Row(row) => row.position,
        }
    }
}

impl Tree {
    pub fn new(mut rows: Vec<Row>, store: Arc<Store>) -> Self {
        let root = Branch::new(&mut rows, 0, &store);
        Self { rows: Arc::new(rows), root, store, mask: None, ids: OnceLock::new(), copy: OnceLock::new() }
    }

    /// The tree of the rows whose ids are selected, if there are any.
    pub fn selected(&self, ids: &Mask) -> Option<Self> {
        let row_ids = self.ids.get_or_init(|| self.rows.par_iter().map(|row| row.id).collect());
        let mask = self.mask.iter().cloned().fold(Mask::of(row_ids, |id| ids.has(*id as usize)), Mask::and);
        let root = self.root.selected(self, &mask, mask.count(0..self.rows.len()))?;
        let (rows, store) = (self.rows.clone(), self.store.clone());
        Some(Self { rows, root, store, mask: Some(mask), ids: OnceLock::new(), copy: OnceLock::new() })
    }

    /// With no mask.
    fn dense(&self) -> &Self {
        let Some(mask) = &self.mask else { return self };
        self.copy.get().map(Box::as_ref).unwrap_or_else(|| {
            // Outside the lock: a thread that waits for the pool meanwhile may be handed another caller of this.
            let mut rows = Vec::new();
            mask.for_each(0..self.rows.len(), |index| rows.push(self.rows[index]));
            let copy = Box::new(Self::new(rows, self.store.clone()));
            self.copy.get_or_init(|| copy)
        })
    }

    pub fn rows(&self) -> &[Row] {
        &self.dense().rows
    }

    #[inline(always)]
    fn rows_of<'a>(&'a self, leaf: &Branch, mut visit: impl FnMut(&'a [Row])) {
        match &self.mask {
            None => visit(&self.rows[leaf.rows.clone()]),
            Some(mask) => mask.for_each(leaf.rows.clone(), |index| visit(std::slice::from_ref(&self.rows[index]))),
        }
    }

    pub fn bounds(&self) -> Rect {
        self.root.bounds
    }

    pub fn sum(&self) -> &Sum {
        &self.root.sum
    }

    #[inline(always)]
    pub fn add(&self, sum: &mut Sum, node: &Node) {
        match node {
            Node::Branch(branch, _) => sum.add(branch),
            Node::Row(row) => self.store.add(sum, std::slice::from_ref(row)),
        }
    }

    /// Everything within the area, in nodes that each lie in one lattice cell of that side.
    pub fn nodes<'a>(&'a self, area: Rect, cell_side: f64, mut visit: impl FnMut(Node<'a>)) {
        let is_in_one_cell = |bounds: Rect| {
            bounds.width() < cell_side
                && Square::holding(bounds.min, cell_side) == Square::holding(bounds.max, cell_side)
        };
        let is_whole = |bounds: Rect| (cell_side.is_infinite() || is_in_one_cell(bounds)) && area.covers(bounds);
        self.root.descend(&mut |branch| match &branch.halves {
            _ if !branch.bounds.meets(area) => false,
            _ if is_whole(branch.bounds) => {
                visit(Node::Branch(&branch.sum, branch.bounds));
                false
            }
            Some(_) => true,
            None => {
                self.rows_of(branch, |rows| {
                    rows.iter().filter(|row| area.contains(row.position)).for_each(|row| visit(Node::Row(row)));
                });
                false
            }
        });
    }

    pub fn total(&self, area: Rect) -> Total {
        let (mut sum, mut bounds) = (Sum::default(), Rect::EMPTY);
        self.nodes(area, f64::INFINITY, |node| {
            self.add(&mut sum, &node);
            bounds = if let Node::Branch(_, branch) = node {
                bounds.union(branch)
            } else {
                bounds.including(node.position())
            };
        });
        Total { sum, bounds }
    }

    /// The rows of every leaf that is reached through branches whose bounds and peak pass the test.
    pub fn leaves<'a>(&'a self, mut test: impl FnMut(Rect, f64) -> bool, mut visit: impl FnMut(&'a [Row])) {
        self.root.descend(&mut |branch| {
            let passes = test(branch.bounds, branch.sum.peak);
            if passes && branch.halves.is_none() {
                self.rows_of(branch, &mut visit);
            }
            passes
        });
    }

    /// The same rows as `leaves`, but with all that lie within the area, and in as few runs as they make.
    pub fn runs(&self, area: Rect, test: impl Fn(Rect, f64) -> bool) -> Vec<&[Row]> {
        let (tree, mut runs): (_, Vec<Range<usize>>) = (self.dense(), Vec::new());
        tree.root.descend(&mut |branch| {
            let is_within = area.covers(branch.bounds);
            if !is_within && !test(branch.bounds, branch.sum.peak) {
                return false;
            } else if !is_within && branch.halves.is_some() {
                return true;
            }
            match runs.last_mut().filter(|run| run.end == branch.rows.start) {
                Some(run) => run.end = branch.rows.end,
                None => runs.push(branch.rows.clone()),
            }
            false
        });
        runs.into_iter().map(|run| &tree.rows[run]).collect()
    }

    pub fn rows_within<'a>(&'a self, area: Rect, mut visit: impl FnMut(&'a Row)) {
        self.leaves(
            |bounds, _| bounds.meets(area),
            |rows| rows.iter().filter(|row| area.contains(row.position)).for_each(&mut visit),
        );
    }
}

impl Branch {
    fn new(rows: &mut [Row], start: usize, store: &Store) -> Self {
        let bounds = Rect::bounding(rows.iter().map(|row| row.position));
        if let Some(starts) = (rows.len() > LEAF_ROWS).then(|| morton::group(rows, bounds)).flatten() {
            return Self::of_groups(rows, start, &starts, store);
        }
        let mut sum = Sum::default();
        store.add(&mut sum, rows);
        Self { bounds, rows: start..start + rows.len(), halves: None, sum }
    }

    /// `edges` are where the rows' groups start and end, counted from any row. Halving them halves a square.
    fn of_groups(rows: &mut [Row], start: usize, edges: &[usize], store: &Store) -> Self {
        if edges.len() == 2 || rows.len() <= LEAF_ROWS {
            return Self::new(rows, start, store);
        }
        let (middle, count) = (edges.len() / 2, rows.len());
        let (low_edges, high_edges, below) = (&edges[..=middle], &edges[middle..], edges[middle] - edges[0]);
        if below == 0 || below == count {
            return Self::of_groups(rows, start, if below == 0 { high_edges } else { low_edges }, store);
        }
        let (low, high) = rows.split_at_mut(below);
        let mut low = || Self::of_groups(low, start, low_edges, store);
        let mut high = || Self::of_groups(high, start + below, high_edges, store);
        Self::joined(if count > PARALLEL_ROWS { rayon::join(low, high) } else { (low(), high()) }.into())
    }

    fn joined(halves: [Self; 2]) -> Self {
        let ([low, high], mut sum) = (&halves, halves[0].sum);
        sum.add(&high.sum);
        Self {
            bounds: low.bounds.union(high.bounds),
            rows: low.rows.start..high.rows.end,
            sum,
            halves: Some(Box::new(halves)),
        }
    }

    /// Of the rows within the mask, which are `count`.
    fn selected(&self, tree: &Tree, mask: &Mask, count: usize) -> Option<Self> {
        if count == 0 {
            return None;
        }
        let Some([low, high]) = self.halves.as_deref().filter(|_| count > LEAF_ROWS) else {
            let (mut sum, mut bounds) = (Sum::default(), Rect::EMPTY);
            mask.for_each(self.rows.clone(), |index| {
                bounds = bounds.including(tree.rows[index].position);
                tree.store.add(&mut sum, std::slice::from_ref(&tree.rows[index]));
            });
            return Some(Self { bounds, rows: self.rows.clone(), halves: None, sum });
        };
        let below = mask.count(low.rows.clone());
        let (low, high) = (|| low.selected(tree, mask, below), || high.selected(tree, mask, count - below));
        match if count > PARALLEL_ROWS { rayon::join(low, high) } else { (low(), high()) } {
            (Some(low), Some(high)) => Some(Self::joined([low, high])),
            (low, high) => low.or(high),
        }
    }

    fn descend<'a>(&'a self, enter: &mut impl FnMut(&'a Self) -> bool) {
        if enter(self)
            && let Some(halves) = &self.halves
        {
            halves[0].descend(enter);
            halves[1].descend(enter);
        }
    }
}
