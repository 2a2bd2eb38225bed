//! Times written by jiff in many formats read back as themselves.

use super::*;
use jiff::Timestamp;
use jiff::civil::{DateTime, date};
use jiff::tz::TimeZone;
use roundel_core::calendar::clock_at;

fn clock(text: &str) -> Option<DateTime> {
    parse(text).and_then(|written| written.day_first.or(written.month_first))
}

#[test]
fn any_time_reads_back_from_every_format() {
    let dates = [
        "%Y-%m-%d",
        "%Y/%-m/%-d",
        "%Y.%m.%d",
        "%d/%m/%Y",
        "%-d.%-m.%Y",
        "%d-%m-%y",
        "%m/%d/%Y",
        "%-m/%-d/%y",
        "%d %b %Y",
        "%d-%b-%y",
        "%B %-d, %Y",
        "%A, %-d %B %Y",
        "%a %b %d %Y",
        "%d%b%Y",
        "%Y年%-m月%-d日",
        "%Y년 %-m월 %-d일",
    ];
    let clocks = [
        "",
        " %H:%M:%S",
        "T%H:%M:%S%.f",
        " %-I:%M:%S %p",
        " %I:%M:%S%P",
        ", %H.%M.%S",
        " %H:%M:%S %:z",
        " %H:%M:%S UTC",
    ];
    let mut rng = fastrand::Rng::with_seed(12);
    for (day_format, clock_format) in dates.into_iter().flat_map(|day| clocks.map(|clock| (day, clock))) {
        for _ in 0..40 {
            let seconds = rng.i64(0..98 * 365) * 86_400 + if clock_format.is_empty() { 0 } else { rng.i64(0..86_400) };
            let instant = Timestamp::from_second(seconds).unwrap().to_zoned_datetime(TimeZone::UTC);
            let text = jiff::fmt::strtime::format(format!("{day_format}{clock_format}"), &instant).unwrap();
            let written = parse(&text).unwrap_or_else(|| panic!("{text}"));
            let is_month_first = day_format.starts_with("%m") || day_format.starts_with("%-m");
            let found = if is_month_first { written.month_first } else { written.day_first };
            assert_eq!(found, clock_at(seconds * 1_000_000), "{text}");
        }
    }
}

#[test]
fn other_languages_and_programs_are_read() {
    let spellings = [
        "21 décembre 2026 à 15h30",
        "21. Dezember 2026, 15:30 Uhr",
        "lunes, 21 de diciembre de 2026 3:30 p. m.",
        "21 декабря 2026 г. 15:30",
        "December 21st, 2026 at 3:30pm",
        "Mon Dec 21 15:30:00 2026",
        "Mon Dec 21 2026 15:30:00 GMT+0100 (Central European Standard Time)",
        "2026-12-21T15:30+01:00[Europe/Paris]",
        "2026-12-21 15:30:00 +0000 UTC",
        "21DEC2026:15:30:00",
        "20261221T153000Z",
        "2026:12:21 15:30:00",
        "2026年12月21日(月) 午後3時30分",
    ];
    spellings.iter().for_each(|text| assert_eq!(clock(text), Some(date(2026, 12, 21).at(15, 30, 0, 0)), "{text}"));
    assert_eq!(clock("mar. 22 déc. 2026"), Some(date(2026, 12, 22).into()));
    assert_eq!(clock("2026-12-21 24:00"), Some(date(2026, 12, 22).into()));
    for text in ["2026-12", "Dec 2026", "12/2026", "2026M12"] {
        assert_eq!((clock(text), parse(text).unwrap().precision), (Some(date(2026, 12, 1).into()), Precision::Month));
    }
}

#[test]
fn what_only_resembles_a_time_is_none() {
    let texts = [
        "2026",
        "12.5",
        "1.2.10",
        "31/02/2026",
        "13/13/2026",
        "2026-12-21 25:00",
        "5-10",
        "192.168.1.1",
        "May",
        "3 Main St",
        "555-12-3456",
    ];
    texts.iter().for_each(|text| assert_eq!(parse(text), None, "{text}"));
}
