//! The two passes over the rows, and what waits between them.
//!
//! The first gives the statistics. The second projects the rows, and keeps them or sums them, in a tree for each set.

use super::packed_rows::PackedRows;
use super::read_log::ReadLog;
use super::reader::Reader;
use super::report::{Cause, Report};
use super::survey_spec::SurveySpec;
use crate::columns::CachedBatches;
use crate::source::free_bytes;
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Limit, Projector, RowProjector};
use roundel_core::index::{Arrangement, CellAccumulator, CellGrid, Origin, PointSet, Store};
use roundel_core::option::{FILTER, LABEL, OVERLAP};
use roundel_core::parallel;
use roundel_core::rows::{Chunk, Extras, Row};
use roundel_core::spelling::Wording;
use roundel_core::stats::{Strays, TableStats};
use roundel_core::text::counted;
use std::sync::{Arc, Mutex};

/// A row, its packed copy while the tree is built, and its share of the branches.
const BYTES_PER_ROW: u64 = 56;
/// With more rows than about this, tabulating a projection costs less than it saves.
const MANY_ROWS: u64 = 200_000;

/// The surveyed rows: those of a smaller table are kept, those of a larger one are read again.
pub struct RowCache {
    has_positive: bool,
    has_negative: bool,
    /// That of the survey, with all that it has tabulated.
    projector: Option<Arc<RowProjector>>,
    /// Each chunk has given up its rows.
    kept: Option<Vec<(KeptRows, Chunk)>>,
}

/// What the first pass has found so far.
#[derive(Default)]
pub struct FirstPass {
    pub stats: TableStats,
    pub log: ReadLog,
    kept: Option<Vec<(KeptRows, Chunk)>>,
}

/// What the second pass gives.
#[derive(Default)]
pub struct SecondPass {
    pub sets: Vec<PointSet>,
    /// The rows that the projection has no place for.
    pub unplaced: Report,
    /// Those of all chunks, by the rows' ids.
    pub times: Vec<f64>,
    pub brushed: Vec<Vec<f64>>,
}

enum KeptRows {
    Packed(Box<PackedRows>),
    /// The table has their columns in memory, so they are made again from those and need no copy.
    Cached {
        batches: Arc<CachedBatches>,
        index: usize,
        len: usize,
    },
}

impl KeptRows {
    fn len(&self) -> usize {
        match self {
            Self::Packed(packed) => packed.len(),
            Self::Cached { len, .. } => *len,
        }
    }

    fn unpack(&self, reader: &Reader, rows: &mut [Row]) {
        match self {
            Self::Packed(packed) => packed.unpack(rows),
            Self::Cached { batches, index, .. } => {
                rows.copy_from_slice(&reader.chunk(batches.get(*index)).expect("it has been read once").0.rows)
            }
        }
    }
}

impl RowCache {
    /// The first pass. Without `max_kept_rows`, every row must be kept.
    pub(super) fn survey(reader: &Reader, spec: &SurveySpec, max_kept_rows: Option<u64>) -> Result<(FirstPass, Self)> {
        let _span = tracing::info_span!("survey").entered();
        let must_keep = max_kept_rows.is_none();
        let room = (free_bytes() / BYTES_PER_ROW).min(u32::MAX.into()).min(max_kept_rows.unwrap_or(u64::MAX));
        let declared = reader.table.files.declared_rows().filter(|_| reader.binding.filters.is_empty()).unwrap_or(0);
        if must_keep && declared > room {
            return Err(too_many(room));
        }
        let projector = spec.projector.as_ref().map(|projector| row_projector(reader, projector));
        let found = Mutex::new(FirstPass { kept: (declared <= room).then(Vec::new), ..FirstPass::default() });
        let add = |mut chunk: Chunk, log: ReadLog, keep: &dyn Fn(&[Row]) -> KeptRows| {
            let lock = || found.lock().expect("no holder panics");
            let thresholds = lock().stats.thresholds();
            let stats = TableStats::of(&chunk, projector.as_deref(), spec.with_histograms, thresholds);
            let is_keeping = lock().kept.is_some();
            let rows = is_keeping.then(|| keep(&std::mem::take(&mut chunk.rows)));
            let mut found = lock();
            found.stats.add(stats);
            found.log.add(log);
            if found.stats.rows > room {
                found.kept = None;
                return if must_keep { Err(too_many(room)) } else { Ok(()) };
            }
            if let (Some(kept), Some(rows)) = (&mut found.kept, rows) {
                kept.push((rows, chunk));
            }
            Ok(())
        };
        match reader.cached_batches()?.map(Arc::new) {
            Some(batches) => (0..batches.len()).into_par_iter().try_for_each(|index| {
                reader.progress.check()?;
                let (chunk, log) = reader.chunk(batches.get(index))?;
                add(chunk, log, &|rows| KeptRows::Cached { batches: batches.clone(), index, len: rows.len() })
            })?,
            None => {
                reader.read(|chunk, log| add(chunk, log, &|rows| KeptRows::Packed(Box::new(PackedRows::new(rows)))))?
            }
        }
        let mut found = found.into_inner().expect("no holder panics");
        found.stats.strays = Strays::find(&std::mem::take(&mut found.stats.edges), spec.projector.as_ref());
        let TableStats { has_positive, has_negative, .. } = found.stats;
        let kept = found.kept.take();
        Ok((found, Self { has_positive, has_negative, projector, kept }))
    }

    fn row_projector(&self, reader: &Reader, projector: &Projector) -> Arc<RowProjector> {
        self.projector
            .clone()
            .filter(|kept| kept.projector == *projector)
            .unwrap_or_else(|| row_projector(reader, projector))
    }

