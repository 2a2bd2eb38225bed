//! All that is needed of a table's rows to place their symbols.

use super::arrangement::Arrangement;
use super::matrix;
use super::point_set::PointSet;
use crate::geo::Projector;
use crate::select::{BrushColumn, BrushColumns, Histograms, Selection, Timeline};
use glam::{DVec2, dvec2};
use rayon::prelude::*;
use std::sync::Arc;

pub struct Index {
    pub arrangement: Arc<Arrangement>,
    pub sets: Vec<PointSet>,
    /// Of all rows, selected or not.
    pub brushes: Arc<BrushColumns>,
    pub histograms: Histograms,
}

impl Index {
    /// The rows of a matrix have no position yet, and are put into its panels here.
    pub fn new(arrangement: Arc<Arrangement>, mut sets: Vec<PointSet>, brushes: BrushColumns) -> Self {
        if arrangement.matrix_side > 0 {
            sets = matrix::panels(&sets, &brushes.columns[..arrangement.matrix_side], &arrangement.projector);
        }
        if brushes.timeline.is_some() {
            sets.par_iter_mut().for_each(|set| set.tree.set_steps(&brushes.steps));
        }
        let (_, histograms) = brushes.select(&Selection::default());
        Self { arrangement, sets, brushes: Arc::new(brushes), histograms }
    }

    /// The same table with only some of its rows. They are not copied.
    pub fn selected(self: &Arc<Self>, selection: &Selection) -> Arc<Self> {
        if selection.is_everything() {
            return self.clone();
        }
        let _span = tracing::info_span!("select").entered();
        let (brushed, histograms) = self.brushes.select(selection);
        let selected =
            |set: &PointSet| Some(PointSet { tree: set.tree.selected(selection.window, brushed.as_ref())?, ..*set });
        let sets = self.sets.par_iter().filter_map(selected).collect();
        Arc::new(Self { arrangement: self.arrangement.clone(), sets, brushes: self.brushes.clone(), histograms })
    }

    pub fn projector(&self) -> &Projector {
        &self.arrangement.projector
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.brushes.timeline.as_deref()
    }

    pub fn is_matrix(&self) -> bool {
        self.arrangement.matrix_side > 0
    }

    /// Empty unless it is a matrix.
    pub fn matrix_columns(&self) -> &[BrushColumn] {
        &self.brushes.columns[..self.arrangement.matrix_side]
    }

    /// The columns of x and y in a panel of a matrix.
    pub fn matrix_axes(&self, facet: usize) -> Option<[&BrushColumn; 2]> {
        let columns = self.matrix_columns();
        matrix::pairs(columns.len()).get(facet).map(|pair| pair.map(|column| &columns[column]))
    }

    /// A place in a panel, in degrees or in the units of that panel's axes.
    pub fn data_from_world(&self, facet: usize, world: DVec2) -> Option<DVec2> {
        let place = self.projector().data_from_world(world)?;
        Some(self.matrix_axes(facet).map_or(place, |[x, y]| dvec2(x.domain.at(place.x), y.domain.at(place.y))))
    }
}
