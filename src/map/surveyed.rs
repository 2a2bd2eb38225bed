//! The first pass over the rows: which columns the settings mean, and what the rows are like as a whole.

use super::framing;
use crate::error::{Error, Result};
use crate::input::{Binding, Cause, Combinations, GroupTest, InputTable, Reader, Report};
use crate::points::{RowCache, Survey};
use crate::progress::Progress;
use crate::settings::Settings;
use crate::text::printable;
use glam::DVec2;
use std::sync::Arc;

/// How the rows are read.
#[derive(Clone, Copy)]
pub struct LoadOptions<'a> {
    pub progress: &'a Progress,
    pub group_test: &'a GroupTest<'a>,
    /// A longer table is read twice instead. `None` keeps every row, or fails.
    pub max_kept_rows: Option<u64>,
}

impl<'a> LoadOptions<'a> {
    pub fn whole(progress: &'a Progress) -> Self {
        Self { progress, group_test: &|_, _| true, max_kept_rows: None }
    }
}

pub struct Surveyed {
    pub table: Arc<InputTable>,
    pub binding: Binding,
    pub combinations: Combinations,
    pub survey: Survey,
    doubts: Vec<String>,
}

impl Surveyed {
    /// With the rows, for the second pass.
    pub fn new(table: Arc<InputTable>, settings: &Settings, options: LoadOptions) -> Result<(Self, RowCache)> {
        let mut binding = Binding::new(&table.files, settings)?;
        let combinations = Combinations::default();
        let projector = framing::projector_before_survey(settings)?;
        let read = |binding: &Binding| {
            let LoadOptions { progress, group_test, max_kept_rows } = options;
            let reader = Reader { table: &table, binding, combinations: &combinations, group_test, progress };
            RowCache::survey(&reader, projector.as_ref(), settings.needs_histograms(), max_kept_rows)
        };
        let (mut survey, mut rows) = read(&binding)?;
        let mut doubts = Vec::new();
        if settings.decimal.is_none() {
            if binding.correct_marks(&survey.evidence) {
                drop(rows);
                (survey, rows) = read(&binding)?;
            }
            doubts = binding.doubts(&table.files, &survey.evidence);
        }
        Ok((Self { table, binding, combinations, survey, doubts }, rows))
    }

    pub fn reader<'a>(&'a self, options: LoadOptions<'a>) -> Reader<'a> {
        let Self { table, binding, combinations, .. } = self;
        Reader { table, binding, combinations, group_test: options.group_test, progress: options.progress }
    }

    /// What the user should hear of the reading. `more` holds the rows skipped later.
    pub fn notes(&self, more: &Report) -> Vec<String> {
        let files = &self.table.files;
        let of_parts = files
            .parts
            .iter()
            .flat_map(|part| part.table.schema().notes.iter().map(|note| format!("{}: {note}", part.name)));
        let mut report = self.survey.report.clone();
        report.add(more.clone());
        let notes = of_parts.take(10).chain(self.doubts.iter().cloned()).chain(report.sentences(files));
        notes.map(|note| printable(&note)).collect()
    }

    /// Fails if the rows, taken together, cannot be what the user meant.
    pub fn check(&self) -> Result<()> {
        let survey = &self.survey;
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
            _ => match survey.report.sentences(&self.table.files).join("; ") {
                causes if causes.is_empty() && self.binding.filters.is_empty() => {
                    "there are no rows under the header; check the export".to_owned()
                }
                causes if causes.is_empty() => {
                    "no row passes --filter; check its values with `roundel inspect`".to_owned()
                }
                causes => format!("no row is usable: {causes}. `roundel inspect` shows the columns"),
            },
        };
        Err(Error::data(fault).at(&self.table.files.name))
    }
}
