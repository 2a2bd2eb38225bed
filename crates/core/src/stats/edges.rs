//! The outermost rows on each side, in bounded memory. Strays are looked for among these.

use super::extent::eastward;
use crate::rows::Place;
use glam::DVec2;
use wide::f64x2;

/// At least this many of the outermost rows are kept on each side.
pub const KEPT: usize = 5000;

/// West, east, south and north; then west and east again, for longitudes from 0 to 360.
pub type EdgeThresholds = [f64; 6];

/// How far in from each side a position lies.
#[inline(always)]
pub fn depths(DVec2 { x, y }: DVec2) -> EdgeThresholds {
    [x, -x, y, -y, eastward(x), -eastward(x)]
}

/// Whether edges with these thresholds have any use for a row there. If not, earlier rows reach as far on every side.
#[inline(always)]
pub fn is_wanted([west, east, south, north, first, last]: EdgeThresholds, position: DVec2) -> bool {
    let (point, turned) = (f64x2::from(position.to_array()), eastward(position.x));
    let is_beyond = point.simd_lt(f64x2::from([west, south]))
        | point.simd_gt(f64x2::from([-east, -north]))
        | f64x2::from([turned, -turned]).simd_lt(f64x2::from([first, last]));
    (is_beyond | f64x2::splat(position.x.abs() + position.y.abs()).simd_eq(f64x2::ZERO)).any()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeRow {
    pub position: DVec2,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Edges {
    pub is_plane: bool,
    /// No deeper row can be among the outermost.
    thresholds: EdgeThresholds,
    pub sides: [Vec<EdgeRow>; 6],
    /// Of all the rows, kept or not.
    pub count: u64,
    /// Rows of a map at 0,0 are counted apart, since a table may have any number of them.
    pub at_origin: u64,
    pub first_at_origin: Option<Place>,
}

impl Default for Edges {
    fn default() -> Self {
        Self::beyond([f64::INFINITY; 6], false)
    }
}

impl Edges {
    pub fn beyond(mut thresholds: EdgeThresholds, is_plane: bool) -> Self {
        if is_plane {
            thresholds[4..].fill(f64::NEG_INFINITY);
        }
        Self { is_plane, thresholds, sides: Default::default(), count: 0, at_origin: 0, first_at_origin: None }
    }

    pub fn thresholds(&self) -> EdgeThresholds {
        self.thresholds
    }

    /// Rows come in reading order.
    pub fn keep(&mut self, row: EdgeRow) {
        if row.position == DVec2::ZERO && !self.is_plane {
            self.at_origin += 1;
            self.first_at_origin.get_or_insert(row.place);
            return;
        }
        for (side, depth) in depths(row.position).into_iter().enumerate() {
            if depth < self.thresholds[side] {
                self.push(side, row);
            }
        }
    }

    #[inline]
    fn push(&mut self, side: usize, row: EdgeRow) {
        let rows = &mut self.sides[side];
        rows.push(row);
        if rows.len() == 3 * KEPT {
            let depth = |row: &EdgeRow| depths(row.position)[side];
            self.thresholds[side] =
                depth(rows.select_nth_unstable_by(KEPT - 1, |a, b| depth(a).total_cmp(&depth(b))).1);
            rows.truncate(KEPT);
        }
    }

    pub fn add(&mut self, other: Self) {
        self.is_plane |= other.is_plane;
        (self.count, self.at_origin) = (self.count + other.count, self.at_origin + other.at_origin);
        self.first_at_origin = self.first_at_origin.into_iter().chain(other.first_at_origin).min();
        for (side, rows) in other.sides.into_iter().enumerate() {
            for row in rows {
                if depths(row.position)[side] < self.thresholds[side] {
                    self.push(side, row);
                }
            }
        }
    }

    /// How deep the row lies that has `rank` rows outside it, where that is under `KEPT`.
    pub fn depth(&self, side: usize, rank: usize) -> f64 {
        let mut all: Vec<f64> = self.sides[side].iter().map(|row| depths(row.position)[side]).collect();
        *all.select_nth_unstable_by(rank, f64::total_cmp).1
    }
}
