//! A column of times is compared as times, however it is spelled or stored.

use crate::support::*;
use crate::writers::{doubles, parquet};
use arrow_array::*;
use parquet::file::properties::WriterProperties;
use std::sync::Arc;

#[test]
fn dates_are_compared_as_dates_in_every_spelling() {
    let columns = [
        ["25/11/2025", "21/12/2026", "05/01/2027"],
        ["11/25/2025", "12/21/2026", "1/5/2027"],
        ["25.11.2025", "21.12.2026", "5.1.2027"],
        ["25-11-25", "21-12-26", "05-01-27"],
        ["25 Nov 2025", "21 Dec 2026", "5 Jan 2027"],
        ["November 25, 2025", "December 21, 2026", "January 5, 2027"],
        ["25-Nov-25", "21-Dec-26", "05-Jan-27"],
        ["25 novembre 2025", "21 décembre 2026", "5 janvier 2027"],
        ["11/25/2025 12:00:00 AM", "12/21/2026 03:30:00 PM", "01/05/2027 12:10:00 PM"],
        ["2025/11/25", "2026/12/21", "2027/1/5"],
        ["2025年11月25日", "２０２６年１２月２１日", "2027年1月5日"],
        ["Tue, 25 Nov 2025 08:00:00 +0100", "Mon, 21 Dec 2026 23:30:00 -0800", "Tue, 05 Jan 2027 00:00:00 GMT"],
        ["11/25/2025", "2026-12-21T02:58:41.000Z", "01/05/2027"],
        ["45986", "46377.75", "46392"],
        ["25/11/2025", "46377", "05/01/2027"],
        ["20251125", "20261221", "20270105"],
        ["1764057600", "1797867000", "1799107200"],
        ["1764057600000", "1797867000000", "1799107200000"],
    ];
    let filters = [("t>=2026-01-01", 110.0), ("t=2026-12-21", 10.0), ("t<=2026-12-21", 11.0), ("t>2026-12", 100.0)];
    for cells in columns {
        let folder = Folder::with_column(&cells);
        for (filter, total) in filters {
            assert_eq!(folder.filtered("a.csv", filter).total(), total, "{filter} over {cells:?}");
        }
    }
}

#[test]
fn a_filter_takes_the_columns_own_spelling_and_a_year_is_all_of_it() {
    let folder = Folder::with_column(&["25/11/2025", "21/12/2026 15:30", "05/01/2027"]);
    let filters =
        [("t>=05/01/2027", 100.0), ("t<1/12/2026", 1.0), ("t=2026", 10.0), ("t!=2026|2027", 1.0), ("t>2025", 110.0)];
    filters.iter().for_each(|(filter, total)| assert_eq!(folder.filtered("a.csv", filter).total(), *total, "{filter}"));
    folder.filtered("a.csv", "t>soon").fails(2, &["holds times", "25/11/2025"]);
    folder.filtered("a.csv", "t>2030").fails(1, &["no row passes", "from 2025-11-25 to 2027-01-05"]);
}

#[test]
fn dates_that_fit_both_orders_stop_until_the_format_is_given() {
    let folder = Folder::with_column(&["01/02/2026", "03/01/2026", "02/03/2026"]);
    folder.filtered("a.csv", "t>=2026-02-01").fails(1, &["\"t\"", "--date-format %d/%m/%Y"]);
    folder.run("symbols a.csv --projection plane --x t --y v").fails(1, &["--date-format"]);
    assert_eq!(folder.filtered("a.csv --date-format %d/%m/%Y", "t>=2026-02-01").total(), 101.0);
    assert_eq!(folder.filtered("a.csv --date-format %m/%d/%Y", "t>=2026-02-01").total(), 110.0);
    assert_eq!(folder.run("symbols a.csv --value v").total(), 111.0);
    folder.filtered("a.csv --date-format soon", "t=2026").fails(2, &["--date-format", "%d/%m/%Y"]);
    Folder::with_column(&["25/11/2025", "12/21/2026"]).filtered("a.csv", "t>2025").fails(1, &["others the month"]);
    let odd = Folder::with_column(&["2025~329", "2026~355"]);
    assert_eq!(odd.filtered("a.csv --date-format %Y~%j", "t=2026-12-21").total(), 10.0);
}

