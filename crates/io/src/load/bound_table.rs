//! A table after the first pass: which of its columns are meant, and what its rows are like as a whole.

use super::bands;
use super::combinations::Combinations;
use super::key_notes::{KeyNotes, Listing};
use super::load_options::LoadOptions;
use super::placeholders;
use super::read_log::ReadLog;
use super::reader::Reader;
use super::report::{Cause, Report};
use super::row_cache::{FirstPass, RowCache};
use super::summed_times::{self, SummedTimes};
use super::survey_spec::SurveySpec;
use crate::bind::{Binding, ByRole, Findings, NO_ROWS};
use crate::columns::{FileSet, InputTable};
use crate::parse::headings;
use crate::parse::kind::Kind;
use crate::places::towns::whereabouts;
use glam::DVec2;
use roundel_core::areas::RegionShape;
use roundel_core::calendar::TimeKind;
use roundel_core::choices::Step;
use roundel_core::error::{Error, Result};
use roundel_core::option::{AGGREGATE, CRS, FILTER, OVERLAP, PER, PROJECTION, TIME, X, Y};
use roundel_core::scale::Categories;
use roundel_core::select::Timeline;
use roundel_core::spelling::Wording;
use roundel_core::stats::TableStats;
use roundel_core::text::{grouped, printable, quoted};
use std::sync::Arc;

/// The registry gives 999 m for a shift whose accuracy is not known.
const UNKNOWN_ABOVE_M: f64 = 900.0;

pub struct BoundTable {
    pub table: Arc<InputTable>,
    pub spec: SurveySpec,
    pub binding: Binding,
    combinations: Combinations,
    /// The categories of each combination that rows have.
    pub combination_names: Vec<ByRole<String>>,
    pub stats: TableStats,
    pub log: ReadLog,
    /// With a time, if the rows are kept and any is usable.
    pub timeline: Option<Arc<Timeline>>,
    /// Those of the regions that the rows name and of all like them, if the map draws them.
    pub shapes: Option<Vec<RegionShape>>,
    summed_times: Option<SummedTimes>,
}

impl BoundTable {
    /// With the rows, for the second pass.
    pub fn survey(table: Arc<InputTable>, spec: SurveySpec, options: LoadOptions) -> Result<(Self, RowCache)> {
        let LoadOptions { progress, group_test, .. } = options;
        let mut findings = Findings::default();
        let mut binding = Binding::new(&table, &spec.columns, progress)?;
        // The rows are read again if they prove the sample wrong. Findings only grow, so that ends.
        let (combinations, FirstPass { mut stats, log, .. }, rows) = loop {
            let combinations = Combinations::default();
            let reader = Reader { table: &table, binding: &binding, combinations: &combinations, group_test, progress };
            let surveyed = RowCache::survey(&reader, &spec, options);
            let (found, rows) = surveyed.or_else(|error| bands::check_count(&reader).and(Err(error)))?;
            findings.band_names = bands::names(&reader, &found.stats, &spec.columns.position.band_order)?;
            binding.record(&found.log.evidence, &found.log.tallies, &mut findings);
            if findings.placeholder_days.is_empty() && binding.has_dates() {
                findings.placeholder_days = placeholders::days(&rows.times());
            }
            if let Some(regions) = &binding.regions {
                findings.total_keys = regions.totals_among(found.log.keys.seen());
            }
            let renewed = binding.renewed(&table.files, &spec.columns, &findings)?;
            let was_right = (&renewed.requests, &renewed.placeholder_days, &renewed.total_keys)
                == (&binding.requests, &binding.placeholder_days, &binding.total_keys)
                && renewed.bands == binding.bands;
            binding = renewed;
            if was_right {
                break (combinations, found, rows);
            }
        };
        if binding.is_matrix {
            // The plane that its panels will fill.
            stats.extent.include(DVec2::ONE);
        }
        bands::widen(&mut stats, &binding);
        let timeline = timeline(&binding, spec.columns.rows.step, &rows.times(), &table.files)?;
        let combination_names = combinations.names();
        let summed_times = summed_times::find(&table, &binding, progress)?;
        Ok((
            Self {
                table,
                spec,
                binding,
                combinations,
                combination_names,
                stats,
                log,
                timeline,
                shapes: None,
                summed_times,
            },
            rows,
        ))
    }

