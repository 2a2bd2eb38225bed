//! The least moves that keep each disc on its own side of its neighbours.
//!
//! Keeping to a side is a linear constraint, so there is one best layout, and it changes only as gradually as the radii
//! do. Hildreth's method finds it: each pair in turn is pushed apart, or gives back some of its earlier push.

use super::disc::{Disc, GOLDEN_ANGLE, mean_radius};
use super::pairs::for_each_pair;
use glam::DVec2;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// Pairs that have come to overlap are looked for after this many sweeps.
const SWEEPS_PER_SEARCH: usize = 50;
const MAX_SWEEPS: usize = 3000;
const MAX_VISITS: usize = 20_000_000;
const MAX_SIDES_PER_DISC: usize = 40;
/// Pushing too far reaches the end sooner.
const OVERSHOOT: f64 = 1.5;
/// In mean radii. With it, the last trace of an overlap need not be waited for.
const MARGIN_RADII: f64 = 0.01;

struct Side {
    discs: [usize; 2],
    /// From the first to the second.
    direction: DVec2,
    /// All that it has pushed so far.
    push: f64,
}

pub struct Sides<'a> {
    discs: &'a [Disc],
    /// Where the discs stand in a layout that shows the sides.
    guides: &'a [DVec2],
    sides: Vec<Side>,
    known: FxHashSet<[u32; 2]>,
    centers: Vec<DVec2>,
    /// How far the walls have pushed each disc.
    from_walls: Vec<DVec2>,
    margin: f64,
}

impl<'a> Sides<'a> {
    pub fn new(discs: &'a [Disc], guides: &'a [DVec2]) -> Self {
        let (centers, from_walls) = (discs.iter().map(|disc| disc.home).collect(), vec![DVec2::ZERO; discs.len()]);
        let margin = MARGIN_RADII * mean_radius(discs).min(5.0);
        Self { discs, guides, sides: Vec::new(), known: FxHashSet::default(), centers, from_walls, margin }
    }

    /// Keeps two discs on their sides, the lesser index first. It breaks once there are too many such pairs.
    pub fn add(&mut self, pair: [u32; 2]) -> ControlFlow<()> {
        if self.known.insert(pair) {
            let [first, second] = pair.map(|disc| disc as usize);
            let any = DVec2::from_angle(GOLDEN_ANGLE * second as f64);
            let direction = (self.guides[second] - self.guides[first]).normalize_or(any);
            self.sides.push(Side { discs: [first, second], direction, push: 0.0 });
        }
        if self.sides.len() <= MAX_SIDES_PER_DISC * self.discs.len() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    /// Some may still overlap, if a crowd is deep or the walls are in the way. `None` if there are too many pairs.
    pub fn solve(mut self, is_stale: &(dyn Fn() -> bool + Sync)) -> Option<Vec<DVec2>> {
        let (mut visits, lightness) = (0, Vec::from_iter(self.discs.iter().map(|disc| disc.radius.recip())));
        for _ in 0..MAX_SWEEPS / SWEEPS_PER_SEARCH {
            let is_steady = (0..SWEEPS_PER_SEARCH).any(|_| self.sweep(&lightness) < self.margin / 4.0);
            let circles =
                Vec::from_iter(self.centers.iter().zip(self.discs).map(|(center, disc)| (*center, disc.radius)));
            let count = self.sides.len();
            for_each_pair(&circles, |first, second| self.add([first, second])).continue_value()?;
            visits += SWEEPS_PER_SEARCH * count;
            if is_steady && self.sides.len() == count || visits > MAX_VISITS || is_stale() {
                break;
            }
        }
        Some(self.centers)
    }

    /// Gives the most that it parted or closed any pair.
    fn sweep(&mut self, lightness: &[f64]) -> f64 {
        let (centers, mut most) = (&mut self.centers, 0.0);
        for Side { discs: [first, second], direction, push } in &mut self.sides {
            let wanted = self.discs[*first].radius + self.discs[*second].radius + self.margin;
            let lack = wanted - (centers[*second] - centers[*first]).dot(*direction);
            if lack > 0.0 || *push > 0.0 {
                let both = lightness[*first] + lightness[*second];
                let more = (OVERSHOOT * lack / both).max(-*push);
                *push += more;
                centers[*first] -= *direction * more * lightness[*first];
                centers[*second] += *direction * more * lightness[*second];
                most = f64::max(most, (more * both).abs());
            }
        }
        for ((center, from_walls), disc) in centers.iter_mut().zip(&mut self.from_walls).zip(self.discs) {
            let (before, unwalled) = (*center, *center - *from_walls);
            *center = disc.confined(unwalled);
            *from_walls = *center - unwalled;
            most = most.max((*center - before).abs().max_element());
        }
        most
    }
}
