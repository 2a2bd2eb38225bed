//! The different rows that a table has in a few of its columns.

use crate::columns::InputTable;
use crate::places::keys::is_code;
use crate::table::{Batch, ColumnData, ColumnRequest, ReadAs};
use rayon::prelude::*;
use roundel_core::error::Result;
use roundel_core::progress::Progress;
use roundel_core::rows::Texts;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::Mutex;

#[derive(Default)]
pub struct Census {
    /// By the table's column. Each different row is an *entry*.
    columns: FxHashMap<usize, Distinct>,
    /// How many rows each entry stands for.
    pub rows: Vec<u64>,
}

/// The cells of one column.
#[derive(Default)]
pub struct Distinct {
    pub texts: Texts,
    /// For each entry, which of the texts it has.
    pub of_entry: Vec<u32>,
}

/// What one thread has met.
#[derive(Default)]
struct Met {
    entries: FxHashMap<u64, u32>,
    cells: Vec<Texts>,
    rows: Vec<u64>,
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
    fn add<'a>(&mut self, hash: u64, cells: impl Iterator<Item = &'a str>, rows: u64) {
        let entry = *self.entries.entry(hash).or_insert(self.rows.len() as u32);
        match self.rows.get_mut(entry as usize) {
            Some(known) => *known += rows,
            None => {
                self.cells.iter_mut().zip(cells).for_each(|(texts, cell)| texts.push(cell));
                self.rows.push(rows);
            }
        }
    }

    fn add_batch(&mut self, batch: &Batch) {
        let hashes = hashes_of(&batch.columns, batch.lines.len());
        // In a loop of their own, the lookups wait for memory together and not in turn.
        let known = Vec::from_iter(hashes.iter().map(|hash| self.entries.get(hash).copied()));
        for (row, entry) in known.into_iter().enumerate() {
            match entry {
                Some(entry) => self.rows[entry as usize] += 1,
                None => self.add(hashes[row], batch.columns.iter().map(|cells| cells.texts.get(row)), 1),
            }
        }
    }
}

impl Census {
    pub fn take(table: &InputTable, columns: &[usize], progress: &Progress) -> Result<Self> {
        let _span = tracing::info_span!("list keys").entered();
        let requests =
            Vec::from_iter(columns.iter().map(|column| ColumnRequest { column: *column, read_as: ReadAs::Text }));
        let new = || Met { cells: vec![Texts::default(); columns.len()], ..Met::default() };
        let threads = Vec::from_iter((0..rayon::current_num_threads()).map(|_| Mutex::new(new())));
        table.scan(&requests, &|_, _| true, progress, &|_, batch| {
            let thread = rayon::current_thread_index().unwrap_or(0) % threads.len();
            threads[thread].lock().expect("no holder panics").add_batch(&batch);
            Ok(())
        })?;
        let mut threads = threads.into_iter().map(|met| met.into_inner().expect("no holder panics"));
        let mut all = threads.next().unwrap_or_else(new);
        for met in threads {
            for (hash, entry) in met.entries.iter().map(|(hash, entry)| (*hash, *entry as usize)) {
                all.add(hash, met.cells.iter().map(|texts| texts.get(entry)), met.rows[entry]);
            }
        }
        let distinct: Vec<Distinct> = all.cells.par_iter().map(Distinct::of).collect();
        Ok(Self { columns: columns.iter().copied().zip(distinct).collect(), rows: all.rows })
    }

    pub fn len(&self) -> usize {
        self.rows.len()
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
        let (mut known, mut texts) = (FxHashMap::default(), Texts::default());
        let index = |cell| {
            *known.entry(cell).or_insert_with(|| {
                texts.push(cell);
                texts.len() as u32 - 1
            })
        };
        let of_entry = cells.iter().map(index).collect();
        Self { texts, of_entry }
    }

    pub fn get(&self, entry: usize) -> &str {
        self.texts.get(self.of_entry[entry] as usize)
    }

    pub fn holds_codes(&self) -> bool {
        let filled = || self.texts.iter().filter(|text| !text.is_empty());
        2 * filled().filter(|text| is_code(text)).count() > filled().count()
    }
}
