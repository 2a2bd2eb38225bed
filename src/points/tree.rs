//! A binary tree over rows, with the sum of every branch.
//!
//! Each branch is cut along the coarsest lattice line that crosses it, which puts the rows in Morton order
//! without keys, at any depth of zoom. A lattice cell is then one branch, and its sum is read, not computed.

use super::square::{floor, power_of_two_below};
use super::sum::Sum;
use crate::input::{Extras, Lines, Place, Row};
use crate::rect::{Point, Rect};
use std::ops::Range;
use std::sync::Arc;

const LEAF_ROWS: usize = 48;

/// What the rows' ids lead to.
#[derive(Debug, Default)]
pub struct Store {
    pub extras: Extras,
    /// If not empty, each row stands for a cell, and these are their sums.
    pub cells: Vec<Sum>,
    /// The first id, the part and the lines of each chunk that was read.
    pub origins: Vec<(u32, usize, Lines)>,
}

impl Store {
    #[inline]
    pub fn add(&self, sum: &mut Sum, row: &Row) {
        match self.cells.get(row.id as usize) {
            Some(cell) => sum.add(cell),
            None => sum.add_row(row, &self.extras),
        }
    }

    pub fn sum_of(&self, row: &Row) -> Sum {
        let mut sum = Sum::default();
        self.add(&mut sum, row);
        sum
    }

    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    pub fn place(&self, id: u32) -> Place {
        let (first, part, lines) = &self.origins[self.origins.partition_point(|origin| origin.0 <= id) - 1];
        Place { part: *part, line: lines.get((id - first) as usize) }
    }
}

#[derive(Debug)]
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

/// A whole branch, or one row.
pub enum Part<'a> {
    Branch(&'a Sum, Rect),
    Row(&'a Row),
}

impl Part<'_> {
    /// A position within the part.
    #[inline]
    pub fn position(&self) -> Point {
        match self {
            Self::Branch(_, bounds) => bounds.min,
            Self::Row(row) => row.position,
        }
    }
}

impl Tree {
    pub fn new(mut rows: Vec<Row>, store: Arc<Store>) -> Self {
        let root = Branch::new(&mut rows, 0, None, &store);
        Self { rows, root, store }
    }

    pub fn bounds(&self) -> Rect {
        self.root.bounds
    }

    pub fn sum(&self) -> &Sum {
        &self.root.sum
    }

    #[inline]
    pub fn add(&self, sum: &mut Sum, part: &Part) {
        match part {
            Part::Branch(branch, _) => sum.add(branch),
            Part::Row(row) => self.store.add(sum, row),
        }
    }

    /// Everything within the area, in parts that each lie in one lattice cell of that side.
    pub fn parts<'a>(&'a self, area: Rect, cell_side: f64, mut visit: impl FnMut(Part<'a>)) {
        let scale = 1.0 / cell_side;
        let is_whole = |bounds: Rect| {
            let in_one_cell = |i: usize| floor(bounds.min[i] * scale) == floor(bounds.max[i] * scale);
            (cell_side.is_infinite() || bounds.width() < cell_side && in_one_cell(0) && in_one_cell(1))
                && area.covers(bounds)
        };
        self.root.descend(&mut |branch| match &branch.halves {
            _ if !branch.bounds.meets(area) => false,
            _ if is_whole(branch.bounds) => {
                visit(Part::Branch(&branch.sum, branch.bounds));
                false
            }
            Some(_) => true,
            None => {
                self.rows[branch.rows.clone()]
                    .iter()
                    .filter(|row| area.contains(row.position))
                    .for_each(|row| visit(Part::Row(row)));
                false
            }
        });
    }

