//! An open input, and the columns that have been read from it.
//!
//! A column is kept in the batches that its format cut it into. Those do not depend on which columns are read,
//! so one that is read later lines up with the rest.

use super::file_set::FileSet;
use super::packed_column::PackedColumn;
use crate::parse::{Cell, Decimal};
use crate::source::free_bytes;
use crate::table::{Batch, ColumnRequest, GroupTest, ReadAs};
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_core::rows::Lines;
use roundel_core::text::quoted;
use rustc_hash::FxHashSet;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};

/// Columns get this share of the free memory. The rest is for the rows that are drawn.
const MEMORY_DIVISOR: u64 = 4;
/// What a packed cell usually takes.
const BYTES_PER_CELL: u64 = 4;
/// Numbers with no more different values than this may be wanted as categories, so their text is kept too.
const FEW_VALUES: usize = 100;

pub struct InputTable {
    pub files: FileSet,
    /// `None` if nothing is kept. It is never held while reading, since the pool may then run another reader.
    cache: Mutex<Option<Cache>>,
}

#[derive(Clone, Default)]
struct Cache {
    /// In reading order, as are the blocks of each column.
    blocks: Arc<Vec<Block>>,
    columns: Vec<Arc<CachedColumn>>,
}

/// The rows of one batch.
#[derive(PartialEq)]
struct Block {
    part: usize,
    lines: Lines,
    ragged: Vec<u64>,
}

struct CachedColumn {
    request: ColumnRequest,
    blocks: Vec<PackedColumn>,
}

/// The batches that a scan for some columns gives, in reading order.
pub struct CachedBatches {
    requests: Vec<ColumnRequest>,
    columns: Vec<Arc<CachedColumn>>,
    blocks: Arc<Vec<Block>>,
    /// For each request, whether the file holds the column as numbers.
    is_typed: Vec<bool>,
}

impl CachedBatches {
    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    /// With the index of its part.
    pub fn get(&self, index: usize) -> (usize, Batch) {
        let Block { part, lines, ragged } = &self.blocks[index];
        let mut batch = Batch { lines: lines.clone(), ragged: ragged.clone(), ..Batch::new(&self.requests, 0) };
        for ((cells, column), is_typed) in batch.columns.iter_mut().zip(&self.columns).zip(&self.is_typed) {
            column.blocks[index].unpack(lines.len(), cells);
            if column.request.read_as == ReadAs::Text && *is_typed {
                // These were numbers in the file, with no decimal mark to doubt.
                cells.evidence = Default::default();
            }
        }
        (*part, batch)
    }
}

impl InputTable {
    /// Every scan reads the input.
    pub fn streamed(files: FileSet) -> Self {
        Self { files, cache: Mutex::new(None) }
    }

    /// Each column is read once, on first use, for as long as the columns fit in memory.
    pub fn cached(files: FileSet) -> Self {
        Self { files, cache: Mutex::new(Some(Cache::default())) }
    }

    /// Whether every scan so far has given the same rows.
    pub fn is_cached(&self) -> bool {
        self.lock().is_some()
    }

