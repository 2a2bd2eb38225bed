//! The second pass over the rows, which gives a tree for each set: of the rows, or of the sums of their cells.

use super::memory::MAX_ROWS;
use super::reader::Reader;
use super::report::{Cause, Report};
use super::row_cache::{KeptRows, RowCache};
use bytemuck::Zeroable;
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Limit, RowProjector};
use roundel_core::index::{
    Arrangement, CellAccumulator, CellGrid, Origin, PlaceSum, PointSet, Store, Unsorted, UnsortedRows,
};
use roundel_core::parallel;
use roundel_core::rows::{Chunk, Extras, Row};
use roundel_core::select::{BrushColumns, Timeline};
use roundel_core::stats::TableStats;
use std::mem::take;
use std::sync::{Arc, Mutex, OnceLock};

pub struct SecondPass<'a> {
    pub reader: Reader<'a>,
    pub stats: &'a TableStats,
    pub timeline: Option<&'a Timeline>,
    pub arrangement: &'a Arrangement,
}

/// What the second pass gives.
#[derive(Default)]
pub struct Found {
    pub sets: Vec<PointSet>,
    /// The rows that the projection has no place for.
    pub unplaced: Report,
    /// Both are by the rows' ids.
    pub steps: Vec<u16>,
    pub brushed: Vec<Vec<f64>>,
}

/// A chunk that has given up all but its lines.
struct Numbered {
    first_id: u32,
    rows: KeptRows,
    chunk: Chunk,
}

impl SecondPass<'_> {
    /// Sums the rows into cells.
    pub fn summed(&self, cache: &RowCache, grid: CellGrid) -> Result<Found> {
        let _span = tracing::info_span!("sum cells").entered();
        let Self { reader, stats, arrangement, .. } = self;
        let cells = CellAccumulator::new(grid, &arrangement.set_numbers(), stats.has_negative);
        let (placer, unplaced) = (self.placer(cache, true), Mutex::new(Report::default()));
        let place = |rows: &mut Vec<Row>, chunk: &Chunk, add: &mut dyn FnMut(&[Row])| {
            let report = placer.place(rows, 0, chunk);
            if !report.is_empty() {
                unplaced.lock().expect("no holder panics").add(report);
            }
            add(rows);
        };
        match &cache.kept {
            Some(chunks) => chunks.par_iter().with_max_len(16).try_for_each_init(Vec::new, |room, (kept, chunk)| {
                cells.add(&chunk.extras, |add| kept.for_each_stretch(reader, room, |rows| place(rows, chunk, add)));
                reader.progress.check()
            })?,
            None => reader.read(|mut chunk, _| {
                let mut rows = take(&mut chunk.rows);
                cells.add(&chunk.extras, |add| place(&mut rows, &chunk, add));
                Ok(())
            })?,
        }
        let (rows, cells) = cells.finish();
        let sets = arrangement.sets_of_list(&rows, Store { cells: Some(cells), ..self.empty_store() });
        Ok(Found { sets, unplaced: unplaced.into_inner().expect("no holder panics"), ..Found::default() })
    }

    /// Projects the sums that the first pass has made of regions.
    pub fn of_places(&self, places: &[PlaceSum]) -> Found {
        let (projector, mut unplaced) = (&self.arrangement.projector, Report::default());
        let placed = places.iter().filter_map(|place| {
            let world = projector.world_from_data(place.row.position);
            if world.is_none() {
                unplaced.add(Report::of(Cause::Unprojected(Limit::of(projector)), place.rows, place.first));
            }
            Some((place, world?))
        });
        let (rows, cells) = PlaceSum::as_cells(placed);
        let sets = self.arrangement.sets_of_list(&rows, Store { cells: Some(cells), ..self.empty_store() });
        Found { sets, unplaced, ..Found::default() }
    }

    /// Sorts the kept rows, and gives them up as it goes.
    pub fn sorted(&self, cache: RowCache) -> Result<Found> {
        let _span = tracing::info_span!("order rows").entered();
        let Self { reader, stats, arrangement, .. } = self;
        let is_projected = !arrangement.projector.is_quick();
        let placer = &self.placer(&cache, is_projected);
        let (chunks, store, mut found) = self.numbered(cache)?;
        let reports: Vec<OnceLock<Report>> = chunks.iter().map(|_| OnceLock::new()).collect();
        let piece = |(numbered, unplaced)| Piece { numbered, reader, placer, unplaced };
        let pieces = chunks.into_iter().zip(&reports).map(piece).collect();
        let has_both_signs = stats.has_positive && stats.has_negative;
        found.sets = arrangement.sets(UnsortedRows { pieces, is_projected, has_both_signs }, store);
        reader.progress.check()?;
        reports.into_iter().filter_map(OnceLock::into_inner).for_each(|report| found.unplaced.add(report));
        Ok(found)
    }

    /// Gives the kept rows' categories, colour values and labels to sets that hold the same rows.
    pub fn attached(&self, cache: RowCache, sets: &[PointSet]) -> Result<Found> {
        let _span = tracing::info_span!("attach columns").entered();
        let (chunks, store, found) = self.numbered(cache)?;
        let store = Arc::new(store);
        let sets = match self.arrangement.facets.of_combination.len() {
            0..=1 => with_columns(sets, &store, |_| 0),
            2..=256 => {
                let combinations = self.combinations(chunks, |combination| combination as u8);
                with_columns(sets, &store, |id| combinations[id as usize].into())
            }
            _ => {
                let combinations = self.combinations(chunks, |combination| combination);
                with_columns(sets, &store, |id| combinations[id as usize])
            }
        };
        self.reader.progress.check().map(|()| Found { sets, ..found })
    }

    /// By the rows' ids.
    fn combinations<T: Zeroable + Copy + Send>(
        &self,
        chunks: Vec<Numbered>,
        narrow: impl Fn(u32) -> T + Sync,
    ) -> Vec<T> {
        let with_room = chunks.into_iter().map(|numbered| (numbered.chunk.lines.len(), numbered.rows)).collect();
        let fill = |kept: KeptRows, combinations: &mut [T]| {
            let mut rows = Vec::new();
            kept.unpack(&self.reader, &mut rows);
            rows.iter().for_each(|row| combinations[row.id as usize] = narrow(row.combination));
            (combinations.len(), ())
        };
        parallel::filled(with_room, fill).0
    }

    /// Numbers the kept rows in reading order, and joins the columns that are found by those ids.
    fn numbered(&self, cache: RowCache) -> Result<(Vec<Numbered>, Store, Found)> {
        let chunks = cache.kept.unwrap_or_default();
        let count: usize = chunks.iter().map(|(_, chunk)| chunk.lines.len()).sum();
        if count as u64 > MAX_ROWS {
            return Err(Error::data("more than 4 billion rows cannot be kept; sum them first"));
        }
        let brushed = self.reader.binding.brushed.iter().map(|_| Vec::with_capacity(count)).collect();
        let (mut store, mut found) = (self.empty_store(), Found { brushed, ..Found::default() });
        let (mut first_id, mut numbered, mut all_times) = (0, Vec::new(), Vec::new());
        for (rows, mut chunk) in chunks {
            let Chunk { extras, times, brushed, part, lines, .. } = &mut chunk;
            all_times.push(take(times));
            found.brushed.iter_mut().zip(take(brushed)).for_each(|(column, numbers)| column.extend(numbers));
            store.extras.append(&take(extras));
            store.origins.extend((lines.len() > 0).then(|| Origin { first_id, part: *part, lines: lines.clone() }));
            let next_id = first_id + lines.len() as u32;
            numbered.push(Numbered { first_id, rows, chunk });
            first_id = next_id;
        }
        found.steps = self.timeline.map(|timeline| BrushColumns::steps(timeline, all_times)).unwrap_or_default();
        Ok((numbered, store, found))
    }

    fn placer(&self, cache: &RowCache, projects: bool) -> RowPlacer {
        RowPlacer {
            projector: cache.row_projector(&self.reader, &self.arrangement.projector),
            projects,
            // A zero adds its `per` to the positives, unless there are none.
            zero: (self.reader.binding.counts_zeros() || self.reader.binding.shows_zeros)
                .then_some(if self.stats.has_positive { 0.0 } else { -0.0 }),
        }
    }

    fn empty_store(&self) -> Store {
        Store { extras: Extras { aggregate: self.reader.binding.aggregate, ..Extras::default() }, ..Store::default() }
    }
}

