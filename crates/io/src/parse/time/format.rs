//! Times in a form that the user gives.

use super::periods;
use super::spelling::{Offset, Precision, Written};
use crate::parse::evidence::DateOrder;
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::TimeZone;

/// The one format that is no strftime form.
pub const YEAR_SPAN: &str = "year-span";

/// What is wrong with a strftime format, if anything.
pub fn fault_in_format(format: &str) -> Option<String> {
    let example = Timestamp::UNIX_EPOCH.to_zoned_datetime(TimeZone::UTC);
    match jiff::fmt::strtime::format(format, &example) {
        Ok(_) if format.contains('%') || format == YEAR_SPAN => None,
        Ok(_) => Some("it has no field".to_owned()),
        Err(cause) => Some(cause.to_string()),
    }
}

/// The order that a format gives to dates whose year is last.
pub fn order_in_format(format: &str) -> Option<DateOrder> {
    let at = |letters: &[char]| format.split('%').position(|field| field.trim_start_matches('-').starts_with(letters));
    let (day, month) = (at(&['d', 'e'])?, at(&['m'])?);
    let is_year_last = at(&['y', 'Y']).is_none_or(|year| year > day.max(month));
    is_year_last.then_some(if day < month { DateOrder::DayFirst } else { DateOrder::MonthFirst })
}

pub fn by_format(text: &str, format: &str) -> Option<Written> {
    let has =
        |letters: &[char]| format.split('%').skip(1).any(|field| field.trim_start_matches('-').starts_with(letters));
    if format == YEAR_SPAN {
        periods::year_span(text)
    } else if has(&['q']) {
        (1..=4).find_map(|quarter| of_quarter(text, format, quarter))
    } else if has(&['V', 'W', 'U']) && !has(&['d', 'e', 'j']) {
        // An ISO week belongs to the ISO year, whichever was written.
        let format = if has(&['V']) { format.replace("%Y", "%G").replace("%y", "%g") } else { format.to_owned() };
        if has(&['a', 'A', 'u', 'w']) {
            return by_strftime(text, &format);
        }
        let first_day = if has(&['U']) { 7 } else { 1 };
        let start = by_strftime(&format!("{} {first_day}", text.trim()), &format!("{format} %u"))?;
        Some(Written { precision: Precision::Week, ..start })
    } else {
        by_strftime(text, format)
    }
}

/// jiff writes a quarter, but does not read one.
fn of_quarter(text: &str, format: &str, quarter: i32) -> Option<Written> {
    let written = by_strftime(text, &format.replace("%q", &quarter.to_string()))?;
    match written.precision {
        Precision::Year => periods::nth(written.day_first?.year().into(), Precision::Quarter, quarter),
        _ => Some(written),
    }
}

fn by_strftime(text: &str, format: &str) -> Option<Written> {
    let fields = BrokenDownTime::parse(format, text.trim()).ok()?;
    if let Some(instant) = fields.timestamp() {
        return Some(Written::exactly(TimeZone::UTC.to_datetime(instant), Precision::Instant, Offset::Seconds(0)));
    }
    // %Y also takes 26, as the year 26.
    let year = fields.year().or(fields.iso_week_year()).filter(|year| *year >= 100)?;
    let (clock, precision) = match (fields.to_date(), fields.month(), fields.day()) {
        (Ok(date), ..) if fields.hour().is_none() => (date.into(), Precision::Day),
        (Ok(_), ..) => (fields.to_datetime().ok()?, Precision::Instant),
        (_, Some(month), None) => (Date::new(year, month, 1).ok()?.into(), Precision::Month),
        (_, None, None) => (Date::new(year, 1, 1).ok()?.into(), Precision::Year),
        _ => return None,
    };
    let offset = fields.offset().map_or(Offset::Unstated, |offset| Offset::Seconds(offset.seconds()));
    Some(Written::exactly(clock, precision, offset))
}
