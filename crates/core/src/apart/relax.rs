//! Lets discs push each other off while their homes pull them back, ever more weakly, until none overlap.
//!
//! It is gradient descent with momentum. All pushes of a round are added up before any disc moves: applied one by one,
//! they feed the momentum until a crowd flies apart.

use super::disc::{Disc, GOLDEN_ANGLE, TOUCHING_PX, mean_radius};
use super::pairs::for_each_pair;
use glam::DVec2;
use std::ops::ControlFlow;

/// The pull fades over this many rounds. Where rounds are dear there are fewer, and the layout is a little looser.
const PULLED_ROUNDS: [f64; 2] = [120.0, 400.0];
const PULLED_DISC_ROUNDS: f64 = 2.5e6;
/// Discs that still overlap after this many further rounds are jammed between the walls.
const MAX_UNPULLED_ROUNDS: usize = 2500;
/// The share of its way home that a disc of the mean radius is pulled, in the first round and in the last.
const PULL: [f64; 2] = [0.3, 0.0005];
/// The share of its speed that a disc keeps. The more it keeps, the sooner a push passes through a crowd.
const PULLED_MOMENTUM: f64 = 0.97;
const UNPULLED_MOMENTUM: f64 = 0.995;
const LONE_MOMENTUM: f64 = 0.7;
/// Both are in mean radii. The margin grows from the one to the other for as long as discs overlap.
const MAX_SPEED_RADII: f64 = 1.0;
const MARGIN_RADII: [f64; 2] = [0.005, 0.03];

#[derive(Clone, Copy)]
struct Body {
    center: DVec2,
    /// With a margin, so that the last trace of an overlap need not be waited for.
    radius: f64,
    push: DVec2,
    contacts: f64,
}

pub struct Relaxation<'a> {
    discs: &'a [Disc],
    mean_radius: f64,
    bodies: Vec<Body>,
    /// The centres of the round before.
    before: Vec<DVec2>,
    /// The circle that each disc was expected to stay in, and the pairs of those that meet.
    surroundings: Vec<(DVec2, f64)>,
    pairs: Vec<[u32; 2]>,
}

impl<'a> Relaxation<'a> {
    pub fn new(discs: &'a [Disc], starts: Vec<DVec2>) -> Self {
        let body = |(disc, start): (&Disc, &DVec2)| Body {
            center: *start,
            radius: disc.radius,
            push: DVec2::ZERO,
            contacts: 0.0,
        };
        let (bodies, mean_radius) = (discs.iter().zip(&starts).map(body).collect(), mean_radius(discs));
        let (surroundings, pairs) = Default::default();
        let mut relaxation = Self { discs, mean_radius, bodies, before: starts, surroundings, pairs };
        relaxation.list_pairs();
        relaxation
    }

    /// `None` if the discs jam, or the work goes stale.
    pub fn run(mut self, is_stale: &(dyn Fn() -> bool + Sync)) -> Option<Vec<DVec2>> {
        let rounds = (PULLED_DISC_ROUNDS / self.discs.len() as f64).clamp(PULLED_ROUNDS[0], PULLED_ROUNDS[1]) as usize;
        for round in (0..rounds).take_while(|_| !is_stale()) {
            let pull = PULL[0] * (PULL[1] / PULL[0]).powf(round as f64 / rounds as f64);
            self.round(pull, PULLED_MOMENTUM, self.least_margin());
        }
        self.settle(is_stale)
    }

    /// The same with no pull, for discs that are nearly apart.
    pub fn settle(mut self, is_stale: &(dyn Fn() -> bool + Sync)) -> Option<Vec<DVec2>> {
        let (least_margin, mut deepest) = (self.least_margin(), 0.0);
        for round in (0..MAX_UNPULLED_ROUNDS).take_while(|_| !is_stale()) {
            let margin = (least_margin * (1.0 + round as f64 / 25.0)).min(MARGIN_RADII[1] * self.mean_radius);
            if deepest < 2.0 * margin + TOUCHING_PX && self.is_settled() {
                return Some(self.bodies.iter().map(|body| body.center).collect());
            }
            deepest = self.round(0.0, UNPULLED_MOMENTUM, margin);
        }
        None
    }

    fn least_margin(&self) -> f64 {
        MARGIN_RADII[0] * self.mean_radius.min(5.0)
    }