fn with_columns(sets: &[PointSet], store: &Arc<Store>, combination_of: impl Fn(u32) -> u32 + Sync) -> Vec<PointSet> {
    sets.par_iter()
        .map(|set| PointSet { tree: set.tree.with_columns(store.clone(), &combination_of), ..*set })
        .collect()
}

/// Leaves only the rows that draw something.
struct RowPlacer {
    projector: Arc<RowProjector>,
    /// If not, positions stay as they were read.
    projects: bool,
    /// What a value of zero becomes, unless such rows are left out.
    zero: Option<f64>,
}

impl RowPlacer {
    /// Of a chunk's rows, which begin at `start`. Those that have no place are reported.
    fn place(&self, rows: &mut Vec<Row>, start: usize, chunk: &Chunk) -> Report {
        let (mut report, projector) = (Report::default(), &self.projector.projector);
        if self.projects {
            self.projector.project(&mut rows[start..], |row| &mut row.position);
        }
        let has_place = |row: &Row| match self.projects {
            true => !row.position.y.is_nan(),
            false => projector.has_place_for(row.position),
        };
        let ordinary = start + rows[start..].iter().take_while(|row| row.value != 0.0 && has_place(row)).count();
        let mut kept = ordinary;
        for at in ordinary..rows.len() {
            let row = rows[at];
            let Some(value) = (if row.value == 0.0 { self.zero } else { Some(row.value) }) else { continue };
            if !has_place(&row) {
                report.note(Cause::Unprojected(Limit::of(projector)), || chunk.place(row.id));
                continue;
            }
            rows[kept] = Row { value, ..row };
            kept += 1;
        }
        rows.truncate(kept);
        report
    }
}

/// A chunk's rows as the sorter takes them.
struct Piece<'a> {
    numbered: Numbered,
    reader: &'a Reader<'a>,
    placer: &'a RowPlacer,
    unplaced: &'a OnceLock<Report>,
}

impl Unsorted for Piece<'_> {
    fn len(&self) -> usize {
        self.numbered.rows.len()
    }

    fn read(&self, rows: &mut Vec<Row>) {
        let (Numbered { first_id, rows: kept, chunk }, start) = (&self.numbered, rows.len());
        if self.reader.progress.is_cancelled() {
            return;
        }
        kept.unpack(self.reader, rows);
        let report = self.placer.place(rows, start, chunk);
        self.unplaced.get_or_init(|| report);
        rows[start..].iter_mut().for_each(|row| row.id += first_id);
    }
}
