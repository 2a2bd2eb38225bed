//! What is said of the symbol or the area under the cursor.

use super::bubble::Bubble;
use super::shadings::ShadingBuilder;
use super::symbol_rows::{SymbolRows, described};
use crate::calendar;
use crate::geo::Camera;
use crate::place::PlacedLayer;
use crate::plan::{PageKind, PagePlan};
use crate::rows::Row;
use crate::text::{counted, grouped, printable, rounded, shortened};
use glam::DVec2;
use serde::Serialize;

/// How many of a symbol's rows are named.
pub const NAMED_ROWS: usize = 5;
/// Of any one text from the table.
pub const MAX_LETTERS: usize = 48;
const MAX_LINES: usize = 20;

#[derive(Serialize)]
pub struct Tooltip {
    pub value: String,
    pub lines: Vec<String>,
    /// The labels and values of the largest rows.
    pub rows: Vec<(String, String)>,
}

impl Tooltip {
    pub fn of_lines(lines: Vec<String>) -> Option<Self> {
        let (value, lines) = lines.split_first()?;
        Some(Self { value: value.clone(), lines: lines.to_vec(), rows: Vec::new() })
    }

    /// `unnamed` says what to call a row whose label is blank.
    pub fn of_symbol(
        page: &PagePlan,
        layer: &PlacedLayer,
        bubble: &Bubble,
        unnamed: impl Fn(&Row) -> String,
    ) -> Option<Self> {
        let plan = &layer.plan;
        let needs_rows = plan.tooltip.is_some() || plan.columns.label.is_some();
        let rows = if needs_rows { SymbolRows::of(layer, bubble).rows } else { Vec::new() };
        if let Some(lines) = by_template(layer, bubble, &rows) {
            return Self::of_lines(lines);
        }
        let [value, meaning] = headline(layer, bubble.value, bubble.count);
        let lines = [meaning].into_iter().chain(details(page, layer, bubble)).map(|line| printable(&line)).collect();
        let named = |row: &Row| {
            let (label, value) = described(layer, bubble, row);
            (printable(&shortened(&label.map_or_else(|| unnamed(row), str::to_owned), MAX_LETTERS)), value)
        };
        Some(Self { value, lines, rows: rows.iter().take(NAMED_ROWS).map(named).collect() })
    }
}

/// The value, and then what it is and of how many rows.
pub fn headline(layer: &PlacedLayer, value: f64, count: u64) -> [String; 2] {
    let quantity = shortened(layer.plan.quantity(count > 1), MAX_LETTERS);
    let is_count = quantity == "rows" && value == count as f64;
    let meaning = match (is_count, count) {
        (true, 1) => "row".to_owned(),
        (true, _) => "rows".to_owned(),
        (false, _) => format!("{quantity} · {}", counted(count, "row")),
    };
    [layer.plan.legend.numbers.in_full(value), meaning]
}

/// The lines that the layer's template makes of a symbol, if it has a template.
pub fn by_template(layer: &PlacedLayer, bubble: &Bubble, rows: &[Row]) -> Option<Vec<String>> {
    Some(lines_of(&bubble.filled(layer.plan.tooltip.as_ref()?, layer, rows.first().map(|row| row.id))))
}

/// Of the topmost area under a point: its name, and what it shows.
pub fn of_area(areas: &ShadingBuilder, camera: Camera, px: DVec2) -> Option<Vec<String>> {
    let layout = &areas.plan.page.layout;
    let world = camera.world_from_px(layout.panel_at(px)?.1, px);
    let is_in_empty_inset = areas.plan.view.empty_insets.iter().any(|inset| inset.contains(world));
    let layers = areas.plan.layers.iter().zip(&areas.layers).rev();
    let mut shown = layers.filter(|(plan, _)| plan.is_areas && !plan.is_hidden && !is_in_empty_inset);
    let (plan, data, shapes, region) = shown.find_map(|(plan, data)| {
        let shapes = data.shapes.as_ref()?;
        Some((plan, data, shapes, shapes.at(world)?))
    })?;
    let (name, area) = (&shapes.names[region], data.area_value(plan, region, areas.window));
    if let Some((template, (area, set))) = plan.tooltip.as_ref().zip(area.zip(data.index.sets.first())) {
        let value = plan.shown_number(area).unwrap_or(area.value);
        return Some(lines_of(&plan.filled(
            template,
            (value, area.count, name),
            &set.tree.store.extras,
            Some(area.row),
        )));
    }
    let shown = area.and_then(|area| match plan.paint.has_color_categories() {
        true => Some(plan.paint.colors.caption(area.category).to_owned()),
        false => plan.shown_number(area).map(|number| plan.legend.color_numbers.in_full(number)),
    });
    let line = shown.map_or(layout.locale.no_data().to_owned(), |it| format!("{}: {it}", plan.legend.color_title));
    Some([name, &line].map(|line| printable(&shortened(line, 2 * MAX_LETTERS))).to_vec())
}

fn lines_of(text: &str) -> Vec<String> {
    text.lines().take(MAX_LINES).map(|line| printable(&shortened(line, 4 * MAX_LETTERS))).collect()
}

/// A line for its region, for each of its categories, and on a chart for its place.
pub fn details(page: &PagePlan, layer: &PlacedLayer, bubble: &Bubble) -> Vec<String> {
    let (symbol, columns) = (bubble.symbol(DVec2::ZERO, 1.0, layer), &layer.plan.columns);
    let group_column = columns.group.clone().filter(|_| columns.group != columns.color);
    let mut lines = Vec::from_iter(bubble.region(layer).map(|region| shortened(&region.name, MAX_LETTERS)));
    lines.extend(layer.plan.name.as_ref().map(|name| shortened(name, MAX_LETTERS)));
    for (column, text) in
        [(&columns.color, symbol.color), (&columns.shape, symbol.shape), (&group_column, symbol.group)]
    {
        if let Some((column, text)) = column.as_ref().zip(text) {
            lines.push(format!("{}: {}", shortened(column, MAX_LETTERS), shortened(&text, MAX_LETTERS)));
        }
    }
    let index = &layer.index;
    let clocks = match &page.kind {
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
