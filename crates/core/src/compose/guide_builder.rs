//! The axes of a chart or a matrix.

use crate::geo::Camera;
use crate::index::Index;
use crate::plan::{PageKind, Plan};
use crate::scene::{Axis, Chart, Group, Guides, MatrixAxis};
use crate::select::BrushColumn;
use glam::DVec2;

pub fn guides(plan: &Plan, index: &Index) -> Guides {
    let page = &plan.page;
    let chart = match &page.kind {
        PageKind::Map => None,
        PageKind::Chart(axes) => Some(Chart::Single(axes.clone())),
        PageKind::Matrix => Some(Chart::Matrix(index.matrix_columns().iter().map(matrix_axis).collect())),
    };
    Guides {
        layout: page.layout.clone(),
        theme: page.theme,
        projector: plan.view.projector.clone(),
        chart,
        data_credit: page.data_credit,
        given_credit: page.given_credit.clone(),
        credit_shift: DVec2::ZERO,
        scale_bar_shift: DVec2::ZERO,
    }
}

pub fn matrix_axis(column: &BrushColumn) -> MatrixAxis {
    let axis = Axis {
        title: column.name.clone(),
        is_whole: column.domain.is_whole,
        is_clock_only: column.is_clock_only,
        bands: None,
    };
    MatrixAxis { axis, domain: column.domain }
}

/// The diagonal of a matrix. Its rows stand out from those of its context, if it has any.
pub fn histograms(guides: &Guides, camera: Camera, index: &Index, context: Option<&Index>) -> Option<Group> {
    let (matrix, theme) = (guides.matrix(camera)?, &guides.theme);
    let of_column = |(at, column): (usize, &BrushColumn)| {
        let counts = &index.histograms.columns[at][..];
        let bars = match context {
            Some(context) => vec![(&context.histograms.columns[at][..], theme.context), (counts, theme.faint_text)],
            None => vec![(counts, theme.other)],
        };
        matrix.diagonal(at, column.bins, &bars)
    };
    Some(Group { name: "histograms", items: index.matrix_columns().iter().enumerate().flat_map(of_column).collect() })
}