    pub fn is_kept(&self) -> bool {
        self.kept.is_some()
    }

    /// Those of each chunk that is kept.
    pub fn times(&self) -> Vec<&[f64]> {
        self.kept.iter().flatten().map(|(_, chunk)| &chunk.times[..]).collect()
    }

    /// The second pass, which sums the rows into cells.
    pub(super) fn summed(&self, reader: &Reader, arrangement: &Arrangement, grid: CellGrid) -> Result<SecondPass> {
        let _span = tracing::info_span!("sum cells").entered();
        let cells = CellAccumulator::new(grid, &arrangement.set_numbers(), self.has_negative);
        let (projector, unplaced) = (self.row_projector(reader, &arrangement.projector), Mutex::new(Report::default()));
        let add = |rows: &mut [Row], chunk: &Chunk| {
            let (placed, report) = self.project(rows, chunk, &projector);
            cells.add(&rows[..placed], &chunk.extras);
            unplaced.lock().expect("no holder panics").add(report);
        };
        match &self.kept {
            Some(chunks) => chunks.par_iter().try_for_each_init(Vec::new, |rows, (packed, chunk)| {
                rows.resize(packed.len(), Row::default());
                packed.unpack(reader, rows);
                add(rows, chunk);
                reader.progress.check()
            })?,
            None => reader.read(|mut chunk, _| {
                add(&mut std::mem::take(&mut chunk.rows), &chunk);
                Ok(())
            })?,
        }
        let (rows, cells) = cells.finish();
        let sets = arrangement.sets(rows, Store { cells: Some(cells), ..empty_store(reader) });
        Ok(SecondPass { sets, unplaced: unplaced.into_inner().expect("no holder panics"), ..SecondPass::default() })
    }

    /// The second pass, which gives up the kept rows. They are numbered in reading order.
    pub(super) fn whole(mut self, reader: &Reader, arrangement: &Arrangement) -> Result<SecondPass> {
        let _span = tracing::info_span!("order rows").entered();
        let mut chunks = self.kept.take().unwrap_or_default();
        chunks.sort_by_key(|(_, chunk)| chunk.place(0));
        let (mut first_id, mut pieces) = (0u32, Vec::new());
        for (packed, chunk) in chunks {
            let ids = u32::try_from(chunk.lines.len()).ok().and_then(|more| first_id.checked_add(more));
            let next_id = ids.ok_or_else(|| Error::data("more than 4 billion rows cannot be kept; sum them first"))?;
            pieces.push((packed.len(), (first_id, packed, chunk)));
            first_id = next_id;
        }
        let projector = self.row_projector(reader, &arrangement.projector);
        let (rows, projected) = parallel::filled(pieces, |(first_id, packed, chunk), stretch| {
            packed.unpack(reader, stretch);
            let (placed, unplaced) = self.project(stretch, &chunk, &projector);
            stretch.iter_mut().for_each(|row| row.id += first_id);
            (placed, (first_id, chunk, unplaced))
        });
        reader.progress.check()?;
        let mut store = empty_store(reader);
        let mut all = SecondPass { brushed: vec![Vec::new(); reader.binding.brushed.len()], ..SecondPass::default() };
        for (first_id, Chunk { extras, times, brushed, part, lines, .. }, unplaced) in projected {
            all.times.extend(times);
            all.brushed.iter_mut().zip(brushed).for_each(|(column, numbers)| column.extend(numbers));
            all.unplaced.add(unplaced);
            store.extras.append(&extras);
            store.origins.extend((lines.len() > 0).then_some(Origin { first_id, part, lines }));
        }
        Ok(SecondPass { sets: arrangement.sets(rows, store), ..all })
    }

    /// Projects a chunk's rows in place. Those that draw something are moved to the front and counted, and those
    /// that have no place are reported.
    fn project(&self, rows: &mut [Row], chunk: &Chunk, projector: &RowProjector) -> (usize, Report) {
        let (mut report, keeps_zeros) = (Report::default(), chunk.extras.counts_zeros());
        // A zero adds its `per` to the positives, unless there are none.
        let zero = if self.has_positive { 0.0 } else { -0.0 };
        projector.project(rows, |row| &mut row.position);
        let ordinary = rows.iter().take_while(|row| row.value != 0.0 && !row.position.y.is_nan()).count();
        let mut kept = ordinary;
        for at in ordinary..rows.len() {
            let row = rows[at];
            if row.value == 0.0 && !keeps_zeros {
                continue;
            } else if row.position.y.is_nan() {
                report.note(Cause::Unprojected(Limit::of(&projector.projector)), || chunk.place(row.id));
                continue;
            }
            rows[kept] = Row { value: if row.value == 0.0 { zero } else { row.value }, ..row };
            kept += 1;
        }
        (kept, report)
    }
}

fn too_many(room: u64) -> Error {
    let streaming = Wording { command: "`render`", python: "`Map`" };
    let fix =
        format!("{FILTER} them, sum them first, or use {streaming} with {OVERLAP}=merge and no {LABEL}, which streams");
    Error::data(format!("more than {} do not fit in this machine's memory; {fix}", counted(room, "row")))
}

fn row_projector(reader: &Reader, projector: &Projector) -> Arc<RowProjector> {
    Arc::new(RowProjector::new(projector, reader.table.files.likely_rows() > MANY_ROWS))
}

fn empty_store(reader: &Reader) -> Store {
    Store { extras: Extras { aggregate: reader.binding.aggregate, ..Extras::default() }, ..Store::default() }
}
