//! The rows of a map once they are read: surveyed, then projected and ordered.

use super::page::Page;
use super::surveyed::Surveyed;
use crate::basemap::BasemapSource;
use crate::error::{Error, Result};
use crate::geo::Projector;
use crate::input::{Binding, ByRole, Cause, FileSet};
use crate::points::{IndexedPoints, Partition, Survey};
use crate::scale::Categories;
use crate::settings::Settings;
use crate::text::{counted, printable, quoted};
use std::sync::Arc;

const MAX_PANELS: usize = 100;

/// All that is settled before the rows are projected. A style needs no more.
pub struct Summary {
    pub surveyed: Surveyed,
    pub is_sample: bool,
    /// The categories of each combination that rows have.
    pub combination_names: Vec<ByRole<String>>,
    pub facets: Categories,
    /// The values of `--merge-within`.
    pub groups: Categories,
    pub partition: Partition,
    pub projector: Projector,
    order_note: Option<String>,
}

impl Summary {
    pub fn new(surveyed: Surveyed, is_sample: bool, settings: &Settings) -> Result<Self> {
        surveyed.check()?;
        let combination_names = surveyed.combinations.names();
        let facet_names: Vec<&str> = combination_names.iter().map(|names| &*names.facet).collect();
        let facets = Categories::by_weight(&facet_names, &surveyed.survey.combination_weights);
        if let Some(column) = settings.facet.as_ref().filter(|_| facets.names.len() > MAX_PANELS) {
            let panels = counted(facets.names.len() as u64, "panel");
            return Err(Error::data(format!(
                "--facet {} makes {panels}, and the limit is {MAX_PANELS}; --filter it first",
                quoted(column)
            )));
        }
        let facets = facets.sorted();
        let (facets, absent) = facets.led_by_list(settings.facet_order.as_deref().unwrap_or(""));
        let order_note = facets.absence("facet-order", &absent);
        let projector = Page { survey: &surveyed.survey, facets: &facets }.projector(settings)?;
        let group_names: Vec<&str> = combination_names.iter().map(|names| &*names.group).collect();
        let groups = Categories::by_weight(&group_names, &surveyed.survey.combination_weights);
        let partition = Partition { facets: facets.of_combination.clone(), groups: groups.of_combination.clone() };
        Ok(Self { surveyed, is_sample, combination_names, facets, groups, partition, projector, order_note })
    }

    pub(super) fn page(&self) -> Page<'_> {
        Page { survey: &self.surveyed.survey, facets: &self.facets }
    }
}

pub struct MapData {
    pub summary: Arc<Summary>,
    pub points: IndexedPoints,
    pub basemap: Option<Arc<BasemapSource>>,
}

impl MapData {
    /// Fails if the projection has a place for no row.
    pub fn new(summary: Arc<Summary>, points: IndexedPoints, basemap: Option<Arc<BasemapSource>>) -> Result<Self> {
        let why = summary.projector.limit();
        if points.sets.is_empty() && points.report.count(Cause::Unprojected(why)) > 0 {
            return Err(Error::data(format!("no row is usable: all are {why}")).at(&summary.surveyed.table.files.name));
        }
        Ok(Self { summary, points, basemap })
    }

    pub fn files(&self) -> &FileSet {
        &self.summary.surveyed.table.files
    }

    pub fn binding(&self) -> &Binding {
        &self.summary.surveyed.binding
    }

    pub fn survey(&self) -> &Survey {
        &self.summary.surveyed.survey
    }

    pub fn projector(&self) -> &Projector {
        &self.summary.projector
    }

    pub fn notes(&self) -> Vec<String> {
        let is_told = self.binding().is_position_found && !self.summary.is_sample;
        let found = is_told.then(|| printable(&format!("position: {}", self.summary.surveyed.position())));
        found
            .into_iter()
            .chain(self.summary.surveyed.notes(&self.points.report))
            .chain(self.summary.order_note.clone())
            .collect()
    }
}