    fn lock(&self) -> MutexGuard<'_, Option<Cache>> {
        self.cache.lock().expect("no holder panics")
    }

    /// As [`FileSet::scan`], except that kept columns come whole, whatever `group_test` says.
    pub fn scan(
        &self,
        requests: &[ColumnRequest],
        group_test: &GroupTest,
        progress: &Progress,
        sink: &(dyn Fn(usize, Batch) -> Result<()> + Sync),
    ) -> Result<()> {
        let Some(cached) = self.cached_batches(requests, progress)? else {
            return self.files.scan(requests, group_test, progress, sink);
        };
        (0..cached.len()).into_par_iter().try_for_each(|index| {
            progress.check()?;
            let (part, batch) = cached.get(index);
            sink(part, batch)
        })
    }

    /// Loads what is missing. `None` if the columns are not kept.
    pub fn cached_batches(&self, requests: &[ColumnRequest], progress: &Progress) -> Result<Option<CachedBatches>> {
        Ok(self.cache_with(requests, progress)?.map(|cache| CachedBatches {
            requests: requests.to_vec(),
            columns: requests.iter().filter_map(|request| self.find(&cache, request).cloned()).collect(),
            is_typed: requests.iter().map(|request| self.is_typed_number(request.column)).collect(),
            blocks: cache.blocks,
        }))
    }

    fn is_typed_number(&self, column: usize) -> bool {
        self.files.mostly(column, 1.0, |cell| matches!(cell, Cell::Number(_)))
    }

    /// A kept column that gives the same cells as reading for the request would.
    fn find<'a>(&self, cache: &'a Cache, request: &ColumnRequest) -> Option<&'a Arc<CachedColumn>> {
        let wanted = &request.read_as;
        let text_serves = || match wanted {
            _ if self.files.schema().has_lines => true,
            ReadAs::Number(Decimal::Point) if self.is_typed_number(request.column) => true,
            ReadAs::Number(_) => self.files.mostly(request.column, 1.0, |cell| matches!(cell, Cell::Text(_))),
            ReadAs::Truth | ReadAs::Time(_) | ReadAs::Name(_) => true,
            _ => false,
        };
        let serves = |column: &&Arc<CachedColumn>| match &column.request.read_as {
            ReadAs::Text => text_serves(),
            kept => {
                kept.takes_plain_numbers()
                    && wanted.takes_plain_numbers()
                    && column.blocks.iter().all(|block| block.is_plain)
            }
        };
        let mut forms = cache.columns.iter().filter(|column| column.request.column == request.column);
        forms.clone().find(|column| column.request == *request).or_else(|| forms.find(serves))
    }

    /// How a column is kept for a request: as text where other readings are likely to be wanted of it.
    fn forms_to_keep(&self, request: &ColumnRequest) -> Vec<ColumnRequest> {
        let as_text = ColumnRequest { column: request.column, read_as: ReadAs::Text };
        match request.read_as {
            ReadAs::Truth | ReadAs::Name(_) => vec![as_text],
            ReadAs::Number(_) | ReadAs::Time(_) if !self.has_few_values(request.column) => vec![request.clone()],
            ReadAs::Number(_) | ReadAs::Time(_) => vec![request.clone(), as_text],
            _ => vec![request.clone()],
        }
    }

    /// The cache, once it has what the requests need. `None` if there is none, or no room for that.
    fn cache_with(&self, requests: &[ColumnRequest], progress: &Progress) -> Result<Option<Cache>> {
        let Some(known) = self.lock().clone() else { return Ok(None) };
        let mut missing: Vec<ColumnRequest> = Vec::new();
        let lacking = requests.iter().filter(|request| self.find(&known, request).is_none());
        for wanted in lacking.flat_map(|request| self.forms_to_keep(request)) {
            if !missing.contains(&wanted) && self.find(&known, &wanted).is_none() {
                missing.push(wanted);
            }
        }
        let Some(first) = missing.first() else { return Ok(Some(known)) };
        let changed = || {
            let column = quoted(&self.files.columns[first.column]);
            Error::data(format!("cannot read column {column}, since the input has changed or gone; open it again"))
                .at(&self.files.name)
        };
        if !known.columns.is_empty() && !self.files.is_unchanged() {
            return Err(changed());
        }
        let loaded = self.load(&missing, progress)?;
        let mut cache = self.lock();
        match (&mut *cache, loaded) {
            (Some(kept), Some(loaded)) if kept.columns.is_empty() => *kept = loaded,
            (Some(kept), Some(loaded)) if kept.blocks == loaded.blocks => kept.columns.extend(loaded.columns),
            (Some(_), Some(_)) => return Err(changed()),
            _ => *cache = None,
        }
        Ok(cache.clone())
    }

    fn has_few_values(&self, column: usize) -> bool {
        self.files.sample[column].iter().map(Cell::text).collect::<FxHashSet<_>>().len() <= FEW_VALUES
    }

    /// `None` if the columns do not fit.
    fn load(&self, requests: &[ColumnRequest], progress: &Progress) -> Result<Option<Cache>> {
        let room = free_bytes() / MEMORY_DIVISOR;
        if self.files.declared_rows().unwrap_or(0).saturating_mul(BYTES_PER_CELL * requests.len() as u64) > room {
            return Ok(None);
        }
        let (found, used) = (Mutex::new(Vec::new()), AtomicU64::new(0));
        let outcome = self.files.scan(requests, &|_, _| true, progress, &|part, batch| {
            let Batch { columns, lines, ragged } = batch;
            let packed: Vec<PackedColumn> = columns.into_iter().map(PackedColumn::new).collect();
            if used.fetch_add(packed.iter().map(PackedColumn::bytes).sum::<usize>() as u64, Relaxed) > room {
                return Err(Error::data("the columns do not fit in memory"));
            }
            if lines.len() + ragged.len() > 0 {
                found.lock().expect("no holder panics").push((Block { part, lines, ragged }, packed));
            }
            Ok(())
        });
        if used.into_inner() > room {
            return Ok(None);
        }
        outcome?;

        let mut found = found.into_inner().expect("no holder panics");
        found.sort_by_key(|(block, _)| (block.part, block.lines.get(0), block.ragged.first().copied()));
        let mut columns: Vec<CachedColumn> =
            requests.iter().map(|request| CachedColumn { request: request.clone(), blocks: Vec::new() }).collect();
        let mut blocks = Vec::new();
        for (block, packed) in found {
            blocks.push(block);
            columns.iter_mut().zip(packed).for_each(|(column, packed)| column.blocks.push(packed));
        }
        Ok(Some(Cache { blocks: Arc::new(blocks), columns: columns.into_iter().map(Arc::new).collect() }))
    }
}
