//! Sorts the rows of one part, and gives them their branches and blocks.

use super::block::{BlockPacker, Columns, FullBlock};
use super::branch::{Branch, LEAF_ROWS};
use super::leaf_sum::LeafSum;
use super::morton::{self, Entry, Keys};
use super::packed::BLOCK_ROWS;
use super::store::Store;
use super::unpacked::{Runs, Slot};
use crate::rect::Rect;
use crate::rows::Row;
use std::ops::Range;

/// It keeps its room from one part to the next.
pub struct Builder<'a> {
    slots: &'a [Slot],
    store: &'a Store,
    /// One for each of the part's rows.
    entries: Vec<Entry>,
    spare: Vec<Entry>,
    block: Vec<Row>,
    packer: BlockPacker,
    columns: Columns,
}

impl<'a> Builder<'a> {
    pub fn new(slots: &'a [Slot], store: &'a Store) -> Self {
        let (entries, spare, block, packer, columns) = Default::default();
        Self { slots, store, entries, spare, block, packer, columns }
    }

    /// `None` if it has no rows.
    pub fn part(&mut self, runs: &Runs) -> Option<(Branch, Vec<FullBlock>)> {
        self.entries.clear();
        runs.iter().for_each(|run| self.entries.extend(run.clone().map(|slot| Entry { key: 0, slot })));
        if self.entries.is_empty() {
            return None;
        }
        let (branch, slots) = (self.branch(0..self.entries.len(), true), self.slots);
        for entries in self.entries.chunks(BLOCK_ROWS) {
            self.block.clear();
            self.block.extend(entries.iter().map(|entry| slots[entry.slot as usize].row));
            self.packer.push(&self.block, &mut self.columns);
        }
        Some((branch, self.packer.take().collect()))
    }

    /// Those entries are sorted, but only by their keys. Equal keys are made anew for a smaller square, if they
    /// `may_differ`.
    fn branch(&mut self, span: Range<usize>, mut may_differ: bool) -> Branch {
        if span.len() <= LEAF_ROWS {
            return self.leaf(span);
        }
        let (entries, slots) = (&mut self.entries[span.clone()], self.slots);
        let mut below = morton::halfway(entries, |entry| entry.key);
        if below.is_none() && may_differ {
            sort_anew(entries, slots, &mut self.spare);
            below = morton::halfway(entries, |entry| entry.key);
            may_differ = below.is_some();
        }
        let middle = span.start + below.unwrap_or(span.len() / 2);
        Branch::joined([self.branch(span.start..middle, may_differ), self.branch(middle..span.end, may_differ)])
    }

    #[inline(never)]
    fn leaf(&self, span: Range<usize>) -> Branch {
        let slots = self.entries[span.clone()].iter().map(|entry| &self.slots[entry.slot as usize]);
        let mut leaf = LeafSum::new(self.store);
        leaf.add(slots.map(|slot| Row { position: slot.in_world, ..slot.row }));
        leaf.finish(span.start as u32..span.end as u32)
    }
}

/// By keys within their own bounds, unless those are one place.
#[inline(never)]
fn sort_anew(entries: &mut [Entry], slots: &[Slot], spare: &mut Vec<Entry>) {
    let position = |entry: &Entry| slots[entry.slot as usize].in_world;
    if let Some(keys) = Keys::new(Rect::bounding(entries.iter().map(position))) {
        entries.iter_mut().for_each(|entry| entry.key = keys.of(position(entry)));
        morton::sort(entries, spare);
    }
}