    /// The sum and the bounds of what lies within the area.
    pub fn total(&self, area: Rect) -> (Sum, Rect) {
        let (mut sum, mut bounds) = (Sum::default(), Rect::EMPTY);
        self.parts(area, f64::INFINITY, |part| {
            self.add(&mut sum, &part);
            bounds =
                if let Part::Branch(_, own) = part { bounds.union(own) } else { bounds.including(part.position()) };
        });
        (sum, bounds)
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

    pub fn rows_within<'a>(&'a self, area: Rect, mut visit: impl FnMut(&'a Row)) {
        self.leaves(
            |bounds, _| bounds.meets(area),
            |rows| rows.iter().filter(|row| area.contains(row.position)).for_each(&mut visit),
        );
    }
}

impl Branch {
    /// `within` holds the rows, if loosely: measuring them anew for every cut would take a pass of its own.
    fn new(rows: &mut [Row], start: usize, within: Option<Rect>, store: &Store) -> Self {
        let span = start..start + rows.len();
        let bounds = within
            .filter(|_| rows.len() > LEAF_ROWS)
            .unwrap_or_else(|| Rect::bounding(rows.iter().map(|row| row.position)));
        let cuts = (0..2)
            .filter(|_| rows.len() > LEAF_ROWS)
            .filter_map(|axis| Some((coarsest_cut(bounds.min[axis], bounds.max[axis])?, axis)));
        let Some(((_, cut), axis)) = cuts.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) else {
            let mut sum = Sum::default();
            rows.iter().for_each(|row| store.add(&mut sum, row));
            return Self { bounds, rows: span, halves: None, sum };
        };
        let below = partition(rows, |row| row.position[axis] < cut);
        if below == 0 || below == rows.len() {
            return Self::new(rows, start, None, store);
        }
        let (mut low_bounds, mut high_bounds, is_large) = (bounds, bounds, rows.len() > 1 << 14);
        (low_bounds.max[axis], high_bounds.min[axis]) = (cut.next_down(), cut);
        let (low, high) = rows.split_at_mut(below);
        let mut low = || Self::new(low, start, Some(low_bounds), store);
        let mut high = || Self::new(high, start + below, Some(high_bounds), store);
        let halves: Box<[Self; 2]> = Box::new(if is_large { rayon::join(low, high) } else { (low(), high()) }.into());
        let mut sum = halves[0].sum;
        sum.add(&halves[1].sum);
        Self { bounds: halves[0].bounds.union(halves[1].bounds), rows: span, halves: Some(halves), sum }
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

/// The side of the coarsest lattice with a line above `least` and at most at `greatest`, and that line.
fn coarsest_cut(least: f64, greatest: f64) -> Option<(f64, f64)> {
    if greatest - least < 1e-200 {
        return None;
    } else if least < 0.0 && greatest >= 0.0 {
        return Some((f64::INFINITY, 0.0));
    }
    let mut side = power_of_two_below(greatest - least) / 2.0;
    while floor(greatest / (2.0 * side)) > floor(least / (2.0 * side)) {
        side *= 2.0;
    }
    Some((side, floor(greatest / side) * side))
}

/// Moves the low rows to the front, and gives their number. Misplaced rows are listed a block at a time and
/// then swapped, so there is no branch to mispredict (Edelkamp and Weiß, 2016).
fn partition(rows: &mut [Row], is_low: impl Fn(&Row) -> bool) -> usize {
    const BLOCK: usize = 64;
    let count = rows.iter().filter(|row| is_low(row)).count();
    let (front, back) = rows.split_at_mut(count);
    let misplaced = |block: &[Row], belong_low: bool| {
        (0..).zip(block).fold(0u64, |bits, (at, row)| bits | u64::from(is_low(row) != belong_low) << at)
    };
    let (mut others, mut other, mut other_bits) = (back.chunks_mut(BLOCK), &mut [][..], 0);
    for block in front.chunks_mut(BLOCK) {
        let mut bits = misplaced(block, true);
        while bits != 0 {
            while other_bits == 0 {
                other = others.next().expect("as many are misplaced behind as in front");
                other_bits = misplaced(other, false);
            }
            std::mem::swap(
                &mut block[bits.trailing_zeros() as usize],
                &mut other[other_bits.trailing_zeros() as usize],
            );
            (bits, other_bits) = (bits & (bits - 1), other_bits & (other_bits - 1));
        }
    }
    count
}
