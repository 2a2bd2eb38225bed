//! Puts rows into Morton order, in packed blocks under branches, without ever holding them all unpacked.
//!
//! A sample divides the ground into buckets that fit in a core's cache. The rows are dealt into those, and each is
//! then sorted alone. One that the sample misjudged is divided again.
//!
//! Rows are dealt by their positions as they come, projected or not, and one far from the sample joins a bucket at its
//! edge. Either widens a few branches, and changes no result.

use super::block::{BlockPacker, Columns, FullBlock, Unsorted};
use super::branch::{Branch, LEAF_ROWS};
use super::buckets;
use super::cells::PlainSum;
use super::morton::{self, COARSE_KEY_BITS, Entry, Keys};
use super::packed::BLOCK_ROWS;
use super::store::Store;
use crate::geo::Projector;
use crate::rect::Rect;
use crate::rows::Row;
use glam::DVec2;
use prefetch_index::prefetch_index;
use rayon::prelude::*;

/// More rows than this are divided before they are sorted, unless two buckets would hold them.
const MAX_SORTED_ROWS: usize = 1 << 18;
/// A bucket is meant to hold no more than this share of the rows, within these limits. Dealing into many buckets misses
/// the cache, and so does sorting a large one.
const FULL_BUCKETS: usize = 400;
const LEAST_BUCKET_ROWS: usize = 3 << 15;
const MAX_BUCKET_ROWS: usize = 1 << 18;
/// One piece in this many is read for the sample, but no fewer than `LEAST_SAMPLED_PIECES`.
const PIECES_PER_SAMPLED: usize = 64;
const LEAST_SAMPLED_PIECES: usize = 8;
const SAMPLED_ROWS_PER_BUCKET: usize = 128;
/// Each of the 20 levels halves fewer parts than this, so a bucket's number has 16 bits.
const MAX_FULL_BUCKETS: usize = 3000;
/// A row is asked of the memory this many rows before it joins its leaf.
const ROWS_AHEAD: usize = 16;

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

    fn block_count(&self) -> usize {
        match self {
            Self::Part(_, blocks) => blocks.len(),
            Self::Halves(halves) => halves.iter().map(Self::block_count).sum(),
        }
    }

    /// For when that many blocks come before it. Each part starts a new block.
    fn shift(&mut self, blocks: usize) {
        match self {
            Self::Part(branch, _) => branch.shift((blocks * BLOCK_ROWS) as u32),
            Self::Halves(halves) => {
                let [low, high] = &mut **halves;
                let before_high = blocks + low.block_count();
                rayon::join(|| low.shift(blocks), || high.shift(before_high));
            }
        }
    }

    fn finish(self, add: &mut impl FnMut(FullBlock)) -> Branch {
        match self {
            Self::Part(branch, blocks) => {
                blocks.into_iter().for_each(add);
                branch
            }
            Self::Halves(halves) => Branch::joined(halves.map(|half| half.finish(add))),
        }
    }
}

