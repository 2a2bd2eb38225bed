//! The axes of a chart or a matrix, from the columns that they show.

use crate::geo::Camera;
use crate::map::MapData;
use crate::plan::style::Style;
use crate::scene::{Axis, Chart, Group, Guides, MatrixAxis};
use crate::select::{BrushColumn, Histograms};
use crate::table::ColumnRequest;

pub fn guides(data: &MapData, style: &Style) -> Guides {
    let settings = &style.settings;
    let axis = |along: usize, given: &Option<String>, unnamed: &str| {
        let request = data.axis_requests(0)[along];
        let column = request.map(|request| &data.files().columns[request.column]);
        let title = given.as_ref().or(column).map_or(unnamed, String::as_str).to_owned();
        Axis {
            title,
            is_whole: style.has_whole_positions[along],
            is_clock_only: request.and_then(ColumnRequest::is_clock_only),
        }
    };
    let chart = if settings.is_matrix() {
        Some(Chart::Matrix(data.matrix_columns().iter().map(matrix_axis).collect()))
    } else {
        settings.is_plane().then(|| Chart::Single([axis(0, &settings.x_title, "x"), axis(1, &settings.y_title, "y")]))
    };
    Guides {
        layout: style.layout.clone(),
        theme: style.theme,
        projector: data.projector().clone(),
        chart,
        data_credit: data.summary.is_sample.then_some("Cities: GeoNames (CC BY 4.0)"),
    }
}

pub fn matrix_axis(BrushColumn { variable, domain, .. }: &BrushColumn) -> MatrixAxis {
    let axis = Axis {
        title: variable.name.clone(),
        is_whole: domain.is_whole,
        is_clock_only: variable.request.is_clock_only(),
    };
    MatrixAxis { axis, domain: *domain }
}

/// The diagonal of a matrix. Selected rows stand out from `all`.
pub fn histograms(
    guides: &Guides,
    camera: Camera,
    data: &MapData,
    all: &Histograms,
    is_selection: bool,
) -> Option<Group> {
    let (matrix, theme) = (guides.matrix(camera)?, &guides.theme);
    let of_column = |(index, column): (usize, &BrushColumn)| {
        let (all, selected) = (&all.columns[index][..], &data.histograms.columns[index][..]);
        let layers = if is_selection {
            vec![(all, theme.context), (selected, theme.faint_text)]
        } else {
            vec![(all, theme.other)]
        };
        matrix.diagonal(index, column.bins, &layers)
    };
    Some(Group { name: "histograms", items: data.matrix_columns().iter().enumerate().flat_map(of_column).collect() })
}
