//! A scatterplot matrix: the rows once in the panel of each pair of columns.
//!
//! Each column runs from 0 to 1 in the world, so that one camera and one scale serve all panels.

use super::point_set::PointSet;
use super::tree::Tree;
use crate::geo::Projector;
use crate::rows::Row;
use crate::select::BrushColumn;
use glam::dvec2;
use rayon::prelude::*;

/// The columns of x and y in each panel, row by row without the diagonal.
pub fn pairs(columns: usize) -> Vec<[usize; 2]> {
    (0..columns).flat_map(|y| (0..columns).filter(move |x| *x != y).map(move |x| [x, y])).collect()
}

/// Of sets whose rows have no position yet.
pub fn panels(sets: &[PointSet], columns: &[BrushColumn], projector: &Projector) -> Vec<PointSet> {
    let pairs = pairs(columns.len());

    let in_panel = |set: &PointSet, facet: usize| {
        let placed = |row: &Row| {
            let share = |column: &BrushColumn| {
                Some(column.numbers[row.id as usize])
                    .filter(|number| !number.is_nan())
                    .map(|number| column.domain.share(number))
            };
            let [x, y] = pairs[facet].map(|index| share(&columns[index]));
            Some(Row { position: projector.world_from_data(dvec2(x?, y?))?, ..*row })
        };
        let rows: Vec<Row> = set.tree.rows().iter().filter_map(placed).collect();
        (!rows.is_empty()).then(|| PointSet { facet, tree: Tree::new(rows, set.tree.store.clone()), ..*set })
    };
    let of_panel = |facet: usize| sets.iter().filter_map(move |set| in_panel(set, facet));
    (0..pairs.len()).into_par_iter().flat_map_iter(of_panel).collect()
}
