//! Finds the discs that meet, by a sweep along each strip of the plane.
//!
//! They move in every round, and an R-tree takes several times as long to build again and search.

use glam::DVec2;
use rayon::prelude::*;
use std::ops::ControlFlow;

/// One disc in one of the strips that it crosses.
struct Entry {
    strip: i64,
    first_strip: i64,
    left: f64,
    disc: u32,
}

/// Visits each pair once, the lesser index first, until `visit` says to stop.
pub fn for_each_pair(circles: &[(DVec2, f64)], mut visit: impl FnMut(u32, u32) -> ControlFlow<()>) -> ControlFlow<()> {
    let height = 4.0 * circles.iter().map(|(_, radius)| radius).sum::<f64>() / circles.len() as f64;
    let mut entries = Vec::with_capacity(2 * circles.len());
    for (disc, (center, radius)) in (0..).zip(circles) {
        let [first_strip, last_strip] = [center.y - radius, center.y + radius].map(|y| (y / height).floor() as i64);
        let left = center.x - radius;
        entries.extend((first_strip..=last_strip).map(|strip| Entry { strip, first_strip, left, disc }));
    }
    entries
        .par_sort_unstable_by(|a, b| a.strip.cmp(&b.strip).then(a.left.total_cmp(&b.left)).then(a.disc.cmp(&b.disc)));
    for (index, entry) in entries.iter().enumerate() {
        let (center, radius) = circles[entry.disc as usize];
        let is_beside = |other: &&Entry| other.strip == entry.strip && other.left <= center.x + radius;
        for other in entries[index + 1..].iter().take_while(is_beside) {
            let (other_center, other_radius) = circles[other.disc as usize];
            let is_first_shared_strip = entry.first_strip.max(other.first_strip) == entry.strip;
            if is_first_shared_strip & (center.distance_squared(other_center) < (radius + other_radius).powi(2)) {
                visit(entry.disc.min(other.disc), entry.disc.max(other.disc))?;
            }
        }
    }
    ControlFlow::Continue(())
}
