//! The tree in flat lists, and the search.

use super::builder::{Builder, LATTICE_DEPTH, LEAST_LEAF_DEPTH, Lattice, Node, Polygon};
use super::edges::within_reach;
use super::leaf;
use glam::{DVec2, UVec2};
use prefetch_index::prefetch_index;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

/// A table leads straight to the squares of this depth.
const TABLE_DEPTH: u32 = LEAST_LEAF_DEPTH;
/// So many points take each step together, and wait for memory together.
const GROUP: usize = 256;

/// A link to a square is one of these kinds, plus a polygon's id or an index into `quarters` or `leaves`.
const QUARTERS: u32 = 3 << 30;
const LEAF: u32 = 2 << 30;
const INSIDE: u32 = 1 << 30;
const OUTSIDE: u32 = 0;

/// What is known of a patch. From `WITHIN` on, it lies wholly within that part of its leaf.
const UNSEEN: u8 = 0;
const MIXED: u8 = 1;
const EMPTY: u8 = 2;
const WITHIN: u8 = 3;

/// It has eight by eight patches, each judged when a point first falls in it. Most then need no edge tested.
struct Leaf {
    /// Where its parts begin in `words`.
    start: usize,
    patches: [AtomicU8; 64],
}

/// A point on its way down the tree.
#[derive(Clone, Copy, Default)]
struct Probe {
    link: u32,
    place: UVec2,
    /// The side of the link's square is two to this power.
    shift: u32,
}

pub struct PolygonIndex {
    points: Vec<DVec2>,
    lattice: Lattice,
    /// Row by row.
    table: Vec<u32>,
    quarters: Vec<[u32; 4]>,
    leaves: Vec<Leaf>,
    words: Vec<u32>,
    reach_m: f64,
}

impl PolygonIndex {
    /// With a `reach_m`, positions are degrees, and a point outside all polygons goes to the nearest within that reach.
    pub fn new(polygons: Vec<Polygon>, reach_m: f64) -> Self {
        let builder = Builder::new(polygons, reach_m);
        let root = builder.root();
        let (Builder { points, lattice, .. }, table) = (builder, vec![OUTSIDE; 1 << (2 * TABLE_DEPTH)]);
        let (quarters, leaves, words) = Default::default();
        let mut index = Self { points, lattice, table, quarters, leaves, words, reach_m };
        index.fill_table(root, UVec2::ZERO, 0);
        index
    }

    /// The id of the first polygon that has the point inside or on its edge, or else of the nearest within reach.
    #[inline]
    pub fn find(&self, point: DVec2) -> Option<u32> {
        let mut probe = self.start(point);
        while probe.link >= QUARTERS {
            self.descend(&mut probe);
        }
        match probe.link >= LEAF {
            true => self.find_in_leaf(&probe, point),
            false => (probe.link >= INSIDE).then_some(probe.link % INSIDE),
        }
    }

    /// The same of many points, several times as quickly.
    pub fn find_all(&self, points: &[DVec2]) -> Vec<Option<u32>> {
        let (mut found, mut probes) = (Vec::with_capacity(points.len()), [Probe::default(); GROUP]);
        for group in points.chunks(GROUP) {
            probes.iter_mut().zip(group).for_each(|(probe, point)| *probe = self.start(*point));
            let (mut pending, mut count): ([usize; GROUP], _) = (std::array::from_fn(|at| at), group.len());
            while count > 0 {
                count = keep(&mut pending[..count], |at| probes[at].link >= QUARTERS);
                pending[..count].iter().for_each(|at| self.descend(&mut probes[*at]));
            }

            let start = found.len();
            found.extend(probes[..group.len()].iter().map(|it| (it.link >= INSIDE).then_some(it.link % INSIDE)));
            pending = std::array::from_fn(|at| at);
            let count = keep(&mut pending[..group.len()], |at| probes[at].link >= LEAF);
            let is_open = |at: usize| {
                let (leaf, patch) = self.patch(&probes[at]);
                prefetch_index(&self.words, leaf.start);
                patch.load(Relaxed) < WITHIN
            };
            let mut open = pending;
            let open_count = keep(&mut open[..count], is_open);
            // Without a branch, and so also for the open ones, which are then put right.
            for at in &pending[..count] {
                let (leaf, patch) = self.patch(&probes[*at]);
                let part = patch.load(Relaxed).saturating_sub(WITHIN);
                found[start + at] = Some(leaf::id(&self.words[leaf.start..], part.into()));
            }
            for at in &open[..open_count] {
                let edges = leaf::parts(&self.words[self.patch(&probes[*at]).0.start..]).flat_map(|part| part.edges);
                edges.step_by(4).for_each(|edge| prefetch_index(&self.points, *edge as usize));
            }
            open[..open_count].iter().for_each(|at| found[start + at] = self.find_in_leaf(&probes[*at], group[*at]));
        }
        found
    }

