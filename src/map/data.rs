//! A dataset once it is read: surveyed, then projected and ordered.

use super::framing;
use crate::error::{Error, Result};
use crate::geo::Projector;
use crate::input::{Binding, ByRole, Cause, Combinations, FileSet, GroupTest, Reader, Report, read_shapes};
use crate::points::{CellGrid, IndexedPoints, RowCache, Survey};
use crate::progress::Progress;
use crate::scale::Categories;
use crate::scene::BasemapSource;
use crate::settings::{Basemap, ColorScale, Scaling, Settings};
use crate::text::{counted, quoted};
use glam::DVec2;
use std::sync::Arc;

const MAX_PANELS: usize = 100;

/// How the rows are read.
#[derive(Clone, Copy)]
pub struct LoadOptions<'a> {
    pub progress: &'a Progress,
    pub group_test: &'a GroupTest<'a>,
    /// A longer table is read twice instead. `None` keeps every row, or fails.
    pub max_kept_rows: Option<u64>,
}

#[cfg(any(feature = "cli", feature = "viewer"))]
impl<'a> LoadOptions<'a> {
    pub fn whole(progress: &'a Progress) -> Self {
        Self { progress, group_test: &|_, _| true, max_kept_rows: None }
    }
}

/// The result of the first pass.
pub struct Surveyed {
    pub file_set: Arc<FileSet>,
    pub binding: Binding,
    combinations: Combinations,
    pub row_cache: RowCache,
    doubts: Vec<String>,
}

pub struct MapData {
    pub surveyed: Surveyed,
    pub is_sample: bool,
    /// The categories of each combination that rows have.
    pub combination_names: Vec<ByRole<String>>,
    pub facets: Categories,
    pub projector: Projector,
    pub basemap: Option<BasemapSource>,
    pub points: IndexedPoints,
}

pub fn needs_histograms(settings: &Settings) -> bool {
    settings.scaling == Scaling::Graded || settings.color_scale == ColorScale::Classed
}

impl Surveyed {
    pub fn new(file_set: Arc<FileSet>, settings: &Settings, reading: LoadOptions) -> Result<Self> {
        let (mut binding, combinations) = (Binding::new(&file_set, settings)?, Combinations::default());
        let projector = framing::projector_before_survey(settings)?;
        let survey = |binding: &Binding| {
            let reader = Reader {
                file_set: &file_set,
                binding,
                combinations: &combinations,
                group_test: reading.group_test,
                progress: reading.progress,
            };
            RowCache::survey(&reader, projector.as_ref(), needs_histograms(settings), reading.max_kept_rows)
        };
        let mut row_cache = survey(&binding)?;
        if settings.decimal.is_none() && binding.correct_marks(&row_cache.survey.evidence) {
            drop(row_cache);
            row_cache = survey(&binding)?;
        }
        let doubts =
            if settings.decimal.is_none() { binding.doubts(&file_set, &row_cache.survey.evidence) } else { Vec::new() };
        Ok(Self { file_set, binding, combinations, row_cache, doubts })
    }

    /// What the user should hear of the reading. `more` holds the rows skipped later.
    pub fn notes(&self, more: &Report) -> Vec<String> {
        let of_parts = self
            .file_set
            .parts
            .iter()
            .flat_map(|part| part.table.schema().notes.iter().map(|note| format!("{}: {note}", part.name)));
        let mut report = self.row_cache.survey.report.clone();
        report.add(more.clone());
        let notes = of_parts.take(10).chain(self.doubts.iter().cloned()).chain(report.sentences(&self.file_set));
        notes.map(|note| crate::text::printable(&note)).collect()
    }

