//! What is said of the symbol or the area under the cursor.

use super::members::Members;
use crate::map::Map;
use glam::DVec2;
use roundel_core::calendar;
use roundel_core::compose::Bubble;
use roundel_core::geo::Camera;
use roundel_core::plan::PageKind;
use roundel_core::text::{counted, grouped, printable, rounded, shortened};

/// How many of a symbol's rows are named.
pub const NAMED_ROWS: usize = 5;
/// Of any one text from the table.
pub const MAX_LETTERS: usize = 48;
const MAX_LINES: usize = 20;

/// The value, and then what it is and of how many rows.
pub fn headline(map: &Map, value: f64, count: u64) -> [String; 2] {
    let quantity = shortened(map.top().plan.quantity(count > 1), MAX_LETTERS);
    let is_count = quantity == "rows" && value == count as f64;
    let meaning = match (is_count, count) {
        (true, 1) => "row".to_owned(),
        (true, _) => "rows".to_owned(),
        (false, _) => format!("{quantity} · {}", counted(count, "row")),
    };
    [map.top().plan.legend.numbers.in_full(value), meaning]
}

/// The lines that the layer's template makes of a symbol, if it has a template.
pub fn by_template(members: &Members) -> Option<Vec<String>> {
    let (layer, row) = (members.map.top(), members.rows.first().map(|row| row.id));
    Some(lines_of(&members.bubble.filled(layer.plan.tooltip.as_ref()?, layer, row)))
}

/// Of the topmost area under a point: its name, and what it shows.
pub fn of_area(map: &Map, camera: Camera, px: DVec2) -> Option<Vec<String>> {
    let world = camera.world_from_px(map.page().layout.panel_at(px)?.1, px);
    let is_in_empty_inset = map.data().plan.view.empty_insets.iter().any(|inset| inset.contains(world));
    let mut areas =
        map.data().members().rev().filter(|it| it.layer().is_areas && !it.layer().is_hidden && !is_in_empty_inset);
    let (data, shapes, region) = areas.find_map(|data| {
        let shapes = data.layer_rows().shapes.as_ref()?;
        Some((data, shapes, shapes.at(world)?))
    })?;
    let (plan, name, area) =
        (data.layer(), &shapes.names[region], data.area_value(region, map.request.selection.window));
    if let Some((template, (area, set))) = plan.tooltip.as_ref().zip(area.zip(data.index().sets.first())) {
        let value = data.layer_spec().shown_number(area).unwrap_or(area.value);
        return Some(lines_of(&plan.filled(
            template,
            (value, area.count, name),
            &set.tree.store.extras,
            Some(area.row),
        )));
    }
    let shown = area.and_then(|area| match plan.paint.has_color_categories() {
        true => Some(plan.paint.colors.caption(area.category).to_owned()),
        false => data.layer_spec().shown_number(area).map(|number| plan.legend.color_numbers.in_full(number)),
    });
    let line =
        shown.map_or(map.page().layout.locale.no_data().to_owned(), |it| format!("{}: {it}", plan.legend.color_title));
    Some([name, &line].map(|line| printable(&shortened(line, 2 * MAX_LETTERS))).to_vec())
}

fn lines_of(text: &str) -> Vec<String> {
    text.lines().take(MAX_LINES).map(|line| printable(&shortened(line, 4 * MAX_LETTERS))).collect()
}

/// A line for its region, for each of its categories, and on a chart for its place.
pub fn details(map: &Map, bubble: &Bubble) -> Vec<String> {
    let (symbol, columns) = (bubble.symbol(DVec2::ZERO, 1.0, map.top()), &map.top().plan.columns);
    let group_column = columns.group.clone().filter(|_| columns.group != columns.color);
    let mut lines = Vec::from_iter(bubble.region(map.top()).map(|region| shortened(&region.name, MAX_LETTERS)));
    lines.extend(map.top().plan.name.as_ref().map(|name| shortened(name, MAX_LETTERS)));
    for (column, text) in
        [(&columns.color, symbol.color), (&columns.shape, symbol.shape), (&group_column, symbol.group)]
    {
        if let Some((column, text)) = column.as_ref().zip(text) {
            lines.push(format!("{}: {}", shortened(column, MAX_LETTERS), shortened(&text, MAX_LETTERS)));
        }
    }
    let index = &map.top().index;
    let clocks = match &map.page().kind {
        PageKind::Map => None,
        PageKind::Chart(axes) => Some(axes.each_ref().map(|axis| axis.is_clock_only)),
        PageKind::Matrix => {
            index.matrix_axes(index.sets[bubble.set].facet).map(|axes| axes.map(|axis| axis.is_clock_only))
        }
    };
    if let Some([x, y]) = clocks {
        let place = |(number, clock, category): (f64, _, Option<String>)| {
            category.map_or_else(|| spelled(number, clock), |name| shortened(&name, MAX_LETTERS))
        };
        let mut places = Vec::from([(symbol.x, x, symbol.x_category), (symbol.y, y, symbol.y_category)].map(place));
        places.retain(|place| !place.is_empty());
        lines.push(format!("at {}", places.join(", ")));
    }
    lines
}

/// `is_clock_only` is known if the axis shows times.
fn spelled(place: f64, is_clock_only: Option<bool>) -> String {
    match is_clock_only {
        Some(true) => calendar::spelled((place * calendar::HOUR_US as f64).round() as i64, "%H:%M"),
        // The last digits are only the rounding of the year's fraction.
        Some(false) => calendar::from_years(place).map_or(String::new(), |time| {
            calendar::spelled(time + calendar::SECOND_US / 2, "%F %T").trim_end_matches(" 00:00:00").to_owned()
        }),
        None => grouped(rounded(place, 6)),
    }
}
