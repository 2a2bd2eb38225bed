//! Cuts rings and lines to rectangles, and to one turn of the globe.

use super::longitude::wrapped;
use crate::rect::Rect;
use glam::{DVec2, dvec2};

/// Sutherland–Hodgman. What lies outside is laid along the edge, which is right for a filled ring.
pub fn ring_within(mut ring: Vec<DVec2>, bounds: Rect) -> Vec<DVec2> {
    for (axis, limit, sign) in
        [(0, bounds.min.x, 1.0), (0, bounds.max.x, -1.0), (1, bounds.min.y, 1.0), (1, bounds.max.y, -1.0)]
    {
        let inside = |point: DVec2| (point[axis] - limit) * sign >= 0.0;
        if ring.iter().all(|point| inside(*point)) {
            continue;
        }
        let mut kept = Vec::with_capacity(ring.len());
        let mut last = ring[ring.len() - 1];
        for point in ring {
            if inside(point) != inside(last) {
                let mut crossing = between(last, point, (limit - last[axis]) / (point[axis] - last[axis]));
                crossing[axis] = limit;
                kept.push(crossing);
            }
            kept.extend(inside(point).then_some(point));
            last = point;
        }
        ring = kept;
    }
    ring
}

/// The stretches of a line that lie inside.
pub fn line_within(line: &[DVec2], bounds: Rect) -> Vec<Vec<DVec2>> {
    let mut pieces: Vec<Vec<DVec2>> = Vec::new();
    let mut joined = false;
    for pair in line.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let (mut enter, mut leave) = (0f64, 1f64);
        for axis in 0..2 {
            let step = to[axis] - from[axis];
            if step != 0.0 {
                let [a, b] = [bounds.min[axis], bounds.max[axis]].map(|limit| (limit - from[axis]) / step);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            } else if !(bounds.min[axis]..=bounds.max[axis]).contains(&from[axis]) {
                leave = -1.0;
            }
        }
        if enter <= leave {
            let at = |share: f64| between(from, to, share).clamp(bounds.min, bounds.max);
            match pieces.last_mut().filter(|_| joined) {
                Some(piece) => piece.push(at(leave)),
                None => pieces.push(vec![at(enter), at(leave)]),
            }
        }
        joined = enter <= leave && leave == 1.0;
    }
    pieces
}

/// Unlike `lerp`, it keeps a coordinate exactly where the two agree.
pub fn between(from: DVec2, to: DVec2, share: f64) -> DVec2 {
    from + (to - from) * share
}

/// Cuts a path in degrees to `domain`, wherever the path itself crosses the antimeridian or rounds a pole.
pub fn on_globe(path: &[DVec2], is_ring: bool, domain: Rect) -> Vec<Vec<DVec2>> {
    let Some(&first) = path.first() else { return Vec::new() };
    let mut lon = first.x;
    let closing = is_ring.then_some(first);
    let mut unbroken: Vec<DVec2> = (path.iter().copied().chain(closing))
        .map(|point| {
            lon = wrapped(point.x, lon);
            dvec2(lon, point.y)
        })
        .collect();
    if is_ring && (lon - first.x).abs() > 180.0 {
        let pole = 90f64.copysign(path.iter().map(|point| point.y).sum());
        unbroken.extend([dvec2(lon, pole), dvec2(first.x, pole)]);
    }
    let bounds = Rect::bounding(unbroken.iter().copied());
    let mut pieces = Vec::new();
    for shift in [-720.0, -360.0, 0.0, 360.0, 720.0] {
        if bounds.moved(dvec2(shift, 0.0)).meets(domain) {
            let copy: Vec<DVec2> = unbroken.iter().map(|point| *point + dvec2(shift, 0.0)).collect();
            if is_ring { pieces.push(ring_within(copy, domain)) } else { pieces.extend(line_within(&copy, domain)) }
        }
    }
    pieces.iter().filter(|piece| piece.len() > 1).map(|piece| in_short_steps(piece, is_ring)).collect()
}

/// Adds points to long edges, which a projection bends.
pub fn in_short_steps(path: &[DVec2], is_ring: bool) -> Vec<DVec2> {
    let mut out = vec![path[0]];
    for &to in path[1..].iter().chain(is_ring.then_some(&path[0])) {
        let from = out[out.len() - 1];
        let steps = (to - from).abs().max_element().ceil().min(720.0) as u32;
        out.extend((1..steps).map(|step| between(from, to, f64::from(step) / f64::from(steps))));
        out.push(to);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::geometry::area;

    const WORLD: Rect = Rect { min: dvec2(-180.0, -90.0), max: dvec2(180.0, 90.0) };

    #[test]
    fn an_island_on_the_antimeridian_becomes_two_and_keeps_its_area() {
        let pieces =
            on_globe(&[dvec2(178.0, 0.0), dvec2(-179.0, 0.0), dvec2(-179.0, 2.0), dvec2(178.0, 2.0)], true, WORLD);
        assert_eq!(pieces.iter().map(|piece| area(piece)).collect::<Vec<_>>(), [2.0, 4.0]);
    }

    #[test]
    fn a_ring_round_the_pole_fills_down_to_the_pole() {
        let pieces = on_globe(&[dvec2(0.0, -80.0), dvec2(120.0, -80.0), dvec2(-120.0, -80.0)], true, WORLD);
        assert!((pieces.iter().map(|piece| area(piece)).sum::<f64>() - 3600.0).abs() < 1e-6);
    }
}
