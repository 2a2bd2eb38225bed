//! A beeswarm: each disc in turn takes the free place that is nearest to its home, along one axis.

use super::disc::Disc;
use crate::rect::Rect;
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// `None` if a disc finds no place within its room.
pub fn swarm(discs: &[Disc], axis: usize) -> Option<Vec<DVec2>> {
    let fixed = 1 - axis;
    let mut placed: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>> = RTree::new();
    let (mut centers, mut blocked): (Vec<DVec2>, Vec<[f64; 2]>) = Default::default();
    for (index, disc) in discs.iter().enumerate() {
        let (mut track, room) = (Rect::around(disc.home, 0.0), [disc.room.min[axis], disc.room.max[axis]]);
        [track.min[axis], track.max[axis]] = room;
        blocked.clear();
        for other in placed.locate_in_envelope_intersecting(track.grown(disc.radius).envelope()) {
            let (center, wanted) = (centers[other.data], disc.radius + discs[other.data].radius);
            let reach = (wanted.powi(2) - (center[fixed] - disc.home[fixed]).powi(2)).max(0.0).sqrt();
            blocked.push([center[axis] - reach, center[axis] + reach]);
        }
        let mut center = disc.home;
        center[axis] = nearest_free(disc.home[axis].max(room[0]).min(room[1]), &mut blocked, room)?;
        placed.insert(GeomWithData::new(Rectangle::from_aabb(Rect::around(center, disc.radius).envelope()), index));
        centers.push(center);
    }
    Some(centers)
}

/// The ends of the blocked stretches are free.
fn nearest_free(wanted: f64, blocked: &mut [[f64; 2]], [least, greatest]: [f64; 2]) -> Option<f64> {
    blocked.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let mut run = [f64::NEG_INFINITY; 2];
    for [start, end] in blocked.iter().copied() {
        if start < run[1] {
            run[1] = run[1].max(end);
        } else if start < wanted {
            run = [start, end];
        } else {
            break;
        }
    }
    let places = if run[1] > wanted { [run[1], run[0]] } else { [wanted; 2] };
    let within = places.into_iter().filter(|place| (least..=greatest).contains(place));
    within.min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
}
