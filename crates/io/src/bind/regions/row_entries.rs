//! The entry of the census that each row has, so that the keys need not be read a second time.

use roundel_core::rows::Lines;
use rustc_hash::FxHashMap;

/// Batches do not depend on which columns are read, so one is known by its part and its lines.
#[derive(Debug, Default)]
pub struct RowEntries(FxHashMap<(usize, u64), (Lines, Vec<u32>)>);

impl RowEntries {
    /// False if another batch begins on the same line.
    pub fn insert(&mut self, part: usize, lines: Lines, entries: Vec<u32>) -> bool {
        entries.is_empty() || self.0.insert((part, lines.get(0)), (lines, entries)).is_none()
    }

    /// With those of other batches, whose entries are numbered anew. `None` if two begin on the same line.
    pub fn joined(mut self, other: Self, numbers: &[u32]) -> Option<Self> {
        for ((part, _), (lines, mut entries)) in other.0 {
            entries.iter_mut().for_each(|entry| *entry = numbers[*entry as usize]);
            self.insert(part, lines, entries).then_some(())?;
        }
        Some(self)
    }

    /// `None` if the census met no such batch.
    pub fn of_batch(&self, part: usize, lines: &Lines) -> Option<&[u32]> {
        if lines.len() == 0 {
            return Some(&[]);
        }
        self.0.get(&(part, lines.get(0))).filter(|(known, _)| known == lines).map(|(_, entries)| &entries[..])
    }
}
