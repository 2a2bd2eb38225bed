//! Puts rows into Morton order, in packed blocks under branches, without ever holding them all unpacked.
//!
//! A sample divides the ground into buckets that fit in a core's cache. The rows are dealt into those, and each is
//! then sorted alone. One that the sample misjudged is divided again.
//!
//! A row far from the sample joins a bucket at its edge. That widens a few branches, and changes no result.

use super::block::{BlockPacker, Columns, FullBlock, Unsorted};
use super::branch::{Branch, LEAF_ROWS};
use super::buckets;
use super::morton::{self, Entry, KEY_BITS, Keys};
use super::packed::BLOCK_ROWS;
use super::store::Store;
use super::sum::Sum;
use crate::geo::Projector;
use crate::rect::Rect;
use crate::rows::Row;
use glam::DVec2;
use rayon::prelude::*;

/// More rows than this are divided before they are sorted.
const MAX_SORTED_ROWS: usize = 1 << 18;
/// A bucket is meant to hold no more than this.
const BUCKET_ROWS: usize = 3 << 15;
/// One piece in this many is read for the sample, but no fewer than `LEAST_SAMPLED_PIECES`.
const PIECES_PER_SAMPLED: usize = 64;
const LEAST_SAMPLED_PIECES: usize = 8;
const SAMPLED_ROWS_PER_BUCKET: usize = 128;
/// Each of the 20 levels halves fewer parts than this, so a bucket's number has 16 bits.
const MAX_FULL_BUCKETS: usize = 3000;
/// Buckets are made of cells whose keys have this many bits.
const BUCKET_KEY_BITS: u32 = 20;

pub struct Sorter<'a> {
    pub store: &'a Store,
    /// It takes the rows' positions to the world, unless they are there already.
    pub projector: Option<&'a Projector>,
}

/// Sorted rows, whose branches count from the start of each part.
enum Sorted {
    Part(Branch, Vec<FullBlock>),
    Halves(Box<[Sorted; 2]>),
}

impl Sorted {
    fn joined(halves: (Option<Self>, Option<Self>)) -> Option<Self> {
        match halves {
            (Some(low), Some(high)) => Some(Self::Halves(Box::new([low, high]))),
            (low, high) => low.or(high),
        }
    }

    /// Each part starts a new block.
    fn finish(self, add: &mut impl FnMut(Vec<FullBlock>) -> usize) -> Branch {
        match self {
            Self::Part(mut branch, blocks) => {
                branch.shift((add(blocks) * BLOCK_ROWS) as u32);
                branch
            }
            Self::Halves(halves) => Branch::joined(halves.map(|half| half.finish(add))),
        }
    }
}

impl Sorter<'_> {
    /// Gives each block to `add`, in order. `None` if there are no rows.
    pub fn sort<U: Unsorted>(&self, pieces: Vec<U>, mut add: impl FnMut(FullBlock)) -> Option<Branch> {
        let mut count = 0;
        Some(self.sorted(pieces)?.finish(&mut |blocks| {
            let first = count;
            count += blocks.len();
            blocks.into_iter().for_each(&mut add);
            first
        }))
    }

    fn sorted<U: Unsorted>(&self, mut pieces: Vec<U>) -> Option<Sorted> {
        let count: usize = pieces.iter().map(U::len).sum();
        if count <= MAX_SORTED_ROWS || pieces.len() == 1 {
            let mut rows = Vec::with_capacity(count);
            pieces.into_iter().for_each(|piece| piece.read(&mut rows));
            return (!rows.is_empty()).then(|| self.part(&rows));
        }
        let sample = self.sample(&pieces, count);
        let Some(keys) = Keys::new(Rect::bounding(sample.iter().copied())).filter(|_| !sample.is_empty()) else {
            // Nearly all lie at one place, so any division will do.
            let later = pieces.split_off(pieces.len() / 2);
            return Sorted::joined(rayon::join(|| self.sorted(pieces), || self.sorted(later)));
        };
        let cell = |point: &DVec2| keys.of(*point) >> (KEY_BITS - BUCKET_KEY_BITS);
        let mut cells: Vec<u32> = sample.iter().map(cell).collect();
        cells.sort_unstable();
        let mut starts = Vec::new();
        divide(
            &cells,
            0,
            BUCKET_KEY_BITS,
            (sample.len() * BUCKET_ROWS / count).max(sample.len() / MAX_FULL_BUCKETS),
            &mut starts,
        );
        let mut bucket_of_cell = vec![0u16; 1 << BUCKET_KEY_BITS];
        for (bucket, pair) in (0..).zip(starts.windows(2)) {
            bucket_of_cell[pair[0] as usize..pair[1] as usize].fill(bucket);
        }
        bucket_of_cell[starts[starts.len() - 1] as usize..].fill((starts.len() - 1) as u16);

        let buckets = buckets::dealt(pieces, starts.len(), |rows, numbers| {
            numbers.extend(self.world_positions(rows).iter().map(cell));
            numbers.iter_mut().for_each(|number| *number = bucket_of_cell[*number as usize].into());
        });
        drop((sample, cells, bucket_of_cell));
        self.sorted_buckets(&mut starts.into_iter().zip(buckets).collect::<Vec<_>>())
    }

    /// Each comes with its first cell.
    fn sorted_buckets(&self, buckets: &mut [(u32, Vec<FullBlock>)]) -> Option<Sorted> {
        let Some(below) = morton::halfway(buckets, |(start, _)| *start) else {
            return self.sorted(std::mem::take(&mut buckets[0].1));
        };
        let (low, high) = buckets.split_at_mut(below);
        Sorted::joined(rayon::join(|| self.sorted_buckets(low), || self.sorted_buckets(high)))
    }

    /// World positions from all along the pieces, which hold `count` rows.
    fn sample<U: Unsorted>(&self, pieces: &[U], count: usize) -> Vec<DVec2> {
        let piece_step = (pieces.len() / LEAST_SAMPLED_PIECES).clamp(1, PIECES_PER_SAMPLED);
        let wanted = count.div_ceil(BUCKET_ROWS) * SAMPLED_ROWS_PER_BUCKET;
        let row_step = (count / piece_step / wanted).max(1);
        let of_piece = |piece: &U| {
            let mut rows = Vec::new();
            piece.read(&mut rows);
            self.world_positions(&Vec::from_iter(rows.into_iter().step_by(row_step)))
        };
        pieces.par_iter().step_by(piece_step).flat_map_iter(of_piece).collect()
    }

    fn world_positions(&self, rows: &[Row]) -> Vec<DVec2> {
        let mut positions: Vec<DVec2> = rows.iter().map(|row| row.position).collect();
        self.projector.inspect(|projector| projector.project(positions.iter_mut()));
        positions
    }

    fn part(&self, rows: &[Row]) -> Sorted {
        let mut part = Part {
            rows,
            positions: self.world_positions(rows),
            store: self.store,
            waiting: Vec::with_capacity(BLOCK_ROWS + LEAF_ROWS),
            leaf: Vec::with_capacity(LEAF_ROWS),
            packer: BlockPacker::default(),
            columns: Columns::default(),
            count: 0,
        };
        let mut entries: Vec<Entry> = (0..rows.len() as u32).map(|row| Entry { key: 0, row }).collect();
        let branch = part.branch(&mut entries, true);
        if !part.waiting.is_empty() {
            part.packer.push(&part.waiting, &mut part.columns);
        }
        Sorted::Part(branch, part.packer.take().collect())
    }
}

