//! A tree's rows in their order, and the unpacking of any span of them.

use super::block::{Block, ColumnBlock};
use super::branch::Span;
use super::packed::{BLOCK_ROWS, BLOCKS_TOGETHER};
use crate::geo::Projector;
use crate::rows::Row;
use crate::select::{Mask, Window};
use rayon::prelude::*;
use std::sync::Arc;

const WORDS_PER_BLOCK: usize = BLOCK_ROWS / 64;
const BLOCKS_PER_TASK: usize = 64;
/// Where blocks are read in turn, one is asked of the memory this many blocks ahead.
const BLOCKS_AHEAD: usize = 2;

/// Clones share the blocks.
#[derive(Clone, Debug)]
pub struct SortedRows {
    pub blocks: Arc<Vec<Block>>,
    pub combinations: Arc<Vec<ColumnBlock>>,
    /// Empty without a time.
    pub steps: Arc<Vec<ColumnBlock>>,
    /// With it, the blocks hold positions as they were read. Those pack into less than half the room.
    pub projector: Option<Projector>,
    /// The places that count, unless all do.
    pub mask: Option<Arc<Mask>>,
}

/// What is unpacked of each row. The rest means nothing.
#[derive(Clone, Copy)]
pub struct Fields {
    pub position: bool,
    pub value: bool,
    pub id: bool,
    pub combination: bool,
}

impl Fields {
    pub const ALL: Self = Self { position: true, value: true, id: true, combination: true };
    pub const NONE: Self = Self { position: false, value: false, id: false, combination: false };
}

/// Some rows of one block.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub rows: &'a [Row],
    block_start: u32,
    places: &'a [u8],
}

impl Batch<'_> {
    /// From its first row to its last.
    #[inline]
    pub fn span(&self) -> Span {
        let place = |index: usize| self.block_start + u32::from(self.places[index]);
        place(0)..place(self.places.len() - 1) + 1
    }

    /// Takes that many rows from its front.
    #[inline]
    pub fn take(&mut self, count: usize) -> Self {
        let front = Self { rows: &self.rows[..count], places: &self.places[..count], ..*self };
        (self.rows, self.places) = (&self.rows[count..], &self.places[count..]);
        front
    }
}

impl SortedRows {
    /// Those whose steps are in the window and whose ids are selected.
    pub fn selected(&self, window: Option<Window>, ids: Option<&Mask>) -> Self {
        let has_id = |id: &u32| ids.is_none_or(|ids| ids.has(*id as usize));
        let of_block = |(room, places): &mut ([u32; BLOCK_ROWS], Vec<u8>), (index, block): (usize, &Block)| {
            let (mut words, all) = ([0; WORDS_PER_BLOCK], block.places());
            let Some([first, last]) = window else {
                self.blocks.get(index + BLOCKS_AHEAD).inspect(|coming| coming.prefetch_ids());
                for (word, some) in words.iter_mut().zip(block.ids(all, room).chunks(64)) {
                    *word = Mask::word(some, has_id);
                }
                return words;
            };
            for (word, some) in words.iter_mut().zip(self.steps[index].numbers(all, room).chunks(64)) {
                *word = Mask::word(some, |step| (first as u32..=last as u32).contains(step));
            }
            if ids.is_some() {
                // Looking an id up misses the cache, so only those in the window are.
                places.clear();
                Mask::for_each_in(&std::mem::take(&mut words), |place| places.push(place as u8));
                for (place, id) in places.iter().zip(block.ids(places, room)) {
                    words[usize::from(place / 64)] |= u64::from(has_id(id)) << (place % 64);
                }
            }
            words
        };
        let blocks = self.blocks.par_iter().enumerate().with_min_len(BLOCKS_PER_TASK);
        let words: Vec<_> = blocks.map_init(|| ([0; BLOCK_ROWS], Vec::new()), of_block).collect();
        let mask = self.mask.iter().fold(Mask::of_words(words.into_flattened()), |mask, earlier| mask.and(earlier));
        Self { mask: Some(Arc::new(mask)), ..self.clone() }
    }

    /// The number that each id is given, in the rows' order.
    pub fn column(&self, number_of: &(impl Fn(u32) -> u32 + Sync)) -> Arc<Vec<ColumnBlock>> {
        let of_blocks = |blocks| ColumnBlock::of_ids(blocks, number_of);
        Arc::new(self.blocks.par_chunks(BLOCKS_TOGETHER).flat_map_iter(of_blocks).collect())
    }

    pub fn reader(&self, fields: Fields) -> RowReader<'_> {
        RowReader { sorted: self, fields, rows: Vec::new(), places: [0; _], last_block: 0 }
    }
}

/// It keeps its room from one span to the next.
pub struct RowReader<'a> {
    sorted: &'a SortedRows,
    pub fields: Fields,
    rows: Vec<Row>,
    places: [u8; BLOCK_ROWS + Mask::SPARE_PLACES],
    last_block: usize,
}

impl RowReader<'_> {
    /// No batch is empty.
    #[inline]
    pub fn read(&mut self, span: &Span, mut visit: impl FnMut(Batch)) {
        for block in span.start as usize / BLOCK_ROWS..(span.end as usize).div_ceil(BLOCK_ROWS) {
            let batch = self.batch(block, span);
            if !batch.rows.is_empty() {
                visit(batch);
            }
        }
    }

    /// Each row with its step of time.
    pub fn read_with_steps(&mut self, span: &Span, mut visit: impl FnMut(&Row, usize)) {
        let (steps, mut room) = (&self.sorted.steps, [0; BLOCK_ROWS]);
        self.read(span, |batch| {
            let steps = steps[batch.block_start as usize / BLOCK_ROWS].numbers(batch.places, &mut room);
            batch.rows.iter().zip(steps).for_each(|(row, step)| visit(row, *step as usize));
        });
    }

    fn batch(&mut self, index: usize, span: &Span) -> Batch<'_> {
        let SortedRows { blocks, combinations, projector, mask, .. } = self.sorted;
        let (block, start) = (&blocks[index], index * BLOCK_ROWS);
        let within = (span.start as usize).max(start)..(span.end as usize).min(start + BLOCK_ROWS);
        let places = match mask {
            None => block.places().get(within.start - start..block.places().len().min(within.end - start)),
            Some(mask) => Some(mask.places(within, &mut self.places)),
        };
        let places = places.unwrap_or_default();
        if places.is_empty() {
            return Batch { rows: &[], block_start: start as u32, places };
        } else if self.rows.len() < places.len() {
            self.rows.resize(places.len(), Row::default());
        }
        let rows = &mut self.rows[..places.len()];
        if self.fields.position {
            if std::mem::replace(&mut self.last_block, index) + 1 == index {
                blocks.get(index + BLOCKS_AHEAD).inspect(|coming| coming.prefetch_positions_and_values());
            }
            block.read_positions(places, rows);
            if let Some(projector) = projector {
                projector.project(rows.iter_mut().map(|row| &mut row.position));
            }
        }
        if self.fields.value {
            block.read_values(places, rows);
        }
        if self.fields.id {
            block.read_ids(places, rows);
        }
        if self.fields.combination {
            combinations[index].read_combinations(places, rows);
        }
        Batch { rows, block_start: start as u32, places }
    }
}