    /// Gives all the tables that have a time the same steps.
    pub fn share_timeline(tables: &mut [(Self, RowCache)]) -> Result<()> {
        let timed = Vec::from_iter(tables.iter().filter(|(table, _)| table.timeline.is_some()));
        let [.., _, (last, _)] = timed[..] else { return Ok(()) };
        let kind = |table: &Self| table.binding.time.map(|slot| table.binding.requests[slot].is_clock_only());
        if let Some((other, _)) = timed.iter().find(|(table, _)| kind(table) != kind(last)) {
            let message =
                format!("its {TIME} is not of the same kind as that of {}; write both alike", last.table.files.name);
            return Err(Error::data(message).at(&other.table.files.name));
        }
        let times = Vec::from_iter(timed.iter().flat_map(|(_, rows)| rows.times()));
        let shared = timeline(&last.binding, last.spec.columns.rows.step, &times, &last.table.files)?;
        for (table, rows) in tables.iter_mut().filter(|(table, _)| table.timeline.is_some()) {
            table.timeline = shared.as_deref().map(|shared| Arc::new(shared.clone().with_counts(&rows.times())));
        }
        Ok(())
    }

    /// The categories of one role, heaviest first.
    pub fn categories(&self, role: impl Fn(&ByRole<String>) -> &str) -> Categories {
        let names: Vec<&str> = self.combination_names.iter().map(role).collect();
        Categories::by_weight(&names, &self.stats.combination_weights)
    }

    /// Those of x and of y, in order.
    pub fn bands(&self) -> [Option<Categories>; 2] {
        let order = &self.spec.columns.position.band_order;
        let of_axis = |axis: usize| bands::categories(&self.combination_names, &self.stats, axis, order);
        [0, 1].map(|axis| self.binding.bands[axis].as_ref().map(|_| of_axis(axis)))
    }

    pub(super) fn reader<'a>(&'a self, options: LoadOptions<'a>) -> Reader<'a> {
        let Self { table, binding, combinations, .. } = self;
        Reader { table, binding, combinations, group_test: options.group_test, progress: options.progress }
    }

    /// What the user should hear of the reading. `more` holds the rows skipped later.
    pub fn notes(&self, more: &Report, listing: Listing) -> Vec<String> {
        let files = &self.table.files;
        let of_parts = files
            .parts
            .iter()
            .flat_map(|part| part.table.schema().notes.iter().map(|note| format!("{}: {note}", part.name)));
        let report = self.report_with(more);
        let idle = if self.stats.rows > 0 { self.binding.idle_filters(&self.log.tallies, files) } else { Vec::new() };
        let notes = of_parts.take(10).chain(self.binding.notes.iter().cloned()).chain(self.datum_note());
        let of_keys = self.key_notes(listing).map(|keys| keys.notes()).unwrap_or_default();
        notes.chain(of_keys).chain(idle).chain(self.sentences(&report, listing)).map(|note| printable(&note)).collect()
    }

    /// What is wrong with a symbol that sums several rows, if the values are rates or the like.
    pub fn warning_of_rates(&self, is_gathered: bool) -> Option<String> {
        let files = &self.table.files;
        let column = self.binding.requests[self.binding.value.filter(|_| !self.binding.counts_zeros())?].column;
        let has_percent_signs = files.mostly(column, 0.5, |cell| cell.text().contains(['%', '％']));
        (headings::names_a_rate(&files.columns[column]) || has_percent_signs).then(|| {
            let (name, fixes) = (quoted(&files.columns[column]), format!("use {AGGREGATE}=mean, give counts with {PER}"));
            match is_gathered {
                true => format!("{name} seems to hold rates, shares or means, and each region shows their sum; {fixes}"),
                false => format!(
                    "{name} seems to hold rates, shares or means, and symbols that merge show their sum; {fixes}, or keep \
                     each row's own symbol with {OVERLAP}=apart or {OVERLAP}=blend"
                ),
            }
        })
    }

    /// What is wrong with merging each region's rows, if they are of several years or dates.
    pub fn warning_of_times(&self) -> Option<String> {
        let SummedTimes { column, count, example } = self.summed_times.as_ref()?;
        let (name, count) = (&self.table.files.columns[*column], grouped(*count as f64));
        Some(format!(
            "each region has rows for several of the {count} times in {}, and they are summed; choose one with \
             {FILTER} {}, or make frames with {TIME} {0}",
            quoted(name),
            quoted(&format!("{name}={example}"))
        ))
    }

    /// Those of the notes that tell of skipped rows.
    pub fn skipped(&self, more: &Report) -> Vec<String> {
        let sentences = self.sentences(&self.report_with(more).of_skipped(), Listing::Few);
        sentences.iter().map(|note| printable(note)).collect()
    }

    fn report_with(&self, more: &Report) -> Report {
        let mut report = self.log.report.clone();
        report.add(more.clone());
        report
    }