#[test]
fn one_late_date_decides_the_order_of_the_whole_column() {
    for (last, total) in [("13/02/2026", 30_001.0), ("02/13/2026", 1.0)] {
        let folder = Folder::with(format!("t,lon,lat,v\n{}{last},9,9,1\n", "01/02/2026,1,1,1\n".repeat(30_000)));
        assert_eq!(folder.filtered("a.csv", "t=2026-02").total(), total);
    }
}

#[test]
fn days_begin_in_the_columns_own_zone_or_the_one_given() {
    let folder = Folder::with_column(&["2026-12-31T22:00:00-05:00", "2027-01-01T00:30:00+09:00", "2027-01-01 06:00"]);
    assert_eq!(folder.filtered("a.csv", "t>=2027-01-01").total(), 110.0);
    assert_eq!(folder.filtered("a.csv --time-zone UTC", "t>=2027-01-01").total(), 101.0);
    assert_eq!(folder.filtered("a.csv --time-zone America/Los_Angeles", "t>=2027-01-01").total(), 100.0);
    assert_eq!(folder.filtered("a.csv", "t<2027-01-01T03:00:00Z").total(), 10.0);
    folder.filtered("a.csv --time-zone Mars/Olympus", "t=2027").fails(2, &["--time-zone", "Europe/Paris"]);
}

#[test]
fn arrows_times_mean_the_same_in_every_unit_and_zone() {
    // 03:00 UTC on 1 January 2027, which is still 2026 in New York, then six hours and a day later.
    let seconds = [1_798_772_400i64, 1_798_794_000, 1_798_858_800];
    let ticks = |per_second: i64| seconds.map(|second| second * per_second).to_vec();
    for (zone, total) in
        [(None, 111.0), (Some("UTC"), 111.0), (Some("America/New_York"), 110.0), (Some("-10:00"), 100.0)]
    {
        let columns: [ArrayRef; 4] = [
            Arc::new(TimestampSecondArray::from(ticks(1)).with_timezone_opt(zone)),
            Arc::new(TimestampMillisecondArray::from(ticks(1_000)).with_timezone_opt(zone)),
            Arc::new(TimestampMicrosecondArray::from(ticks(1_000_000)).with_timezone_opt(zone)),
            Arc::new(TimestampNanosecondArray::from(ticks(1_000_000_000)).with_timezone_opt(zone)),
        ];
        for times in columns {
            let numbers = [("lon", [1.0, 9.0, 17.0]), ("lat", [48.0; 3]), ("v", [1.0, 10.0, 100.0])];
            let columns = numbers.map(|(name, own)| (name, doubles(own))).into_iter().chain([("t", times)]);
            let folder =
                Folder::with(parquet(&RecordBatch::try_from_iter(columns).unwrap(), WriterProperties::builder()));
            assert_eq!(folder.filtered("a.csv", "t>=2027-01-01").total(), total, "{zone:?}");
            assert_eq!(folder.filtered("a.csv --time-zone UTC", "t=2027-01-01").total(), 11.0, "{zone:?}");
        }
    }
}

#[test]
fn times_have_one_spelling_as_facets_and_their_order_on_an_axis() {
    let folder = Folder::with_column(&["21/12/2026", "2026-12-21", "25/11/2025"]);
    assert_eq!(
        folder.run("symbols a.csv --value v --facet t").texts("facet"),
        ["2025-11-25", "2026-12-21", "2026-12-21"]
    );
    let chart = folder.run("symbols a.csv --value v --projection plane --x t --y lon").symbols();
    assert_near(chart[0].number("x"), 2025.0 + 328.0 / 365.0, 1e-9);
    assert_near(chart[1].number("x"), 2026.0 + 354.0 / 365.0, 1e-9);
}

#[test]
fn a_cell_that_is_no_time_is_told_and_a_blank_one_is_not() {
    let folder = Folder::with_column(&["25/11/2025", "31/02/2026", "", "21/12/2026", "22/12/2026", "23/12/2026"]);
    let ran = folder.filtered("a.csv", "t>=2026").says(&["1 row whose \"t\" --filter cannot compare (line 3)"]);
    assert_eq!(ran.total(), 111_000.0);
}