    /// Gives the deepest overlap that it met, with the margins.
    fn round(&mut self, pull: f64, momentum: f64, margin: f64) -> f64 {
        let escaped = self.coast(momentum, margin);
        if escaped > self.discs.len() / 200 {
            self.list_pairs();
        }
        let deepest = self.collide();
        // Beyond this the pull weakens, or a deep crowd would crush its own middle.
        let reach = self.mean_radius * (12_000.0 / self.discs.len() as f64).max(4.0);
        for (body, disc) in self.bodies.iter_mut().zip(self.discs) {
            // Walls give too, so that discs along one do not stand in a line that nothing could break.
            let inset = disc.room.grown(disc.radius - body.radius);
            let from_wall = body.center.max(inset.min).min(inset.max) - body.center;
            body.contacts += f64::from(from_wall != DVec2::ZERO);
            let homeward = disc.home - body.center;
            let stiffness = pull * disc.radius
                / self.mean_radius
                / (1.0 + homeward.length_squared() / (reach + disc.radius).powi(2));
            body.center += (body.push + from_wall + homeward * stiffness) / (1.0 + 0.7 * body.contacts + stiffness);
        }
        deepest
    }

    /// Carries each disc on its way, and counts those that have left their surroundings.
    fn coast(&mut self, momentum: f64, margin: f64) -> usize {
        let mut escaped = 0;
        for (index, body) in self.bodies.iter_mut().enumerate() {
            let (disc, (middle, reach)) = (&self.discs[index], self.surroundings[index]);
            let velocity = body.center - std::mem::replace(&mut self.before[index], body.center);
            let velocity = velocity.clamp_length_max(MAX_SPEED_RADII * self.mean_radius);
            // One that has come free should not fly on.
            let center = body.center + velocity * if body.contacts > 0.0 { momentum } else { LONE_MOMENTUM };
            let radius = disc.radius + if center == disc.home { -TOUCHING_PX / 4.0 } else { margin };
            *body = Body { center, radius, push: DVec2::ZERO, contacts: 0.0 };
            escaped += usize::from(center.distance_squared(middle) > (reach - radius).powi(2));
        }
        escaped
    }

    fn collide(&mut self) -> f64 {
        let (bodies, mut deepest) = (&mut self.bodies[..], 0.0);
        for [first, second] in self.pairs.iter().map(|pair| pair.map(|disc| disc as usize)) {
            let (offset, wanted) =
                (bodies[second].center - bodies[first].center, bodies[first].radius + bodies[second].radius);
            if offset.length_squared() < wanted * wanted {
                let distance = offset.length();
                let direction =
                    if distance > 0.0 { offset / distance } else { DVec2::from_angle(GOLDEN_ANGLE * second as f64) };
                deepest = f64::max(deepest, wanted - distance);
                for (disc, direction) in [(first, -direction), (second, direction)] {
                    bodies[disc].push += direction * (wanted - distance);
                    bodies[disc].contacts += 1.0;
                }
            }
        }
        deepest
    }

    fn list_pairs(&mut self) {
        let surroundings = |((body, disc), before): ((&Body, &Disc), &DVec2)| {
            let ahead = (8.0 * body.center.distance(*before)).min(self.mean_radius);
            (body.center, disc.radius + 0.5 * self.mean_radius + ahead)
        };
        self.surroundings = self.bodies.iter().zip(self.discs).zip(&self.before).map(surroundings).collect();
        self.pairs.clear();
        let _ = for_each_pair(&self.surroundings, |first, second| {
            self.pairs.push([first, second]);
            ControlFlow::Continue(())
        });
    }

    fn is_settled(&mut self) -> bool {
        let is_within = |(body, disc): (&Body, &Disc)| disc.room.grown(TOUCHING_PX).contains(body.center);
        if !self.bodies.iter().zip(self.discs).all(is_within) || !self.are_pairs_clear() {
            return false;
        }
        // The list may have lacked some.
        self.list_pairs();
        self.are_pairs_clear()
    }

    fn are_pairs_clear(&self) -> bool {
        self.pairs.iter().all(|pair| {
            let [first, second] = pair.map(|disc| disc as usize);
            let wanted = self.discs[first].radius + self.discs[second].radius - TOUCHING_PX;
            self.bodies[first].center.distance(self.bodies[second].center) >= wanted
        })
    }
}
