//! A scatterplot matrix: the rows once in the panel of each pair of columns.
//!
//! Each column runs from 0 to 1 in the world, so that one camera and one scale serve all panels.

use super::block::Unsorted;
use super::branch::Branch;
use super::point_set::PointSet;
use super::sorted_rows::Fields;
use super::tree::Tree;
use crate::geo::Projector;
use crate::rect::Rect;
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
    let in_panel = |set: &PointSet, facet: usize, pair: [usize; 2]| {
        let (tree, axes) = (&set.tree, pair.map(|column| &columns[column]));
        let piece = |branch| PanelPiece { tree, branch, axes, projector };
        let pieces = tree.pieces(Rect::EVERYTHING, |_, _| true).into_iter().map(piece).collect();
        Some(PointSet { facet, tree: Tree::sorted(pieces, None, tree.store.clone())?, ..*set })
    };
    let of_panel = |(facet, pair)| sets.iter().filter_map(move |set| in_panel(set, facet, pair));
    pairs(columns.len()).into_par_iter().enumerate().flat_map_iter(of_panel).collect()
}

/// Those of a branch's rows that have both numbers, as they lie in one panel.
struct PanelPiece<'a> {
    tree: &'a Tree,
    branch: &'a Branch,
    axes: [&'a BrushColumn; 2],
    projector: &'a Projector,
}

impl Unsorted for PanelPiece<'_> {
    fn len(&self) -> usize {
        self.branch.len as usize
    }

    fn read(&self, rows: &mut Vec<Row>) {
        let placed = |row: &Row| {
            let [x, y] = self.axes.map(|column| {
                let number = column.numbers[row.id as usize];
                (!number.is_nan()).then(|| column.domain.share(number))
            });
            Some(Row { position: self.projector.world_from_data(dvec2(x?, y?))?, ..*row })
        };
        let mut reader = self.tree.reader(Fields { position: false, ..Fields::ALL });
        reader.read(&self.branch.span, |batch| rows.extend(batch.rows.iter().filter_map(placed)));
    }
}
