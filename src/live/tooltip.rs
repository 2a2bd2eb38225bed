//! What is said of the symbol under the cursor.

use crate::map::Map;
use glam::DVec2;
use roundel_core::calendar;
use roundel_core::compose::Bubble;
use roundel_core::plan::PageKind;
use roundel_core::text::{counted, grouped, rounded, shortened};

/// How many of a symbol's rows are named.
pub const NAMED_ROWS: usize = 5;
/// Of any one text from the table.
pub const MAX_LETTERS: usize = 48;

/// The value, and then what it is and of how many rows.
pub fn headline(map: &Map, value: f64, count: u64) -> [String; 2] {
    let quantity = shortened(map.top().plan.quantity(count > 1), MAX_LETTERS);
    let is_count = quantity == "rows" && value == count as f64;
    let meaning = match (is_count, count) {
        (true, 1) => "row".to_owned(),
        (true, _) => "rows".to_owned(),
        (false, _) => format!("{quantity} · {}", counted(count, "row")),
    };
    [grouped(rounded(value, if value.fract() == 0.0 { 17 } else { 10 })), meaning]
}

/// A line for its region, for each of its categories, and on a chart for its place.
pub fn details(map: &Map, bubble: &Bubble) -> Vec<String> {
    let (symbol, columns) = (bubble.symbol(DVec2::ZERO, 1.0, map.top()), &map.top().plan.columns);
    let group_column = columns.group.clone().filter(|_| columns.group != columns.color);
    let mut lines = Vec::from_iter(bubble.region(map.top()).map(|region| shortened(&region.name, MAX_LETTERS)));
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
