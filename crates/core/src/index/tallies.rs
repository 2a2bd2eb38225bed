//! The weight and the number of the rows of each combination of categories, in any span of a tree.
//!
//! They are summed ahead for short stretches of the list, for eight of those together, and so on. A span is then a few
//! such stretches and the rows at its two ends, however long it is.

use super::branch::Span;
use super::packed::BLOCK_ROWS;
use super::sorted_rows::{Fields, RowReader, SortedRows};
use super::store::Store;
use rayon::prelude::*;

/// A stretch has about this many rows for each combination, so the tallies take half a byte a row.
const ROWS_PER_TALLY: usize = 32;
const STRETCHES_PER_LONGER: usize = 8;
const FEW_COMBINATIONS: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub weight: f64,
    pub rows: u64,
}

impl Tally {
    #[inline]
    fn add(&mut self, other: Self) {
        self.weight += other.weight;
        self.rows += other.rows;
    }
}

#[derive(Debug)]
pub struct Tallies {
    /// The combination, if all rows have the same. Nothing is then summed ahead.
    pub only: Option<u32>,
    /// No combination's number is as great.
    pub width: usize,
    /// The places in a shortest stretch.
    stretch: usize,
    /// From the shortest stretches up. Each stretch has `width` tallies.
    levels: Vec<Vec<Tally>>,
}

impl Tallies {
    /// `len` is how many of the rows count.
    pub fn new(rows: &SortedRows, store: &Store, len: usize) -> Self {
        let wider = |a: [u64; 2], b: [u64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let [least, most] = rows.combinations.iter().map(|block| block.span()).reduce(wider).unwrap_or_default();
        let (places, width) = (rows.blocks.len() * BLOCK_ROWS, most as usize + 1);
        let stretch = (ROWS_PER_TALLY * width * (places / len.max(1))).next_multiple_of(BLOCK_ROWS);
        let mut tallies = Self { only: (least == most).then_some(least as u32), width, stretch, levels: Vec::new() };
        if tallies.only.is_some() {
            return tallies;
        }
        let mut level = vec![Tally::default(); places / stretch * width];
        let stretches = level.par_chunks_mut(width).enumerate().with_min_len(16);
        stretches.for_each_init(
            || rows.reader(fields(store)),
            |reader, (index, tallies)| {
                reader.read(&((index * stretch) as u32..((index + 1) * stretch) as u32), |batch| {
                    for row in batch.rows {
                        tallies[row.combination as usize].add(Tally { weight: store.weight(row), rows: 1 });
                    }
                });
            },
        );
        while !level.is_empty() {
            let mut longer = vec![Tally::default(); level.len() / width / STRETCHES_PER_LONGER * width];
            for (sums, parts) in longer.chunks_mut(width).zip(level.chunks(width * STRETCHES_PER_LONGER)) {
                parts.chunks(width).for_each(|part| sums.iter_mut().zip(part).for_each(|(sum, more)| sum.add(*more)));
            }
            tallies.levels.push(std::mem::replace(&mut level, longer));
        }
        tallies
    }

    pub fn counter<'a>(&'a self, rows: &'a SortedRows, store: &'a Store) -> Counter<'a> {
        let found = match self.width <= FEW_COMBINATIONS || !self.levels.is_empty() {
            true => {
                Found::Table { tallies: vec![Tally::default(); self.width], met: vec![0; self.width + 1], count: 0 }
            }
            false => Found::List(Vec::new()),
        };
        Counter { tallies: self, store, reader: rows.reader(fields(store)), found }
    }
}

fn fields(store: &Store) -> Fields {
    Fields { position: false, id: !store.extras.count.is_empty(), ..Fields::ALL }
}

/// Adds up spans.
pub struct Counter<'a> {
    tallies: &'a Tallies,
    store: &'a Store,
    reader: RowReader<'a>,
    found: Found,
}

enum Found {
    /// By combination. The first `count` of `met` are those that have rows.
    Table { tallies: Vec<Tally>, met: Vec<u32>, count: usize },
    /// For a small set among many, whose table would be longer than its rows.
    List(Vec<(u32, Tally)>),
}

impl Found {
    #[inline(always)]
    fn add(&mut self, combination: u32, more: Tally) {
        match self {
            Self::Table { tallies, met, count } => {
                // It does not branch, since no pattern tells which row is the first of its kind.
                let tally = &mut tallies[combination as usize];
                met[*count] = combination;
                *count += usize::from((tally.rows == 0) & (more.rows > 0));
                tally.add(more);
            }
            Self::List(list) => list.push((combination, more)),
        }
    }
}

impl Counter<'_> {
    pub fn add(&mut self, span: &Span) {
        let Tallies { width, stretch, ref levels, .. } = *self.tallies;
        let (mut first, mut end) = ((span.start as usize).div_ceil(stretch), span.end as usize / stretch);
        if first >= end || levels.is_empty() {
            return self.add_rows(span);
        }
        self.add_rows(&(span.start..(first * stretch) as u32));
        self.add_rows(&((end * stretch) as u32..span.end));
        for level in levels {
            let (longer_first, longer_end) = (first.div_ceil(STRETCHES_PER_LONGER), end / STRETCHES_PER_LONGER);
            let covered = match longer_first < longer_end {
                true => longer_first * STRETCHES_PER_LONGER..longer_end * STRETCHES_PER_LONGER,
                false => end..end,
            };
            for index in (first..covered.start).chain(covered.end..end) {
                let tallies = (0..).zip(&level[index * width..][..width]);
                tallies.for_each(|(combination, tally)| self.found.add(combination, *tally));
            }
            if covered.is_empty() {
                return;
            }
            (first, end) = (longer_first, longer_end);
        }
    }

    fn add_rows(&mut self, span: &Span) {
        let Self { reader, found, store, .. } = self;
        reader.read(span, |batch| {
            batch.rows.iter().for_each(|row| found.add(row.combination, Tally { weight: store.weight(row), rows: 1 }));
        });
    }

    /// Visits each combination that the spans have rows of, and forgets them.
    pub fn take(&mut self, mut visit: impl FnMut(u32, Tally)) {
        match &mut self.found {
            Found::Table { tallies, met, count } => {
                for combination in &met[..std::mem::take(count)] {
                    visit(*combination, std::mem::take(&mut tallies[*combination as usize]));
                }
            }
            Found::List(list) => {
                list.sort_unstable_by_key(|(combination, _)| *combination);
                for run in list.chunk_by(|a, b| a.0 == b.0) {
                    let mut sum = Tally::default();
                    run.iter().for_each(|(_, tally)| sum.add(*tally));
                    visit(run[0].0, sum);
                }
                list.clear();
            }
        }
    }
}
