//! A binary tree over rows, with the sum of every branch.
//!
//! Each branch is cut along the coarsest lattice line that crosses it, which puts the rows in Morton order.
//! A lattice cell is then one branch, and its sum is read, not computed.

use super::cells::CellSums;
use super::morton;
use super::square::Square;
use super::sum::Sum;
use crate::input::{Extras, Lines, Place, Row};
use crate::rect::Rect;
use glam::DVec2;
use std::ops::Range;
use std::sync::Arc;

/// Smaller leaves make the merge no quicker, and their branches take as much memory as the columns.
const LEAF_ROWS: usize = 128;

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
            Some(cells) => rows.iter().for_each(|row| sum.add(cells.of(row))),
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

    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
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
    rows: Vec<Row>,
    root: Branch,
    pub store: Arc<Store>,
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
        Self { rows, root, store }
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
                self.rows[branch.rows.clone()]
                    .iter()
                    .filter(|row| area.contains(row.position))
                    .for_each(|row| visit(Node::Row(row)));
                false
            }
        });
    }

    pub fn total(&self, area: Rect) -> Total {
        let (mut sum, mut bounds) = (Sum::default(), Rect::EMPTY);
        self.nodes(area, f64::INFINITY, |node| {
            self.add(&mut sum, &node);
            bounds =
                if let Node::Branch(_, own) = node { bounds.union(own) } else { bounds.including(node.position()) };
        });
        Total { sum, bounds }
    }

    /// The rows of every leaf that is reached through branches whose bounds and peak pass the test.
    pub fn leaves<'a>(&'a self, mut test: impl FnMut(Rect, f64) -> bool, mut visit: impl FnMut(&'a [Row])) {
        self.root.descend(&mut |branch| {
            let passes = test(branch.bounds, branch.sum.peak);
            if passes && branch.halves.is_none() {
                visit(&self.rows[branch.rows.clone()]);
            }
            passes
        });
    }

    /// The same rows as `leaves`, but with all that lie within the area, and in as few runs as they make.
    pub fn runs(&self, area: Rect, test: impl Fn(Rect, f64) -> bool) -> Vec<&[Row]> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        self.root.descend(&mut |branch| {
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
        runs.into_iter().map(|run| &self.rows[run]).collect()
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
        let halves: Box<[Self; 2]> =
            Box::new(if count > 1 << 14 { rayon::join(low, high) } else { (low(), high()) }.into());
        let mut sum = halves[0].sum;
        sum.add(&halves[1].sum);
        Self { bounds: halves[0].bounds.union(halves[1].bounds), rows: start..start + count, halves: Some(halves), sum }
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
