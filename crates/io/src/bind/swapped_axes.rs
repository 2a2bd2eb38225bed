//! Tells whether columns called x and y hold latitude and longitude, by a projected pair beside them.

use crate::columns::FileSet;
use crate::parse::kind::number_in;
use glam::{DVec2, dvec2};
use roundel_core::geo::metres_between;

const ROWS_COMPARED: usize = 12;
/// Nearer places are too coarsely rounded.
const LEAST_METRES: f64 = 300.0;
/// How much a projection's scale may differ between places, as the logarithm of the ratio.
const EVEN_SCALE: f64 = 0.05;
/// The other reading must make the scale this many times as uneven, and at least so uneven.
const CLEARLY: f64 = 4.0;
const UNEVEN_SCALE: f64 = 0.03;

/// A projection keeps shapes nearly true, whichever of its axes is first. Exchanged degrees do not.
pub fn are_swapped(files: &FileSet, degrees: [usize; 2], projected: [usize; 2]) -> bool {
    let (Some(degrees), Some(projected)) = (places(files, degrees), places(files, projected)) else { return false };
    // Samples leave out blank cells, so only those of one length line up.
    if degrees.len() != projected.len() || degrees.iter().any(|place| place.x.abs() > 90.0) {
        return false;
    }
    let unevenness = |read: fn(DVec2) -> DVec2| {
        let step = degrees.len().div_ceil(ROWS_COMPARED);
        let rows = Vec::from_iter(degrees.iter().zip(&projected).step_by(step));
        let pairs = rows.iter().enumerate().flat_map(|(at, row)| rows[..at].iter().map(move |other| (row, other)));
        let lengths = pairs.map(|(a, b)| (metres_between(read(*a.0), read(*b.0)), a.1.distance(*b.1)));
        let scales = Vec::from_iter(
            lengths.filter(|(metres, _)| *metres >= LEAST_METRES).map(|(metres, units)| (units / metres).ln()),
        );
        Some(scales.iter().copied().reduce(f64::max)? - scales.iter().copied().reduce(f64::min)?)
    };
    let (Some(as_named), Some(swapped)) = (unevenness(|place| place), unevenness(|place| dvec2(place.y, place.x)))
    else {
        return false;
    };
    swapped <= EVEN_SCALE && as_named >= UNEVEN_SCALE.max(CLEARLY * swapped)
}

fn places(files: &FileSet, columns: [usize; 2]) -> Option<Vec<DVec2>> {
    let [xs, ys] = columns.map(|column| &files.sample[column]);
    let places = xs.iter().zip(ys).map(|(x, y)| Some(dvec2(number_in(x)?, number_in(y)?)));
    places.collect::<Option<Vec<_>>>().filter(|_| xs.len() == ys.len() && !xs.is_empty())
}
