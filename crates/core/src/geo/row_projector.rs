//! Projects a table's rows. For a large one, a coordinate system is read from polynomials, square by square.
//!
//! A square is fitted when a row first falls in it, and is then checked against the formulas. Where it fails, as along
//! a cut, a horizon or a pole, its rows take the formulas.

use super::curve::{NODES, evaluated, quartic};
use super::projection::Projector;
use crate::rect::Rect;
use crate::rounding::ROUNDER;
use glam::{DVec2, dvec2};
use std::sync::OnceLock;
use wide::f64x2;

const SIDE_DEG: f64 = 2.0;
const COLUMNS: usize = 180;
const LINES: usize = 90;
const REACH: DVec2 = dvec2(180.0, 90.0);
const GROUP: usize = 32;
const TOLERANCE_M: f64 = 1e-3;
/// The offset from a square's middle at which a quartic through the nodes errs most.
const WORST_OFFSET: f64 = 0.41;
/// A horizon that cut into a square between its nodes would also hide a corner this far out.
const OUTER_OFFSET: f64 = 0.52;

struct Patch {
    /// Those of x and y, by the power of the latitude's offset and then of the longitude's.
    coefficients: Box<[[f64x2; 5]; 5]>,
    /// No row of the square lies outside it.
    bounds: Rect,
}

impl Patch {
    fn fitted(projector: &Projector, middle: DVec2) -> Option<Self> {
        let exact = |offset: DVec2| projector.world_from_data(middle + offset * SIDE_DEG);
        let values = NODES.map(|y| NODES.map(|x| exact(dvec2(x, y)).unwrap_or(DVec2::NAN)));
        let [x, y] = [0, 1].map(|axis| {
            let lines = values.map(|line| quartic(line.map(|value| value[axis])));
            [0, 1, 2, 3, 4].map(|power| quartic(lines.map(|line| line[power])))
        });
        let coefficients = std::array::from_fn(|up| std::array::from_fn(|along| [x[along][up], y[along][up]].into()));
        let greatest_term =
            |[along, up]: [usize; 2]| dvec2(x[along][up], y[along][up]).abs() / f64::from(1 << (along + up));
        let reach = (1..25).map(|index| greatest_term([index % 5, index / 5])).sum::<DVec2>() * 1.001;
        let center = dvec2(x[0][0], y[0][0]);
        let patch =
            Self { coefficients: Box::new(coefficients), bounds: Rect { min: center - reach, max: center + reach } };
        let holds = |corner: DVec2| {
            let error = |exact: DVec2| exact.distance(patch.at(WORST_OFFSET * corner)) * projector.metres_per_unit();
            let is_near = exact(WORST_OFFSET * corner).is_some_and(|exact| error(exact) < TOLERANCE_M / 2.0);
            is_near && exact(OUTER_OFFSET * corner).is_some()
        };
        [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(DVec2::from).into_iter().all(holds).then_some(patch)
    }

    /// Reads something of each of its cache lines.
    #[inline(always)]
    fn touched(&self) -> u64 {
        self.coefficients.as_flattened().iter().step_by(4).fold(0, |all, lanes| all ^ lanes.to_array()[0].to_bits())
    }

    #[inline(always)]
    fn at(&self, offset: DVec2) -> DVec2 {
        let [a, b, c, d, e] = &*self.coefficients;
        let along = |line| evaluated(line, offset.x);
        evaluated(&[along(a), along(b), along(c), along(d), along(e)], offset.y).to_array().into()
    }
}

pub struct RowProjector {
    pub projector: Projector,
    /// Empty unless it is tabulated.
    patches: Vec<OnceLock<Option<Patch>>>,
}

impl RowProjector {
    pub fn new(projector: &Projector, has_many_rows: bool) -> Self {
        let count = if has_many_rows && matches!(projector, Projector::Crs(_)) { COLUMNS * LINES } else { 0 };
        Self { projector: projector.clone(), patches: std::iter::repeat_with(OnceLock::new).take(count).collect() }
    }

    /// Turns data positions into world positions. One that has no place gets a y of NaN.
    pub fn project<T>(&self, rows: &mut [T], position: impl Fn(&mut T) -> &mut DVec2) {
        if self.patches.is_empty() {
            return self.projector.project(rows.iter_mut().map(position));
        }
        for group in rows.chunks_mut(GROUP) {
            let patches = self.patches_of(group.iter_mut().map(|row| *position(row)));
            std::hint::black_box(patches.iter().flatten().fold(0, |all, patch| all ^ patch.touched()));
            for (point, patch) in group.iter_mut().map(&position).zip(patches) {
                *point = match patch {
                    Some(patch) => patch.at((*point - middle(square(*point) + ROUNDER - ROUNDER)) / SIDE_DEG),
                    None => self.projector.world_from_data(*point).unwrap_or(DVec2::NAN),
                };
            }
        }
    }

