//! Puts rows into Morton order, in packed blocks under branches, without ever holding them all unpacked.
//!
//! A sample divides the ground into buckets, and the rows are dealt into those, packed. Each bucket is then unpacked,
//! projected and dealt again, into parts that fit in a core's cache. A bucket that the sample misjudged is divided anew.
//!
//! The first dealing is by the rows' positions as they come, projected or not, and a row far from a sample joins a
//! bucket at its edge. Either widens a few branches, and changes no result.

use super::block::{FullBlock, Unsorted};
use super::branch::Branch;
use super::buckets;
use super::builder::Builder;
use super::division::Division;
use super::morton;
use super::packed::BLOCK_ROWS;
use super::store::Store;
use super::unpacked::{self, Runs, Slot};
use crate::geo::Projector;
use glam::DVec2;
use rayon::prelude::*;
use std::sync::Mutex;

/// More rows than this are dealt before they are unpacked, unless they are little more than a bucket.
const MAX_UNPACKED_ROWS: usize = 1 << 18;
/// A bucket is meant to hold no more than this share of the rows, within these limits. Dealing into many buckets misses
/// the cache, and a large one takes memory.
const FULL_BUCKETS: usize = 160;
const LEAST_BUCKET_ROWS: usize = 3 << 15;
const MAX_BUCKET_ROWS: usize = 1 << 19;
/// The most that a part is meant to hold.
const PART_ROWS: usize = 3 << 12;
/// Buckets, and parts, are made of cells whose numbers have this many bits.
const BUCKET_CELL_BITS: u32 = 20;
const PART_CELL_BITS: u32 = 14;
/// One piece in this many is read for the sample, but no fewer than `LEAST_SAMPLED_PIECES`.
const PIECES_PER_SAMPLED: usize = 64;
const LEAST_SAMPLED_PIECES: usize = 8;
const SAMPLED_ROWS_PER_BUCKET: usize = 128;

/// Gives each block to `add`, in order. `None` if there are no rows.
///
/// The projector takes the rows' positions to the world, unless they are there already.
pub fn sort<U: Unsorted>(
    pieces: Vec<U>,
    projector: Option<&Projector>,
    store: &Store,
    mut add: impl FnMut(FullBlock),
) -> Option<Branch> {
    let count: usize = pieces.iter().map(U::len).sum();
    let bucket_rows = (count / FULL_BUCKETS).clamp(LEAST_BUCKET_ROWS, MAX_BUCKET_ROWS);
    let mut sorted = Sorter { store, projector, bucket_rows, spare_slots: Mutex::default() }.sorted(pieces)?;
    sorted.shift(0);
    Some(sorted.finish(&mut add))
}

struct Sorter<'a> {
    store: &'a Store,
    projector: Option<&'a Projector>,
    /// The most that a bucket is meant to hold.
    bucket_rows: usize,
    spare_slots: Mutex<Vec<Vec<Slot>>>,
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
            Self::Part(branch, own) => {
                assert!((blocks + own.len()) * BLOCK_ROWS <= u32::MAX as usize, "the rows have run out of places");
                branch.shift((blocks * BLOCK_ROWS) as u32);
            }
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
    fn sorted<U: Unsorted>(&self, mut pieces: Vec<U>) -> Option<Sorted> {
        let count: usize = pieces.iter().map(U::len).sum();
        if count <= MAX_UNPACKED_ROWS.max(self.bucket_rows * 3 / 2) || pieces.len() == 1 {
            return self.sorted_on_one_core(pieces, count);
        }
        let sample = sample(&pieces, count, self.bucket_rows);
        let Some(division) = Division::new(&sample, self.bucket_rows as f64 / count as f64, BUCKET_CELL_BITS) else {
            // Nearly all lie at one place, so any division will do.
            let later = pieces.split_off(pieces.len() / 2);
            return Sorted::joined(rayon::join(|| self.sorted(pieces), || self.sorted(later)));
        };
        let buckets = buckets::dealt(pieces, division.first_cells.len(), |rows, numbers| {
            division.number(rows.iter().map(|row| row.position), numbers);
        });
        self.sorted_buckets(&mut division.first_cells.into_iter().zip(buckets).collect::<Vec<_>>())
    }

    /// Each comes with its first cell.
    fn sorted_buckets(&self, buckets: &mut [(u32, Vec<FullBlock>)]) -> Option<Sorted> {
        let Some(below) = morton::halfway(buckets, |(first_cell, _)| *first_cell) else {
            return self.sorted(std::mem::take(&mut buckets[0].1));
        };
        let (low, high) = buckets.split_at_mut(below);
        Sorted::joined(rayon::join(|| self.sorted_buckets(low), || self.sorted_buckets(high)))
    }

    /// The pieces hold `count` rows.
    fn sorted_on_one_core<U: Unsorted>(&self, pieces: Vec<U>, count: usize) -> Option<Sorted> {
        let mut sample = if count > PART_ROWS { sample(&pieces, count, PART_ROWS) } else { Vec::new() };
        self.projector.inspect(|projector| projector.project(sample.iter_mut()));
        let division = Division::new(&sample, PART_ROWS as f64 / count as f64, PART_CELL_BITS);
        let spare_slots = || self.spare_slots.lock().expect("no holder panics");
        let mut slots = spare_slots().pop().unwrap_or_default();
        let runs = unpacked::dealt(pieces, self.projector, division.as_ref(), &mut slots);
        let first_cells = division.map_or(vec![0], |division| division.first_cells);
        let parts = Vec::from_iter(first_cells.into_iter().zip(runs));
        let sorted = sorted_parts(&parts, &mut Builder::new(&slots, self.store));
        spare_slots().push(slots);
        sorted
    }
}

/// Each comes with its first cell.
fn sorted_parts(parts: &[(u32, Runs)], builder: &mut Builder) -> Option<Sorted> {
    let Some(below) = morton::halfway(parts, |(first_cell, _)| *first_cell) else {
        return builder.part(&parts[0].1).map(|(branch, blocks)| Sorted::Part(branch, blocks));
    };
    Sorted::joined((sorted_parts(&parts[..below], builder), sorted_parts(&parts[below..], builder)))
}

/// Positions from all along the pieces, which hold `count` rows.
fn sample<U: Unsorted>(pieces: &[U], count: usize, bucket_rows: usize) -> Vec<DVec2> {
    let piece_step = (pieces.len() / LEAST_SAMPLED_PIECES).clamp(1, PIECES_PER_SAMPLED);
    let wanted = count.div_ceil(bucket_rows) * SAMPLED_ROWS_PER_BUCKET;
    let row_step = (count / piece_step / wanted).max(1);
    let of_piece = |piece: &U| {
        let mut rows = Vec::new();
        piece.read(&mut rows);
        Vec::from_iter(rows.iter().step_by(row_step).map(|row| row.position))
    };
    pieces.par_iter().step_by(piece_step).flat_map_iter(of_piece).collect()
}
