//! The different rows that a table has in a few of its columns.

use super::row_entries::RowEntries;
use crate::columns::InputTable;
use crate::places::keys::is_code;
use crate::table::{Batch, ColumnData, ColumnRequest, ReadAs};
use rayon::prelude::*;
use roundel_core::error::Result;
use roundel_core::progress::Progress;
use roundel_core::rows::Texts;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex};

/// In a longer table, the rows' entries would take more memory than reading the keys again is worth.
const MAX_REMEMBERED_ROWS: u64 = 12_000_000;

#[derive(Default)]
pub struct Census {
    /// By the table's column. Each different row is an *entry*.
    columns: FxHashMap<usize, Distinct>,
    /// How many rows each entry stands for.
    pub rows: Vec<u64>,
    pub row_entries: Option<Arc<RowEntries>>,
}

/// The cells of one column.
#[derive(Default)]
pub struct Distinct {
    pub texts: Texts,
    /// For each entry, which of the texts it has.
    pub of_entry: Vec<u32>,
    holds_codes: bool,
}

/// What one thread has met.
#[derive(Default)]
struct Met {
    entries: FxHashMap<u64, u32>,
    cells: Vec<Texts>,
    rows: Vec<u64>,
    row_entries: Option<RowEntries>,
}

/// Of one row's cells, from left to right.
pub fn hash_of<'a>(cells: impl Iterator<Item = &'a str>) -> u64 {
    cells.fold(0, |hash, cell| joined(hash, FxBuildHasher.hash_one(cell)))
}

fn joined(left: u64, right: u64) -> u64 {
    left.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29) ^ right
}

/// The [`hash_of`] each row.
pub fn hashes_of(columns: &[ColumnData], rows: usize) -> Vec<u64> {
    let mut hashes = vec![0; rows];
    for texts in columns.iter().map(|cells| &cells.texts) {
        let of_entries =
            Vec::from_iter((0..texts.entry_count()).map(|it| FxBuildHasher.hash_one(texts.entry_text(it))));
        for (row, hash) in hashes.iter_mut().enumerate() {
            *hash =
                joined(*hash, of_entries.get(texts.entry(row)).copied().unwrap_or_else(|| FxBuildHasher.hash_one("")));
        }
    }
    hashes
}

impl Met {
    fn add<'a>(&mut self, hash: u64, cells: impl Iterator<Item = &'a str>, rows: u64) -> u32 {
        let entry = *self.entries.entry(hash).or_insert(self.rows.len() as u32);
        match self.rows.get_mut(entry as usize) {
            Some(known) => *known += rows,
            None => {
                self.cells.iter_mut().zip(cells).for_each(|(texts, cell)| texts.push(cell));
                self.rows.push(rows);
            }
        }
        entry
    }

    fn add_batch(&mut self, part: usize, batch: Batch) {
        let hashes = hashes_of(&batch.columns, batch.lines.len());
        // In a loop of their own, the lookups wait for memory together and not in turn.
        let mut entries = Vec::from_iter(hashes.iter().map(|hash| self.entries.get(hash).copied().unwrap_or(u32::MAX)));
        for (row, entry) in entries.iter_mut().enumerate() {
            match self.rows.get_mut(*entry as usize) {
                Some(rows) => *rows += 1,
                None => *entry = self.add(hashes[row], batch.columns.iter().map(|cells| cells.texts.get(row)), 1),
            }
        }
        // Stray bytes are reported by the pass that reads them.
        let is_sound = batch.columns.iter().all(|cells| cells.miscoded.is_empty());
        self.row_entries.take_if(|known| !(is_sound && known.insert(part, batch.lines, entries)));
    }
}

impl Census {
    pub fn take(table: &InputTable, columns: &[usize], progress: &Progress) -> Result<Self> {
        let _span = tracing::info_span!("list keys").entered();
        let requests =
            Vec::from_iter(columns.iter().map(|column| ColumnRequest { column: *column, read_as: ReadAs::Text }));
        let is_short = table.files.likely_rows() <= MAX_REMEMBERED_ROWS;
        let new = || Met {
            cells: vec![Texts::default(); columns.len()],
            row_entries: is_short.then(RowEntries::default),
            ..Met::default()
        };
        let threads = Vec::from_iter((0..rayon::current_num_threads()).map(|_| Mutex::new(new())));
        table.scan(&requests, &|_, _| true, progress, &|part, batch| {
            let thread = rayon::current_thread_index().unwrap_or(0) % threads.len();
            threads[thread].lock().expect("no holder panics").add_batch(part, batch);
            Ok(())
        })?;
        let mut threads = threads.into_iter().map(|met| met.into_inner().expect("no holder panics"));
        let mut all = threads.next().unwrap_or_else(new);
        for met in threads {
            let mut numbers = vec![0; met.rows.len()];
            for (hash, entry) in met.entries.iter().map(|(hash, entry)| (*hash, *entry as usize)) {
                numbers[entry] = all.add(hash, met.cells.iter().map(|texts| texts.get(entry)), met.rows[entry]);
            }
            all.row_entries = all.row_entries.zip(met.row_entries).and_then(|(some, more)| some.joined(more, &numbers));
        }
        let distinct: Vec<Distinct> = all.cells.par_iter().map(Distinct::of).collect();
        let columns = columns.iter().copied().zip(distinct).collect();
        Ok(Self { columns, rows: all.rows, row_entries: all.row_entries.map(Arc::new) })
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn column(&self, column: usize) -> &Distinct {
        &self.columns[&column]
    }

    /// Whether each cell of either column nearly always comes with the same cell of the other.
    pub fn is_one_to_one(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|column| self.column(column));
        let pairs = FxHashSet::from_iter(first.of_entry.iter().zip(&second.of_entry));
        10 * first.texts.len().min(second.texts.len()) >= 8 * pairs.len()
    }
}

impl Distinct {
    fn of(cells: &Texts) -> Self {
        let (mut known, mut texts) =
            (FxHashMap::with_capacity_and_hasher(cells.len(), FxBuildHasher), Texts::default());
        let index = |cell| {
            *known.entry(cell).or_insert_with(|| {
                texts.push(cell);
                texts.len() as u32 - 1
            })
        };
        let of_entry = cells.iter().map(index).collect();
        let filled = || texts.iter().filter(|text| !text.is_empty());
        let holds_codes = 2 * filled().filter(|text| is_code(text)).count() > filled().count();
        Self { texts, of_entry, holds_codes }
    }

    pub fn get(&self, entry: usize) -> &str {
        self.texts.get(self.of_entry[entry] as usize)
    }

    pub fn holds_codes(&self) -> bool {
        self.holds_codes
    }
}