    /// The rows that may have no place, or one outside that area of the world.
    pub fn unsure<'a, T>(&self, rows: &'a [T], position: impl Fn(&T) -> DVec2, area: Rect) -> Vec<&'a T> {
        if self.patches.is_empty() {
            return rows.iter().collect();
        }
        let mut unsure = Vec::new();
        for group in rows.chunks(GROUP) {
            let patches = group.iter().zip(self.patches_of(group.iter().map(&position)));
            unsure.extend(
                patches.filter(|(_, patch)| !patch.is_some_and(|patch| area.covers(patch.bounds))).map(|(row, _)| row),
            );
        }
        unsure
    }

    /// In short loops, each of which lets the processor wait for many cache misses at once.
    #[inline(always)]
    fn patches_of(&self, group: impl Iterator<Item = DVec2>) -> [Option<&Patch>; GROUP] {
        let (mut indices, mut patches) = ([usize::MAX; GROUP], [None; GROUP]);
        let is_inner = |degrees: &DVec2| degrees.abs().cmplt(REACH - 1e-9).all();
        for (index, degrees) in indices.iter_mut().zip(group).filter(|(_, degrees)| is_inner(degrees)) {
            let [column, line] = (square(degrees) + ROUNDER).to_array().map(|sum| sum.to_bits() as u8 as usize);
            *index = line * COLUMNS + column;
        }
        for (patch, index) in patches.iter_mut().zip(indices) {
            let fitted =
                || Patch::fitted(&self.projector, middle(dvec2((index % COLUMNS) as f64, (index / COLUMNS) as f64)));
            *patch = self.patches.get(index).and_then(|slot| slot.get_or_init(fitted).as_ref());
        }
        patches
    }
}

/// The column and line of a position's square, before rounding to the nearest.
#[inline(always)]
fn square(degrees: DVec2) -> DVec2 {
    (degrees + REACH) / SIDE_DEG - 0.5
}

/// In degrees, of the square at that column and line.
#[inline(always)]
fn middle(square: DVec2) -> DVec2 {
    (square + 0.5) * SIDE_DEG - REACH
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::crs::Crs;

    const BRITISH_GRID: &str = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy \
        +towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489";

    #[test]
    fn tabulated_rows_are_within_the_tolerance_and_no_other_rows_are_placed() {
        let mut rng = fastrand::Rng::with_seed(35);
        for (system, least_share) in [
            ("+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000 +ellps=GRS80", 0.5),
            ("+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +ellps=GRS80", 0.5),
            ("+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 +ellps=WGS84", 0.3),
            (BRITISH_GRID, 0.05),
            ("+proj=moll +lon_0=33.3", 0.3),
            ("+proj=robin", 0.0),
            ("+proj=ortho +lat_0=41 +lon_0=-17", 0.3),
        ] {
            let projector = Projector::Crs(Crs::new(system.to_owned(), system, 1.0, |_| None).unwrap());
            let (table, mut tabulated) = (RowProjector::new(&projector, true), 0);
            for _ in 0..400 {
                let corner = dvec2(rng.i32(-91..91).into(), rng.i32(-45..45).into()) * SIDE_DEG;
                let degrees = [(); 20].map(|()| corner + dvec2(rng.f64(), [rng.f64(), 0.0][rng.usize(..2)]) * SIDE_DEG);
                let mut found = degrees;
                table.project(&mut found, |point| point);
                for (degrees, found) in degrees.into_iter().zip(found) {
                    let bounds = table.patches_of([degrees].into_iter())[0].map(|patch| patch.bounds);
                    assert!(bounds.is_none_or(|bounds| bounds.contains(found)), "{system} {degrees}");
                    let is_right = |exact: DVec2| exact.distance(found) < TOLERANCE_M;
                    assert!(
                        projector.world_from_data(degrees).map_or(found.y.is_nan(), is_right),
                        "{system} {degrees}"
                    );
                }
                tabulated += usize::from(table.patches_of(degrees.into_iter())[0].is_some());
            }
            assert!(tabulated as f64 >= 400.0 * least_share, "{system}: {tabulated}");
        }
    }
}