    /// Fails if the rows, taken together, cannot be what the user meant.
    pub fn check(&self) -> Result<()> {
        let survey = &self.row_cache.survey;
        let off_globe = survey.report.count(Cause::OffGlobe);
        let within_quarter_turn =
            survey.extent.is_empty() || survey.extent.min.x >= -90.0 && survey.extent.max.x <= 90.0;
        let position = &self.binding.position;
        let fault = match (survey.far_position, &self.binding.crs) {
            (_, None)
                if survey.swappable * 2 > off_globe && survey.swappable * 50 > survey.rows && within_quarter_turn =>
            {
                format!(
                    "latitudes run past 90 while longitudes stay within it, so the columns look swapped ({position}); exchange them with --x and --y"
                )
            }
            (Some(DVec2 { x, y }), None) if off_globe > survey.rows => format!(
                "positions such as {x}, {y} are not degrees ({position}); name their system with --crs EPSG:N, or chart them with --projection plane"
            ),
            (Some(DVec2 { x, y }), Some(crs)) if off_globe > survey.rows => {
                format!("positions such as {x}, {y} do not lie in {}; check --crs", crs.name)
            }
            _ if survey.rows > 0 => return Ok(()),
            _ => match survey.report.sentences(&self.file_set).join("; ") {
                causes if causes.is_empty() && self.binding.filters.is_empty() => {
                    "there are no rows under the header; check the export".to_owned()
                }
                causes if causes.is_empty() => {
                    "no row passes --filter; check its values with `roundel inspect`".to_owned()
                }
                causes => format!("no row is usable: {causes}. `roundel inspect` shows the columns"),
            },
        };
        Err(Error::data(fault).at(&self.file_set.name))
    }
}

impl MapData {
    /// Settles the projection. The rows are gathered afterwards.
    pub fn new(surveyed: Surveyed, is_sample: bool, settings: &Settings) -> Result<Self> {
        surveyed.check()?;
        let combination_names = surveyed.combinations.names();
        let survey = &surveyed.row_cache.survey;
        let facets = Categories::by_name(
            &combination_names.iter().map(|names| &*names.facet).collect::<Vec<_>>(),
            &survey.combination_weights,
        );
        if let Some(column) = settings.facet.as_ref().filter(|_| facets.names.len() > MAX_PANELS) {
            let panels = counted(facets.names.len() as u64, "panel");
            return Err(Error::data(format!(
                "--facet {} makes {panels}, and the limit is {MAX_PANELS}; --filter it first",
                quoted(column)
            )));
        }
        let projector = framing::projector(settings, survey, &facets)?;
        let basemap = match &settings.basemap {
            _ if settings.bare || settings.is_plane() => None,
            Basemap::None => None,
            Basemap::Auto => Some(BasemapSource::new(projector.clone(), None)),
            Basemap::File(path) => Some(BasemapSource::new(projector.clone(), Some(read_shapes(path)?))),
        };
        Ok(Self {
            surveyed,
            is_sample,
            combination_names,
            facets,
            projector,
            basemap,
            points: IndexedPoints::default(),
        })
    }

    /// Reads and keeps every row.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn whole(file_set: Arc<FileSet>, is_sample: bool, settings: &Settings, progress: &Progress) -> Result<Self> {
        let mut data =
            Self::new(Surveyed::new(file_set, settings, LoadOptions::whole(progress))?, is_sample, settings)?;
        data.keep_rows()?;
        Ok(data)
    }

    pub fn survey(&self) -> &Survey {
        &self.surveyed.row_cache.survey
    }

    pub fn keep_rows(&mut self) -> Result<()> {
        self.points = self.surveyed.row_cache.whole(&self.projector, &self.facets.of_combination)?;
        self.check_placed()
    }

    pub fn sum_cells(&mut self, grid: CellGrid, reading: LoadOptions) -> Result<()> {
        let Surveyed { file_set, binding, combinations, row_cache, .. } = &self.surveyed;
        let reader =
            Reader { file_set, binding, combinations, group_test: reading.group_test, progress: reading.progress };
        self.points = IndexedPoints::default();
        self.points = row_cache.summed(&reader, &self.projector, grid, &self.facets.of_combination)?;
        self.check_placed()
    }

    fn check_placed(&self) -> Result<()> {
        let why = self.projector.limit();
        if self.points.sets.is_empty() && self.points.report.count(Cause::Unprojected(why)) > 0 {
            return Err(Error::data(format!("no row is usable: all are {why}")).at(&self.surveyed.file_set.name));
        }
        Ok(())
    }

    pub fn notes(&self) -> Vec<String> {
        let binding = &self.surveyed.binding;
        let position = crate::text::printable(&format!("position: {}", binding.position));
        let found = (binding.is_position_found && !self.is_sample).then_some(position);
        found.into_iter().chain(self.surveyed.notes(&self.points.report)).collect()
    }
}