    /// The columns of the position, and where regional data lies, by which swapped columns are seen at once.
    pub fn position(&self) -> String {
        let (stats, columns) = (&self.stats, &self.binding.position);
        let extent = stats.strays.as_ref().map_or(stats.extent, |strays| strays.bulk).on_globe();
        if let Some(polygons) = &self.binding.polygons {
            return format!("{columns}, gathered into {}", polygons.title);
        }
        match (!self.binding.is_plane && self.binding.regions.is_none()).then(|| whereabouts(extent)).flatten() {
            Some(place) => format!("{columns}; the rows lie {place}"),
            None => columns.clone(),
        }
    }

    fn key_notes(&self, listing: Listing) -> Option<KeyNotes<'_>> {
        let regions = self.binding.regions.as_deref()?;
        Some(KeyNotes { regions, totals: &self.binding.total_keys, log: &self.log.keys, listing })
    }

    fn sentences(&self, report: &Report, listing: Listing) -> Vec<String> {
        let keys = self.key_notes(listing);
        report.sentences(&self.table.files, |cause| keys.as_ref().map(|keys| keys.of_cause(cause)).unwrap_or_default())
    }

    /// What is wrong with the keys that place the rows.
    pub fn warnings_of_keys(&self, listing: Listing) -> Vec<String> {
        let warnings = self.key_notes(listing).map(|keys| keys.warnings(self.stats.rows)).unwrap_or_default();
        warnings.iter().map(|warning| printable(warning)).collect()
    }

    fn datum_note(&self) -> Option<String> {
        let (name, datum_error_m) = (&self.binding.crs.as_ref()?.name, self.log.datum_error_m);
        if datum_error_m > UNKNOWN_ABOVE_M {
            return Some(format!(
                "no shift from the datum of {name} to WGS 84 is known for some of the rows, so their accuracy is \
                 unknown: they may be off by 500 m or more. If the system is wrong, name it with {CRS}"
            ));
        }
        (datum_error_m > 0.0).then(|| {
            format!(
                "the datum of {name} is shifted to WGS 84 without a grid file, so positions may be off by about {} m, \
                 which is that shift's stated accuracy",
                datum_error_m.ceil()
            )
        })
    }

    /// Fails if the rows, taken together, cannot be what the user meant.
    pub fn check(&self) -> Result<()> {
        let Self { stats, log, .. } = self;
        let off_globe = log.report.count(Cause::OffGlobe);
        let bounds = stats.extent.bounds;
        let within_quarter_turn = bounds.is_empty() || bounds.min.x >= -90.0 && bounds.max.x <= 90.0;
        let position = &self.binding.position;
        let fault = match (log.far_position, &self.binding.crs) {
            (_, None) if log.swappable * 2 > off_globe && log.swappable * 50 > stats.rows && within_quarter_turn => {
                format!(
                    "latitudes run past 90 while longitudes stay within it, so the columns look swapped ({position}); exchange them with {X} and {Y}"
                )
            }
            (Some(DVec2 { x, y }), None) if off_globe > stats.rows => format!(
                "positions such as {x}, {y} are not degrees ({position}); name their system with {CRS}=EPSG:N, or chart them with {PROJECTION}=plane"
            ),
            (Some(DVec2 { x, y }), Some(crs)) if off_globe > stats.rows => {
                format!("positions such as {x}, {y} do not lie in {}; check {CRS}", crs.name)
            }
            _ if stats.rows > 0 => return Ok(()),
            _ => {
                let files = &self.table.files;
                let has_cells = files.sample.iter().any(|cells| !cells.is_empty());
                let mut causes = if has_cells { self.binding.idle_filters(&log.tallies, files) } else { Vec::new() };
                causes.extend(self.sentences(&log.report, Listing::Few));
                let mut axes =
                    self.binding.requests.iter().take(2).filter(|_| self.binding.is_pair && !self.binding.is_plane);
                if axes.any(|axis| files.kind(axis.column) == Kind::Text) && log.report.count(Cause::BadPosition) > 0 {
                    causes.push(format!("with {PROJECTION}=plane, an axis of text has a band for each value"));
                }
                if causes.is_empty() {
                    NO_ROWS.to_owned()
                } else {
                    let advice = Wording { command: ". `roundel inspect` shows the columns", python: "" };
                    format!("no row is usable: {}{advice}", causes.join("; "))
                }
            }
        };
        Err(Error::data(fault).at(&self.table.files.name))
    }
}

fn timeline(binding: &Binding, step: Option<Step>, times: &[&[f64]], files: &FileSet) -> Result<Option<Arc<Timeline>>> {
    let Some(request) = binding.time.map(|slot| &binding.requests[slot]) else { return Ok(None) };
    let timeline = match request.time_kind().unwrap_or(TimeKind::Dates) {
        TimeKind::Numbers => Timeline::of_numbers(times, step, &files.columns[request.column]),
        kind => Timeline::new(times, step, kind),
    };
    Ok(timeline.map_err(|error| error.at(&files.name))?.map(Arc::new))
}