impl Sorter<'_> {
    /// Gives each block to `add`, in order. `None` if there are no rows.
    pub fn sort<U: Unsorted>(&self, pieces: Vec<U>, mut add: impl FnMut(FullBlock)) -> Option<Branch> {
        let bucket_rows =
            (pieces.iter().map(U::len).sum::<usize>() / FULL_BUCKETS).clamp(LEAST_BUCKET_ROWS, MAX_BUCKET_ROWS);
        let mut sorted = self.sorted(pieces, bucket_rows)?;
        sorted.shift(0);
        Some(sorted.finish(&mut add))
    }

    fn sorted<U: Unsorted>(&self, mut pieces: Vec<U>, bucket_rows: usize) -> Option<Sorted> {
        let count: usize = pieces.iter().map(U::len).sum();
        if count <= MAX_SORTED_ROWS.max(2 * bucket_rows) || pieces.len() == 1 {
            let mut rows = Vec::with_capacity(count);
            pieces.into_iter().for_each(|piece| piece.read(&mut rows));
            return (!rows.is_empty()).then(|| self.part(&rows));
        }
        let sample = self.sample(&pieces, count);
        let Some(keys) = Keys::new(Rect::bounding(sample.iter().copied())).filter(|_| !sample.is_empty()) else {
            // Nearly all lie at one place, so any division will do.
            let later = pieces.split_off(pieces.len() / 2);
            return Sorted::joined(rayon::join(
                || self.sorted(pieces, bucket_rows),
                || self.sorted(later, bucket_rows),
            ));
        };
        let mut cells: Vec<u32> = sample.iter().map(|point| keys.coarse(*point)).collect();
        cells.sort_unstable();
        let mut starts = Vec::new();
        divide(
            &cells,
            0,
            COARSE_KEY_BITS,
            (sample.len() * bucket_rows / count).max(sample.len() / MAX_FULL_BUCKETS),
            &mut starts,
        );
        let mut bucket_of_cell = vec![0u16; 1 << COARSE_KEY_BITS];
        for (bucket, pair) in (0..).zip(starts.windows(2)) {
            bucket_of_cell[pair[0] as usize..pair[1] as usize].fill(bucket);
        }
        bucket_of_cell[starts[starts.len() - 1] as usize..].fill((starts.len() - 1) as u16);

        let buckets = buckets::dealt(pieces, starts.len(), |rows, numbers| {
            numbers.extend(rows.iter().map(|row| keys.coarse(row.position)));
            numbers.iter_mut().for_each(|number| *number = bucket_of_cell[*number as usize].into());
        });
        drop((sample, cells, bucket_of_cell));
        self.sorted_buckets(&mut starts.into_iter().zip(buckets).collect::<Vec<_>>(), bucket_rows)
    }

    /// Each comes with its first cell.
    fn sorted_buckets(&self, buckets: &mut [(u32, Vec<FullBlock>)], bucket_rows: usize) -> Option<Sorted> {
        let Some(below) = morton::halfway(buckets, |(start, _)| *start) else {
            return self.sorted(std::mem::take(&mut buckets[0].1), bucket_rows);
        };
        let (low, high) = buckets.split_at_mut(below);
        Sorted::joined(rayon::join(|| self.sorted_buckets(low, bucket_rows), || self.sorted_buckets(high, bucket_rows)))
    }

    /// Positions from all along the pieces, which hold `count` rows.
    fn sample<U: Unsorted>(&self, pieces: &[U], count: usize) -> Vec<DVec2> {
        let piece_step = (pieces.len() / LEAST_SAMPLED_PIECES).clamp(1, PIECES_PER_SAMPLED);
        let wanted = count.div_ceil(LEAST_BUCKET_ROWS) * SAMPLED_ROWS_PER_BUCKET;
        let row_step = (count / piece_step / wanted).max(1);
        let of_piece = |piece: &U| {
            let mut rows = Vec::new();
            piece.read(&mut rows);
            Vec::from_iter(rows.iter().step_by(row_step).map(|row| row.position))
        };
        pieces.par_iter().step_by(piece_step).flat_map_iter(of_piece).collect()
    }

    fn part(&self, rows: &[Row]) -> Sorted {
        let mut positions: Vec<DVec2> = rows.iter().map(|row| row.position).collect();
        self.projector.inspect(|projector| projector.project(positions.iter_mut()));
        let mut part = Part {
            rows,
            positions,
            store: self.store,
            waiting: Vec::with_capacity(BLOCK_ROWS + LEAF_ROWS),
            leaf: Vec::with_capacity(LEAF_ROWS),
            packer: BlockPacker::default(),
            columns: Columns::default(),
            count: 0,
        };
        let mut entries: Vec<Entry> = (0..rows.len() as u32).map(|row| Entry { key: 0, row }).collect();
        let branch = part.branch(&mut entries, &[], true);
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
    /// Those of the last leaf, in the world, unless their sum is plain.
    leaf: Vec<Row>,
    packer: BlockPacker,
    columns: Columns,
    /// Of the rows that are in leaves so far.
    count: u32,
}

impl Part<'_> {
    /// The entries are sorted, but only by their keys. Equal keys are made anew for a smaller square, if they
    /// `may_differ`. `next` are some of the entries that follow.
    fn branch(&mut self, entries: &mut [Entry], next: &[Entry], mut may_differ: bool) -> Branch {
        if entries.len() <= LEAF_ROWS {
            return self.leaf(entries, next);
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
        Branch::joined([self.branch(low, high, may_differ), self.branch(high, next, may_differ)])
    }

    fn leaf(&mut self, entries: &[Entry], next: &[Entry]) -> Branch {
        let span = self.count..self.count + entries.len() as u32;
        self.count = span.end;
        let (is_plain, mut plain, mut bounds) = (self.store.is_plain(), PlainSum::default(), Rect::EMPTY);
        self.leaf.clear();
        for (at, entry) in (ROWS_AHEAD..).zip(entries) {
            if let Some(coming) = entries.get(at).or_else(|| next.get(at - entries.len())) {
                // A row may lie in two cache lines.
                prefetch_index(self.rows, coming.row as usize);
                prefetch_index(std::slice::from_ref(&self.rows[coming.row as usize].id), 0);
                prefetch_index(&self.positions, coming.row as usize);
            }
            let row = self.rows[entry.row as usize];
            let in_world = Row { position: self.positions[entry.row as usize], ..row };
            self.waiting.push(row);
            bounds = bounds.including(in_world.position);
            if is_plain { plain.add(&in_world) } else { self.leaf.push(in_world) }
        }
        let mut sum = plain.widened();
        self.store.add(&mut sum, &self.leaf);
        if self.waiting.len() >= BLOCK_ROWS {
            self.packer.push(&self.waiting[..BLOCK_ROWS], &mut self.columns);
            self.waiting.drain(..BLOCK_ROWS);
        }
        Branch::leaf(bounds, span, entries.len(), &sum)
    }
}
