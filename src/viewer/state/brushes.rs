//! Brushes as the text of `--brush`, from what the mouse has drawn.

use crate::map::MapData;
use crate::settings::Settings;
use crate::spec::Brush;
use roundel_core::calendar::{self, DAY_US, MINUTE_US, SECOND_US};
use roundel_core::index::matrix;
use roundel_core::rect::Rect;
use roundel_core::select::BrushColumn;
use roundel_core::text::rounded;
use roundel_io::parse::kind::Kind;

/// The ends of a brush are rounded to about this share of its column's range, which is less than a pixel or two.
const FINENESS: f64 = 1.0 / 200.0;

/// The lower or the upper end of a brush.
fn end_text(column: &BrushColumn, number: f64, is_upper: bool) -> String {
    let (domain, span) = (column.domain, column.domain.greatest - column.domain.least);
    match column.is_clock_only {
        Some(true) => calendar::spelled((number.clamp(0.0, 23.9999) * 3600.0) as i64 * SECOND_US, "%H:%M:%S"),
        Some(false) => {
            let time = calendar::from_years(number.clamp(1.0, 9999.0)).unwrap_or(0);
            let fine_us = FINENESS * span * 365.0 * DAY_US as f64;
            let unit = [DAY_US, MINUTE_US].into_iter().find(|unit| *unit as f64 <= fine_us).unwrap_or(SECOND_US);
            calendar::spelled(time - time.rem_euclid(unit), if unit == DAY_US { "%F" } else { "%FT%T" })
        }
        None if domain.is_log || span == 0.0 => rounded(number, 3).to_string(),
        None => {
            let step = 10f64.powf((FINENESS * span).log10().floor());
            let end = match domain.is_whole && step <= 1.0 {
                true if is_upper => number.floor(),
                true => number.ceil(),
                false => rounded((number / step).round() * step, 15),
            };
            (end + 0.0).to_string()
        }
    }
}

pub fn is_of(text: &str, name: &str) -> bool {
    Brush::parse(text).column.to_lowercase() == name.to_lowercase()
}

/// With no range, the column keeps its histogram and every row.
pub fn set(settings: &mut Settings, column: &BrushColumn, range: Option<[f64; 2]>) {
    let name = &column.name;
    let mut ends =
        range.map(|[from, to]| [end_text(column, from, false), end_text(column, to, true)]).unwrap_or_default();
    if ends[0].parse::<f64>().ok() > ends[1].parse().ok() {
        // It lies between two whole numbers.
        ends = range.unwrap_or_default().map(|end| rounded(end, 6).to_string());
    }
    let at = settings.brush.iter().position(|text| is_of(text, name));
    // As the user has spelled it, since another spelling would be taken for another column.
    let spelled = at.map_or(name.as_str(), |at| Brush::parse(&settings.brush[at]).column);
    let text = format!("{spelled}={}..{}", ends[0], ends[1]);
    remove(settings, name);
    settings.brush.insert(at.unwrap_or(settings.brush.len()), text);
}

pub fn remove(settings: &mut Settings, name: &str) {
    settings.brush.retain(|text| !is_of(text, name));
}

/// Replaces the brushes of a matrix by an area of one panel's world, or by none.
pub fn set_in_matrix(settings: &mut Settings, data: &MapData, drawn: Option<(usize, Rect)>) {
    let columns = data.index().matrix_columns();
    columns.iter().for_each(|column| remove(settings, &column.name));
    let Some((facet, area)) = drawn else { return };
    let [Some(least), Some(greatest)] = [area.min, area.max].map(|corner| data.index().data_from_world(facet, corner))
    else {
        return;
    };
    for (along, column) in matrix::pairs(columns.len())[facet].into_iter().enumerate() {
        set(settings, &columns[column], Some([least[along], greatest[along]]));
    }
}

/// The columns of numbers or times that have no histogram yet. Those that the map shows are first.
pub fn spare_columns(settings: &Settings, data: &MapData) -> Vec<String> {
    let (files, binding) = (data.rows.files(), &data.rows.table.binding);
    let position = binding.requests.iter().take(if binding.is_pair && !binding.is_plane { 2 } else { 0 });
    let position: Vec<usize> = position.map(|request| request.column).collect();
    let is_spare = |column: &usize| {
        let is_time = binding.time.is_some_and(|slot| binding.requests[slot].column == *column);
        let is_taken = data.index().matrix_columns().iter().any(|taken| taken.name == files.columns[*column])
            || settings.brush.iter().any(|text| is_of(text, &files.columns[*column]));
        matches!(files.kind(*column), Kind::Number | Kind::Time) && !is_time && !is_taken
    };
    let is_shown = |column: usize| binding.requests.iter().any(|request| request.column == column);
    let mut spare: Vec<usize> = (0..files.columns.len()).filter(is_spare).collect();
    spare.sort_by_key(|column| (position.contains(column), !is_shown(*column)));
    spare.into_iter().map(|column| files.columns[column].clone()).collect()
}
