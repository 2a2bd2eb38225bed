//! Projects a table's rows. For a large one, a coordinate system is read from polynomials, square by square.
//!
//! A square is fitted when a row first falls in it, and is then checked against the formulas. Where it fails, as along
//! a cut, a horizon or a pole, its rows take the formulas.

use super::Projector;
use super::curve::{NODES, evaluated, quartic};
use glam::{DVec2, dvec2};
use std::sync::OnceLock;
use wide::f64x2;

const SIDE_DEG: f64 = 2.0;
const COLUMNS: usize = 180;
const LINES: usize = 90;
const TOLERANCE_M: f64 = 1e-3;
/// The offset from a square's middle at which a quartic through the nodes errs most.
const WORST_OFFSET: f64 = 0.41;
/// A horizon that cut into a square between its nodes would also hide a corner this far out.
const OUTER_OFFSET: f64 = 0.52;

/// The coefficients of x and y, by the power of the latitude's offset and then of the longitude's.
struct Patch([[f64x2; 5]; 5]);

impl Patch {
    fn fitted(projector: &Projector, middle: DVec2) -> Option<Box<Self>> {
        let exact = |offset: DVec2| projector.world_from_data(middle + offset * SIDE_DEG);
        let values = NODES.map(|y| NODES.map(|x| exact(dvec2(x, y)).unwrap_or(DVec2::NAN)));
        let [x, y] = [0, 1].map(|axis| {
            let lines = values.map(|line| quartic(line.map(|value| value[axis])));
            [0, 1, 2, 3, 4].map(|power| quartic(lines.map(|line| line[power])))
        });
        let patch = Self(std::array::from_fn(|up| std::array::from_fn(|along| [x[along][up], y[along][up]].into())));
        let holds = |corner: DVec2| {
            let error = |exact: DVec2| exact.distance(patch.at(WORST_OFFSET * corner)) * projector.metres_per_unit();
            let is_near = exact(WORST_OFFSET * corner).is_some_and(|exact| error(exact) < TOLERANCE_M / 2.0);
            is_near && exact(OUTER_OFFSET * corner).is_some()
        };
        [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]]
            .map(DVec2::from)
            .into_iter()
            .all(holds)
            .then(|| patch.into())
    }

    #[inline(always)]
    fn at(&self, offset: DVec2) -> DVec2 {
        let [a, b, c, d, e] = &self.0;
        let along = |line| evaluated(line, offset.x);
        evaluated(&[along(a), along(b), along(c), along(d), along(e)], offset.y).to_array().into()
    }
}

pub struct RowProjector {
    pub projector: Projector,
    /// Empty unless it is tabulated.
    patches: Vec<OnceLock<Option<Box<Patch>>>>,
}

impl RowProjector {
    pub fn new(projector: &Projector, has_many_rows: bool) -> Self {
        let count = if has_many_rows && matches!(projector, Projector::Crs(_)) { COLUMNS * LINES } else { 0 };
        Self { projector: projector.clone(), patches: std::iter::repeat_with(OnceLock::new).take(count).collect() }
    }

    /// Turns data positions into world positions. One that has no place gets a y of NaN.
    pub fn project<'a>(&self, points: impl Iterator<Item = &'a mut DVec2>) {
        if self.patches.is_empty() {
            return self.projector.project(points);
        }
        for point in points {
            *point = self.tabulated(*point).or_else(|| self.projector.world_from_data(*point)).unwrap_or(DVec2::NAN);
        }
    }

    #[inline(always)]
    fn tabulated(&self, degrees: DVec2) -> Option<DVec2> {
        const REACH: DVec2 = dvec2(180.0, 90.0);
        if !degrees.abs().cmplt(REACH).all() {
            return None;
        }
        let square = ((degrees + REACH) / SIDE_DEG).as_ivec2();
        let middle = (square.as_dvec2() + 0.5) * SIDE_DEG - REACH;
        let index = square.y as usize * COLUMNS + square.x as usize;
        let patch = self.patches.get(index).filter(|_| (square.x as usize) < COLUMNS)?;
        Some(patch.get_or_init(|| Patch::fitted(&self.projector, middle)).as_ref()?.at((degrees - middle) / SIDE_DEG))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::Crs;

    #[test]
    fn tabulated_rows_are_within_the_tolerance_and_no_other_rows_are_placed() {
        let mut rng = fastrand::Rng::with_seed(35);
        for (system, least_share) in [
            ("EPSG:3035", 0.5),
            ("EPSG:5070", 0.5),
            ("EPSG:3413", 0.3),
            ("EPSG:27700", 0.05),
            ("+proj=moll +lon_0=33.3", 0.3),
            ("+proj=robin", 0.0),
            ("+proj=ortho +lat_0=41 +lon_0=-17", 0.3),
        ] {
            let projector = Projector::Crs(Crs::parse(system).unwrap());
            let (table, mut tabulated) = (RowProjector::new(&projector, true), 0);
            for _ in 0..400 {
                let corner = dvec2(rng.i32(-91..91).into(), rng.i32(-45..45).into()) * SIDE_DEG;
                let degrees = [(); 20].map(|()| corner + dvec2(rng.f64(), rng.f64()) * SIDE_DEG);
                let mut found = degrees;
                table.project(found.iter_mut());
                for (degrees, found) in degrees.into_iter().zip(found) {
                    let is_right = |exact: DVec2| exact.distance(found) < TOLERANCE_M;
                    assert!(
                        projector.world_from_data(degrees).map_or(found.y.is_nan(), is_right),
                        "{system} {degrees}"
                    );
                }
                tabulated += usize::from(table.tabulated(degrees[0]).is_some());
            }
            assert!(tabulated as f64 >= 400.0 * least_share, "{system}: {tabulated}");
        }
    }
}