    #[inline]
    fn start(&self, point: DVec2) -> Probe {
        if !self.lattice.bounds.contains(point) {
            return Probe { link: OUTSIDE, ..Probe::default() };
        }
        let (place, shift) = (self.lattice.place(point), LATTICE_DEPTH - TABLE_DEPTH);
        Probe { link: self.table[((place.y >> shift << TABLE_DEPTH) + (place.x >> shift)) as usize], place, shift }
    }

    #[inline]
    fn descend(&self, Probe { link, place, shift }: &mut Probe) {
        *shift -= 1;
        *link = self.quarters[(*link - QUARTERS) as usize]
            [((place.y >> *shift & 1) * 2 + (place.x >> *shift & 1)) as usize];
    }

    #[inline]
    fn patch(&self, Probe { link, place, shift }: &Probe) -> (&Leaf, &AtomicU8) {
        let (leaf, within) = (&self.leaves[(link - LEAF) as usize], *place >> (shift - 3) & 7);
        (leaf, &leaf.patches[(within.y * 8 + within.x) as usize])
    }

    fn find_in_leaf(&self, probe: &Probe, point: DVec2) -> Option<u32> {
        let (leaf, patch) = self.patch(probe);
        let (words, mut known) = (&self.words[leaf.start..], patch.load(Relaxed));
        if known == UNSEEN {
            known = self.judged(words, probe, point);
            patch.store(known, Relaxed);
        }
        if known != MIXED {
            return (known != EMPTY).then(|| leaf::id(words, (known - WITHIN).into()));
        }
        let nearest = || {
            let distances = leaf::parts(words).map(|part| (part.distance_squared(&self.points, point), part.id));
            distances.filter(|(square, _)| *square <= self.reach_m.powi(2)).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let holder = leaf::parts(words).find(|part| part.holds(&self.points, point));
        holder.map(|part| part.id).or_else(|| (self.reach_m > 0.0).then(nearest)?.map(|(_, id)| id))
    }

    /// What holds for all of the patch that a point is in.
    #[cold]
    fn judged(&self, words: &[u32], probe: &Probe, point: DVec2) -> u8 {
        let shift = probe.shift - 3;
        let square = self.lattice.square(probe.place >> shift << shift, 1 << shift);
        for (index, part) in leaf::parts(words).enumerate() {
            if part.has_edge_in(&self.points, square) {
                return MIXED;
            } else if part.holds(&self.points, point) {
                return u8::try_from(index + usize::from(WITHIN)).unwrap_or(MIXED);
            }
        }
        let surroundings = within_reach(square, self.reach_m);
        if leaf::parts(words).any(|part| part.has_edge_in(&self.points, surroundings)) { MIXED } else { EMPTY }
    }

    fn fill_table(&mut self, node: Node, corner: UVec2, depth: u32) {
        let side = 1 << (TABLE_DEPTH - depth);
        match node {
            Node::Quarters(quarters) if depth < TABLE_DEPTH => {
                for (at, quarter) in (0..).zip(*quarters) {
                    self.fill_table(quarter, corner + UVec2::new(at % 2, at / 2) * (side / 2), depth + 1);
                }
            }
            node => {
                let link = self.link(node);
                for row in corner.y..corner.y + side {
                    self.table[((row << TABLE_DEPTH) + corner.x) as usize..][..side as usize].fill(link);
                }
            }
        }
    }

    fn link(&mut self, node: Node) -> u32 {
        match node {
            Node::Outside => OUTSIDE,
            Node::Inside(id) => INSIDE + id,
            Node::Leaf(words) => {
                self.leaves.push(Leaf { start: self.words.len(), patches: [const { AtomicU8::new(UNSEEN) }; 64] });
                self.words.extend_from_slice(&words);
                LEAF + self.leaves.len() as u32 - 1
            }
            Node::Quarters(quarters) => {
                let links = quarters.map(|quarter| self.link(quarter));
                self.quarters.push(links);
                QUARTERS + self.quarters.len() as u32 - 1
            }
        }
    }
}

/// Moves those that pass to the front, without a branch, and counts them.
#[inline]
fn keep(items: &mut [usize], passes: impl Fn(usize) -> bool) -> usize {
    let mut count = 0;
    for at in 0..items.len() {
        items[count] = items[at];
        count += usize::from(passes(items[at]));
    }
    count
}