/// Halves the `2^bits` cells from `start` until no part has more than `most` of the sorted sample.
fn divide(sample: &[u32], start: u32, bits: u32, most: usize, starts: &mut Vec<u32>) {
    if sample.len() <= most || bits == 0 {
        return starts.push(start);
    }
    let middle = start + (1 << (bits - 1));
    let (low, high) = sample.split_at(sample.partition_point(|cell| *cell < middle));
    divide(low, start, bits - 1, most, starts);
    divide(high, middle, bits - 1, most, starts);
}

/// Rows that one core sorts.
struct Part<'a> {
    rows: &'a [Row],
    /// In the world.
    positions: Vec<DVec2>,
    store: &'a Store,
    /// The sorted rows that are in no block yet.
    waiting: Vec<Row>,
    /// Those of the last leaf, in the world.
    leaf: Vec<Row>,
    packer: BlockPacker,
    columns: Columns,
    /// Of the rows that are in leaves so far.
    count: u32,
}

impl Part<'_> {
    /// The entries are sorted, but only by their keys. Equal keys are made anew for a smaller square, if they `may_differ`.
    fn branch(&mut self, entries: &mut [Entry], mut may_differ: bool) -> Branch {
        if entries.len() <= LEAF_ROWS {
            return self.leaf(entries);
        }
        let mut below = morton::halfway(entries, |entry| entry.key);
        if below.is_none() && may_differ {
            let position = |entry: &Entry| self.positions[entry.row as usize];
            if let Some(keys) = Keys::new(Rect::bounding(entries.iter().map(position))) {
                entries.iter_mut().for_each(|entry| entry.key = keys.of(position(entry)));
                morton::sort(entries);
                below = morton::halfway(entries, |entry| entry.key);
            }
            may_differ = below.is_some();
        }
        let (low, high) = entries.split_at_mut(below.unwrap_or(entries.len() / 2));
        Branch::joined([self.branch(low, may_differ), self.branch(high, may_differ)])
    }

    fn leaf(&mut self, entries: &[Entry]) -> Branch {
        let (before, mut sum) = (self.waiting.len(), Sum::default());
        let span = self.count..self.count + entries.len() as u32;
        self.count = span.end;
        self.waiting.extend(entries.iter().map(|entry| self.rows[entry.row as usize]));
        let in_world = |(row, entry): (&Row, &Entry)| Row { position: self.positions[entry.row as usize], ..*row };
        self.leaf.clear();
        self.leaf.extend(self.waiting[before..].iter().zip(entries).map(in_world));
        self.store.add(&mut sum, &self.leaf);
        if self.waiting.len() >= BLOCK_ROWS {
            self.packer.push(&self.waiting[..BLOCK_ROWS], &mut self.columns);
            self.waiting.drain(..BLOCK_ROWS);
        }
        let bounds = Rect::bounding(self.leaf.iter().map(|row| row.position));
        Branch::leaf(bounds, span, entries.len(), &sum)
    }
}
