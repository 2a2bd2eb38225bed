//! Joins symbols that touch until none do, with a result that no order of storage or visiting can change.
//!
//! Symbols are ranked by size class and then by a hash of where they began. In each round a *leader* is a
//! symbol that touches none above it, and every symbol that touches a leader joins the nearest. The hash keeps
//! chains short, so a round's effect is local and rounds are few.

use super::neighbors::{Disc, DiscIndex};
use super::rules::Rules;
use crate::index::Sum;
use rayon::prelude::*;

const NONE: u32 = u32::MAX;
/// On each side.
const LIST_NEIGHBORS: usize = 3;
/// A search tests this many symbols before it asks whether to stop.
const FEW: usize = 16;

pub struct Clusterer<'a> {
    rules: &'a Rules,
    discs: Vec<Disc>,
    /// As they were given. Most never change, so only those that grow are copied.
    given: &'a [Sum],
    grown: Vec<Sum>,
    /// Where each symbol's sum is among those, if it has grown.
    grown_at: Vec<u32>,
    /// The symbol that each has joined, or itself.
    joined: Vec<u32>,
}

/// Where to look for neighbours: an index of most symbols, and a small one of those changed since.
struct NeighborIndex<I> {
    most: I,
    most_len: usize,
    recent: I,
    recent_ids: Vec<u32>,
    is_recent: Vec<bool>,
}

/// A list that can be written to before it is known whether the entry counts.
#[derive(Default)]
struct Touching {
    ids: Vec<u32>,
    len: usize,
}

impl Touching {
    #[inline]
    fn room(&mut self) -> &mut [u32; FEW] {
        if self.ids.len() < self.len + FEW {
            self.ids.resize(2 * (self.len + FEW), NONE);
        }
        self.ids[self.len..].first_chunk_mut().expect("there is room")
    }

    /// Empties it.
    #[inline]
    fn take(&mut self) -> &[u32] {
        &self.ids[..std::mem::take(&mut self.len)]
    }
}

#[inline]
fn disc(rules: &Rules, sum: &Sum, salt: u16) -> Disc {
    let reach_px = rules.extent_px(sum.magnitude()) + rules.gap_px / 2.0;
    let size_class = (reach_px as f32).to_bits() >> 22;
    Disc { center: sum.center(), reach: reach_px / rules.zoom, rank: size_class << 16 | u32::from(salt) }
}

impl<'a> Clusterer<'a> {
    /// Each sum comes with its salt.
    pub fn new(rules: &'a Rules, sums: &'a [Sum], salts: &[u16]) -> Self {
        let discs =
            sums.par_iter().zip(salts).with_min_len(1 << 14).map(|(sum, salt)| disc(rules, sum, *salt)).collect();
        let (joined, grown_at) = ((0..sums.len() as u32).collect(), vec![NONE; sums.len()]);
        Self { rules, discs, joined, given: sums, grown: Vec::with_capacity(sums.len() / 4), grown_at }
    }

    fn sum(&self, id: u32) -> &Sum {
        self.grown.get(self.grown_at[id as usize] as usize).unwrap_or(&self.given[id as usize])
    }

    pub fn discs(&self) -> &[Disc] {
        &self.discs
    }

    fn outranks(&self, a: u32, b: u32) -> bool {
        let (first, second) = (&self.discs[a as usize], &self.discs[b as usize]);
        first.rank > second.rank
            || first.rank == second.rank && (first.center.to_array(), a) > (second.center.to_array(), b)
    }

    /// Neighbours in the list are mostly neighbours in space, so in a crowd this spares most symbols a search.
    /// Ties of rank are left to the search, which keeps this free of branches.
    #[inline]
    fn is_outranked_in_list(&self, id: u32) -> bool {
        let (index, searcher) = (id as usize, &self.discs[id as usize]);
        let near = index.saturating_sub(LIST_NEIGHBORS)..self.discs.len().min(index + LIST_NEIGHBORS + 1);
        let is_above = |disc: &Disc| (disc.rank > searcher.rank) & disc.touches(searcher);
        self.discs[near].iter().fold(false, |found, disc| found | is_above(disc))
    }

    /// Lists the symbols that touch this one, some more than once. It stops early, and says so, if one of them has a
    /// rank above `highest`. No pattern tells which will touch, so it does not branch on that.
    #[inline]
    fn search<I: DiscIndex>(
        &self,
        neighbors: &NeighborIndex<I>,
        id: u32,
        highest: u32,
        touching: &mut Touching,
    ) -> bool {
        let (discs, searcher) = (&self.discs[..], self.discs[id as usize]);
        let mut offer_few = |others: &[u32]| {
            let (room, mut count, mut is_outranked) = (touching.room(), 0, false);
            for &other in others {
                let disc = &discs[other as usize];
                let touches = searcher.touches(disc) & (other != id);
                room[count % FEW] = other;
                count += usize::from(touches);
                is_outranked |= touches & (disc.rank > highest);
            }
            touching.len += count;
            is_outranked
        };
        let mut offer = |others: &[u32]| others.chunks(FEW).any(&mut offer_few);
        neighbors.most.any_near(discs, &searcher, &mut offer) || neighbors.recent.any_near(discs, &searcher, &mut offer)
    }

