//! The rows of a map once they are read: surveyed, then projected and ordered.

use crate::basemap::BasemapSource;
use crate::bind::{Binding, ByRole};
use crate::columns::FileSet;
use crate::error::{Error, Result};
use crate::geo::{Limit, Projector};
use crate::index::{Partition, PointSet, matrix};
use crate::load::{Cause, IndexedPoints, Surveyed};
use crate::option::{FACET, FACET_ORDER, FILTER, TIME};
use crate::resolve::Page;
use crate::scale::Categories;
use crate::select::{BrushColumn, BrushColumns, Histograms, Selection, Timeline};
use crate::settings::Settings;
use crate::stats::Survey;
use crate::table::{ColumnRequest, UNPIVOTED_TIME};
use crate::text::{counted, printable, quoted};
use glam::{DVec2, dvec2};
use rayon::prelude::*;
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
    /// How many of the variables are those of a matrix.
    matrix_side: usize,
    notes: Vec<String>,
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
                "{FACET} {} makes {panels}, and the limit is {MAX_PANELS}; {FILTER} it first",
                quoted(column)
            )));
        }
        let facets = facets.sorted();
        let (mut facets, absent) = facets.led_by_list(settings.facet_order.as_deref().unwrap_or(""));
        let mut notes = Vec::from_iter(facets.absence(FACET_ORDER, &absent));
        notes.extend(surveyed.timeline.as_ref().filter(|_| settings.window.is_none()).map(Timeline::description));
        notes.extend(
            sums_all_times(settings)
                .then(|| format!("the values of all times are drawn together; add {TIME}=time, or {FILTER}=time=…")),
        );
        let matrix_side = settings.matrix_entries().len();
        if settings.is_matrix() {
            let name = |column: usize| &surveyed.binding.brushed[column].0.name;
            facets.names =
                matrix::pairs(matrix_side).iter().map(|[x, y]| format!("{}/{}", name(*x), name(*y))).collect();
        }
        let projector = Page { survey: &surveyed.survey, facets: &facets }.projector(settings)?;
        let group_names: Vec<&str> = combination_names.iter().map(|names| &*names.group).collect();
        let groups = Categories::by_weight(&group_names, &surveyed.survey.combination_weights);
        let partition = Partition { facets: facets.of_combination.clone(), groups: groups.of_combination.clone() };
        Ok(Self { surveyed, is_sample, combination_names, facets, groups, partition, projector, matrix_side, notes })
    }

    pub fn page(&self) -> Page<'_> {
        Page { survey: &self.surveyed.survey, facets: &self.facets }
    }
}

/// Whether the rows that `--unpivot` makes are told apart by nothing.
fn sums_all_times(settings: &Settings) -> bool {
    settings.unpivot
        && !settings.columns().unwrap_or_default().names().iter().any(|name| name.eq_ignore_ascii_case(UNPIVOTED_TIME))
}

pub struct MapData {
    pub summary: Arc<Summary>,
    pub points: IndexedPoints,
    pub basemap: Option<Arc<BasemapSource>>,
    /// Of all rows, selected or not.
    pub variables: Arc<BrushColumns>,
    pub histograms: Histograms,
}

impl MapData {
    /// Fails if the projection has a place for no row.
    pub fn new(summary: Arc<Summary>, mut points: IndexedPoints, basemap: Option<Arc<BasemapSource>>) -> Result<Self> {
        let why = Limit::of(&summary.projector);
        if points.sets.is_empty() && points.report.count(Cause::Unprojected(why)) > 0 {
            return Err(Error::data(format!("no row is usable: all are {why}")).at(&summary.surveyed.table.files.name));
        }
        let Surveyed { binding, timeline, .. } = &summary.surveyed;
        let numbers = binding.brushed.iter().zip(std::mem::take(&mut points.variables));
        let columns = numbers.map(|((variable, _), numbers)| BrushColumn::new(variable.clone(), numbers)).collect();
        let variables = Arc::new(BrushColumns::new(timeline.as_ref(), std::mem::take(&mut points.times), columns));
        if binding.is_matrix {
            points.sets = matrix::panels(&points.sets, &variables.columns[..summary.matrix_side], &summary.projector)?;
        }
        Ok(Self { histograms: variables.select(&Selection::default()).1, summary, points, basemap, variables })
    }

    /// The same table with only some of its rows. They are not copied.
    pub fn selected(self: &Arc<Self>, selection: &Selection) -> Arc<Self> {
        let Some((Some(mask), histograms)) = (!selection.is_everything()).then(|| self.variables.select(selection))
        else {
            return self.clone();
        };
        let selected = |set: &PointSet| Some(PointSet { tree: set.tree.selected(&mask)?, ..*set });
        let sets = self.points.sets.par_iter().filter_map(selected).collect();
        Arc::new(Self {
            summary: self.summary.clone(),
            points: IndexedPoints { sets, report: self.points.report.clone(), ..IndexedPoints::default() },
            basemap: self.basemap.clone(),
            variables: self.variables.clone(),
            histograms,
        })
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.summary.surveyed.timeline.as_ref()
    }

    /// Empty unless it is a matrix.
    pub fn matrix_columns(&self) -> &[BrushColumn] {
        &self.variables.columns[..self.summary.matrix_side]
    }

    /// The columns of a panel's x and y, if it has two.
    pub fn axis_requests(&self, facet: usize) -> [Option<&ColumnRequest>; 2] {
        let (binding, columns) = (self.binding(), self.matrix_columns());
        match matrix::pairs(columns.len()).get(facet) {
            Some(pair) => pair.map(|column| Some(&columns[column].variable.request)),
            None => [0, 1].map(|along| binding.requests.get(along).filter(|_| binding.is_pair)),
        }
    }

    /// A place in a panel, in degrees or in the units of that panel's axes.
    pub fn data_from_world(&self, facet: usize, world: DVec2) -> Option<DVec2> {
        let (place, columns) = (self.projector().data_from_world(world)?, self.matrix_columns());
        let in_matrix = |[x, y]: &[usize; 2]| dvec2(columns[*x].domain.at(place.x), columns[*y].domain.at(place.y));
        Some(matrix::pairs(columns.len()).get(facet).map_or(place, in_matrix))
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
            .chain(self.summary.notes.iter().cloned())
            .collect()
    }
}
