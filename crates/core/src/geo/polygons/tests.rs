//! The index against brute force and arithmetic.

use super::*;
use crate::rect::Rect;
use glam::{DVec2, dvec2};

/// In whole numbers, so that nothing is rounded.
fn covers(rings: &[Vec<DVec2>], point: DVec2) -> bool {
    let mut crossings = 0;
    for (a, b) in rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))) {
        let turn = (*b - *a).perp_dot(point - *a);
        if turn == 0.0 && Rect::bounding([*a, *b]).contains(point) {
            return true;
        }
        crossings += usize::from((a.y > point.y) != (b.y > point.y) && (turn > 0.0) == (b.y > a.y));
    }
    crossings % 2 == 1
}

#[test]
fn points_on_a_lattice_are_found_as_by_brute_force() {
    let mut rng = fastrand::Rng::with_seed(25);
    for (extent, stride) in [(8, 8), (64, 64), (64, 3), (4096, 40), (1 << 20, 2)] {
        let mut ring = || {
            let mut at = dvec2(rng.i32(-extent..extent).into(), rng.i32(-extent..extent).into());
            let steps = rng.usize(3..if stride < extent { 200 } else { 9 });
            let step = |_| {
                at += dvec2(rng.i32(-stride..=stride).into(), rng.i32(-stride..=stride).into());
                at
            };
            Vec::from_iter((0..steps).map(step))
        };
        let shapes = Vec::from_iter((0..6).map(|_| vec![ring(), ring()]));
        let polygons = (0..).zip(&shapes).map(|(id, rings)| Polygon { rings: rings.clone(), id }).collect();
        let (index, corners) = (PolygonIndex::new(polygons, 0.0), shapes.concat().concat());
        let point = |_| {
            let near = dvec2(rng.i32(-4..=4).into(), rng.i32(-4..=4).into()) * [0.5, f64::from(stride)][rng.usize(..2)];
            corners[rng.usize(..corners.len())] + near
        };
        let points = Vec::from_iter((0..4000).map(point));
        for (point, found) in points.iter().copied().zip(index.find_all(&points)) {
            let expected = shapes.iter().position(|rings| covers(rings, point));
            assert_eq!([found, index.find(point)], [expected.map(|id| id as u32); 2], "{point}");
        }
    }
}

#[test]
fn a_point_off_the_coast_goes_to_the_nearest_polygon_within_reach() {
    let square =
        |west: f64, id| Polygon { rings: vec![Rect::new(west, 59.0, west + 1.0, 61.0).corners().to_vec()], id };
    let index = PolygonIndex::new(vec![square(0.0, 7), square(1.05, 8)], 2000.0);
    // At this latitude a degree of longitude has 55.6 km.
    let found = [-0.037, -0.035, 0.5, 1.02, 1.03, 2.085, 2.087].map(|lon| index.find(dvec2(lon, 60.0)));
    assert_eq!(found, [None, Some(7), Some(7), Some(7), Some(8), Some(8), None]);
    assert_eq!([61.017, 61.019].map(|lat| index.find(dvec2(0.5, lat))), [Some(7), None]);
}