    /// `active` holds one of every two symbols that touch; unless `must_wake`, it holds both.
    pub fn settle<I: DiscIndex>(&mut self, mut active: Vec<u32>, must_wake: bool) {
        if active.is_empty() {
            return;
        }
        let count = self.discs.len();
        let all: Vec<u32> = (0..count as u32).collect();
        let (most, recent) = (I::new(&self.discs, &all), I::new(&self.discs, &[]));
        let mut neighbors =
            NeighborIndex { most, most_len: count, recent, recent_ids: Vec::new(), is_recent: vec![false; count] };
        let (mut target, mut is_active, mut alive) = (vec![NONE; count], vec![false; count], count);
        let mut changed = if must_wake { std::mem::take(&mut active) } else { Vec::new() };
        active.iter().for_each(|id| is_active[*id as usize] = true);
        let mut touching = Touching::default();
        loop {
            for &id in &changed {
                self.search(&neighbors, id, u32::MAX, &mut touching);
                let touching = touching.take();
                let woken = touching.first().map(|_| &id).into_iter().chain(touching);
                active.extend(woken.filter(|id| !std::mem::replace(&mut is_active[**id as usize], true)));
            }
            let followers = self.choose_leaders(&neighbors, &mut active, &mut is_active, &mut target);
            if followers.is_empty() {
                return;
            }
            alive -= followers.len();
            changed = self.join(&followers, &target);
            active.retain(|id| self.joined[*id as usize] == *id);
            self.reindex(&mut neighbors, &changed, alive);
        }
    }

    /// Sets each follower's target, and takes the leaders off the active list.
    fn choose_leaders<I: DiscIndex>(
        &self,
        neighbors: &NeighborIndex<I>,
        active: &mut Vec<u32>,
        is_active: &mut [bool],
        target: &mut [u32],
    ) -> Vec<u32> {
        let (mut followers, mut touching) = (Vec::new(), Touching::default());
        active.retain(|&id| {
            // A symbol with a target touches a leader, which outranks it.
            if target[id as usize] != NONE || self.is_outranked_in_list(id) {
                return true;
            }
            let is_outranked = self.search(neighbors, id, self.discs[id as usize].rank, &mut touching);
            let touching = touching.take();
            if is_outranked || touching.iter().any(|other| self.outranks(*other, id)) {
                return true;
            }
            for &follower in touching {
                let rival = target[follower as usize];
                let distance =
                    |leader: u32| self.discs[follower as usize].squared_distance(&self.discs[leader as usize]);
                if rival == NONE {
                    followers.push(follower);
                } else if distance(rival) < distance(id) || distance(rival) == distance(id) && self.outranks(rival, id)
                {
                    continue;
                }
                target[follower as usize] = id;
            }
            is_active[id as usize] = false;
            false
        });
        followers
    }

    /// Gives the leaders that grew.
    fn join(&mut self, followers: &[u32], target: &[u32]) -> Vec<u32> {
        let mut leaders = Vec::new();
        for &follower in followers {
            let (leader, sum) = (target[follower as usize], *self.sum(follower));
            if self.grown_at[leader as usize] == NONE {
                self.grown_at[leader as usize] = self.grown.len() as u32;
                self.grown.push(self.given[leader as usize]);
            }
            self.grown[self.grown_at[leader as usize] as usize].add(&sum);
            (self.joined[follower as usize], self.discs[follower as usize].reach) = (leader, f64::NAN);
            if std::mem::replace(&mut self.discs[leader as usize].reach, -1.0) >= 0.0 {
                leaders.push(leader);
            }
        }
        for &leader in &leaders {
            self.discs[leader as usize] = disc(self.rules, self.sum(leader), self.discs[leader as usize].rank as u16);
        }
        leaders
    }

    fn reindex<I: DiscIndex>(&self, neighbors: &mut NeighborIndex<I>, changed: &[u32], alive: usize) {
        let is_alive = |id: &u32| self.joined[*id as usize] == *id;
        neighbors.recent_ids.retain(is_alive);
        neighbors
            .recent_ids
            .extend(changed.iter().filter(|id| !std::mem::replace(&mut neighbors.is_recent[**id as usize], true)));
        if neighbors.recent_ids.len() * 4 > alive || alive * 2 < neighbors.most_len {
            let living: Vec<u32> = (0..self.discs.len() as u32).filter(is_alive).collect();
            (neighbors.most, neighbors.most_len) = (I::new(&self.discs, &living), alive);
            neighbors.recent_ids.drain(..).for_each(|id| neighbors.is_recent[id as usize] = false);
        }
        neighbors.recent = I::new(&self.discs, &neighbors.recent_ids);
    }

    /// For each symbol added, the index of the one it ended in; and the sums and salts of those.
    pub fn finish(mut self) -> (Vec<u32>, Vec<Sum>, Vec<u16>) {
        let living = Vec::from_iter((0..self.discs.len() as u32).filter(|id| self.joined[*id as usize] == *id));
        let sums = living.iter().map(|id| *self.sum(*id)).collect();
        let salts = living.iter().map(|id| self.discs[*id as usize].rank as u16).collect();
        let mut index_of = vec![NONE; self.discs.len()];
        (0..).zip(living).for_each(|(index, id)| index_of[id as usize] = index);
        let owner = |mut id: usize| {
            while index_of[id] == NONE {
                // Halving the path keeps a long line of leaders from being walked again and again.
                self.joined[id] = self.joined[self.joined[id] as usize];
                id = self.joined[id] as usize;
            }
            index_of[id]
        };
        ((0..self.discs.len()).map(owner).collect(), sums, salts)
    }
}
