//! The first pass over the rows, which gives the statistics, and what waits for the second.

use super::load_options::LoadOptions;
use super::memory::{room_for_rows, too_many};
use super::packed_rows::PackedRows;
use super::read_log::ReadLog;
use super::reader::Reader;
use super::survey_spec::SurveySpec;
use crate::columns::CachedBatches;
use rayon::prelude::*;
use roundel_core::error::Result;
use roundel_core::geo::{Projector, RowProjector};
use roundel_core::index::{Origin, PlaceSum, PlaceSums};
use roundel_core::place::{MAX_MOVED_SYMBOLS, too_many_to_move};
use roundel_core::rows::{Chunk, Row};
use roundel_core::stats::{Strays, TableStats};
use std::sync::{Arc, Mutex};

/// With more rows than about this, tabulating a projection costs less than it saves.
const MANY_ROWS: u64 = 200_000;
const STRETCH_ROWS: usize = 512;

/// The surveyed rows: those of a smaller table are kept, those of a larger one are read again.
pub struct RowCache {
    /// That of the survey, with all that it has tabulated.
    projector: Option<Arc<RowProjector>>,
    /// In reading order. Each chunk has given up its rows.
    pub(super) kept: Option<Vec<(KeptRows, Chunk)>>,
    /// In their place, if only the sums of regions were wanted.
    pub(super) place_sums: Option<Vec<PlaceSum>>,
}

/// What the first pass has found so far.
#[derive(Default)]
pub struct FirstPass {
    pub stats: TableStats,
    pub log: ReadLog,
    kept: Option<Vec<(KeptRows, Chunk)>>,
}

pub(super) enum KeptRows {
    Packed(Box<PackedRows>),
    /// The table has their columns in memory, so they are made again from those and need no copy.
    Cached {
        batches: Arc<CachedBatches>,
        index: usize,
        len: usize,
    },
}

impl KeptRows {
    pub fn len(&self) -> usize {
        match self {
            Self::Packed(packed) => packed.len(),
            Self::Cached { len, .. } => *len,
        }
    }

    /// Visits them in stretches that stay in a core's nearest cache, if they are packed. `room` holds each in turn.
    pub fn for_each_stretch(&self, reader: &Reader, room: &mut Vec<Row>, mut visit: impl FnMut(&mut Vec<Row>)) {
        let Self::Packed(packed) = self else {
            room.clear();
            self.unpack(reader, room);
            return visit(room);
        };
        for first in (0..packed.len()).step_by(STRETCH_ROWS) {
            room.resize(STRETCH_ROWS.min(packed.len() - first), Row::default());
            packed.unpack(first, room);
            visit(room);
        }
    }

    /// Adds them to the end of the list.
    pub fn unpack(&self, reader: &Reader, rows: &mut Vec<Row>) {
        match self {
            Self::Packed(packed) => {
                let start = rows.len();
                rows.resize(start + packed.len(), Row::default());
                packed.unpack(0, &mut rows[start..]);
            }
            Self::Cached { batches, index, .. } => {
                let mut made = reader.chunk(batches.get(*index)).expect("it has been read once").0.rows;
                if rows.is_empty() && rows.capacity() <= made.capacity() {
                    *rows = made
                } else {
                    rows.append(&mut made)
                }
            }
        }
    }
}

impl RowCache {
    /// The first pass.
    pub(super) fn survey(reader: &Reader, spec: &SurveySpec, options: LoadOptions) -> Result<(FirstPass, Self)> {
        let _span = tracing::info_span!("survey").entered();
        let (has_order, has_regions) =
            (options.has_order, reader.binding.regions.is_some() || reader.binding.polygons.is_some());
        let moves_rows = options.moves_apart && !has_regions && reader.binding.time.is_none();
        let place_sums = (options.sums_regions && has_regions).then(PlaceSums::default);
        let max_kept_rows = if place_sums.is_some() { Some(0) } else { options.max_kept_rows };
        let must_keep = max_kept_rows.is_none();
        let declared = reader.table.files.declared_rows().filter(|_| reader.binding.filters.is_empty()).unwrap_or(0);
        let room = || {
            let room = room_for_rows(reader.binding, has_order).min(max_kept_rows.unwrap_or(u64::MAX));
            if must_keep && declared > room && !moves_rows { Err(too_many(room)) } else { Ok(room) }
        };
        // A refusal should come before the reading, and the columns that are read take memory too.
        room()?;
        let (cached, room) = (reader.cached_batches()?.map(Arc::new), room()?);
        let projector = spec.projector.as_ref().map(|projector| row_projector(reader, projector));
        let found =
            Mutex::new(FirstPass { kept: (declared <= room || must_keep).then(Vec::new), ..FirstPass::default() });
        let add = |mut chunk: Chunk, log: ReadLog, keep: &dyn Fn(&[Row]) -> KeptRows| {
            let lock = || found.lock().expect("no holder panics");
            let thresholds = lock().stats.thresholds();
            let thresholds = if reader.binding.polygons.is_some() { thresholds.without_sample() } else { thresholds };
            let stats = TableStats::of(&chunk, projector.as_deref(), spec.with_histograms, thresholds);
            place_sums.iter().for_each(|sums| sums.add(&chunk));
            let is_keeping = lock().kept.is_some();
            let rows = is_keeping.then(|| keep(&std::mem::take(&mut chunk.rows)));
            let mut found = lock();
            found.stats.add(stats);
            found.log.add(log);
            if moves_rows && found.stats.edges.count > MAX_MOVED_SYMBOLS {
                return Err(too_many_to_move());
            } else if found.stats.rows > room {
                found.kept = None;
                return if must_keep { Err(too_many(room)) } else { Ok(()) };
            }
            if let (Some(kept), Some(rows)) = (&mut found.kept, rows) {
                kept.push((rows, chunk));
            }
            Ok(())
        };
        match cached {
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
        if let Some(polygons) = &reader.binding.polygons {
            found.stats.sample_places(found.log.keys.seen().map(|region| polygons.regions[region as usize].anchor));
        }
        let mut kept = found.kept.take();
        kept.iter_mut().for_each(|chunks| chunks.sort_by_key(|(_, chunk)| chunk.place(0)));
        Ok((found, Self { projector, kept, place_sums: place_sums.map(PlaceSums::finish) }))
    }

    pub(super) fn row_projector(&self, reader: &Reader, projector: &Projector) -> Arc<RowProjector> {
        self.projector
            .clone()
            .filter(|kept| kept.projector == *projector)
            .unwrap_or_else(|| row_projector(reader, projector))
    }

    pub fn is_kept(&self) -> bool {
        self.kept.is_some()
    }

    /// Whether the kept rows will get the same ids as those that were read from there.
    pub(super) fn has_origins(&self, origins: &[Origin]) -> bool {
        let chunks = self.kept.iter().flatten().map(|(_, chunk)| chunk).filter(|chunk| chunk.lines.len() > 0);
        chunks.map(|chunk| (chunk.part, &chunk.lines)).eq(origins.iter().map(|origin| (origin.part, &origin.lines)))
    }

    /// Those of each chunk that is kept.
    pub fn times(&self) -> Vec<&[f64]> {
        self.kept.iter().flatten().map(|(_, chunk)| &chunk.times[..]).collect()
    }
}

fn row_projector(reader: &Reader, projector: &Projector) -> Arc<RowProjector> {
    Arc::new(RowProjector::new(projector, reader.table.files.likely_rows() > MANY_ROWS))
}
