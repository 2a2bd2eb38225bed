//! Quarters, weeks, years that span two and whole numbers as times, in long tables and in wide ones.

use crate::support::*;

/// The start of each frame that has a symbol.
fn starts(ran: Ran) -> Vec<String> {
    ran.texts("time")
}

fn long(heading: &str, cells: &[&str]) -> Folder {
    let rows: String =
        (0..).zip(cells).map(|(row, cell): (u32, _)| format!("France,\"{cell}\",{}\n", 1 << row)).collect();
    Folder::with(format!("country,{heading},v\n{rows}"))
}

fn wide(cells: &[&str]) -> Folder {
    let values: String = (0..cells.len()).map(|column| format!(",{}", 1 << column)).collect();
    Folder::with(format!("country,\"{}\"\nFrance{values}\n", cells.join("\",\"")))
}

const QUARTERS: [&str; 3] = ["2023-07-01", "2023-10-01", "2024-01-01"];
const WEEKS: [&str; 3] = ["2020-12-21", "2020-12-28", "2021-01-04"];
const YEARS: [&str; 3] = ["2009-01-01", "2010-01-01", "2011-01-01"];
const MONTHS: [&str; 3] = ["2025-12-01", "2026-01-01", "2026-02-01"];

#[test]
fn every_spelling_of_a_period_starts_where_the_calendar_says() {
    let cases = [
        (["2023-Q3", "2023-Q4", "2024-Q1"], QUARTERS),
        (["Q3 2023", "Q4 2023", "Q1 2024"], QUARTERS),
        (["2023Q3", "2023q4", "2024 Q1"], QUARTERS),
        (["3Q23", "Q4 '23", "1st quarter 2024"], QUARTERS),
        (["T3 2023", "2023-T4", "1. Quartal 2024"], QUARTERS),
        (["2023-S1", "H2 2023", "2024H1"], ["2023-01-01", "2023-07-01", "2024-01-01"]),
        (["2020-W52", "2020-W53", "2021-W01"], WEEKS),
        (["2020W52", "2020W53", "2021W01"], WEEKS),
        (["Week 52, 2020", "KW 53/2020", "W1 2021"], WEEKS),
        (["2020-52", "2020-53", "2021-01"], WEEKS),
        (["2009-10", "2010-11", "2011-12"], YEARS),
        (["2009/10", "2010/11", "2011/12"], YEARS),
        (["2009/2010", "2010-2011", "FY2011–12"], YEARS),
        (["1998-99", "1999-00", "2000-01"], ["1998-01-01", "1999-01-01", "2000-01-01"]),
        (["2025M12", "2026M01", "2026M2"], MONTHS),
        (["Dec-25", "Jan-26", "Feb 26"], MONTHS),
        (["2025-12", "2026-01", "2026-02"], MONTHS),
    ];
    for (cells, expected) in cases {
        assert_eq!(starts(long("t", &cells).run("symbols a.csv --value v --time t")), expected, "{cells:?}");
        let symbols = wide(&cells).run("symbols a.csv --unpivot --time time").symbols();
        assert_eq!(Vec::from_iter(symbols.iter().map(|symbol| &symbol.0["time"])), expected, "{cells:?}");
        assert_eq!(column(&symbols, "value"), [1.0, 2.0, 4.0], "{cells:?}");
    }
}

#[test]
fn a_heading_or_a_format_settles_what_the_cells_leave_open() {
    let run = |heading: &str, cells: &[&str], options: &str| {
        long(heading, cells).run(&format!("symbols a.csv --value v --time {heading} {options}"))
    };
    let open = ["2021-01", "2021-02"];
    assert_eq!(starts(run("t", &open, "")), ["2021-01-01", "2021-02-01"]);
    for (heading, options) in
        [("year_week", ""), ("YearWeek", ""), ("t", "--date-format %G-%V"), ("t", "--date-format %Y-%V")]
    {
        assert_eq!(starts(run(heading, &open, options)), ["2021-01-04", "2021-01-11"], "{heading} {options}");
    }
    assert_eq!(starts(run("t", &open, "--date-format %Y-%U")), ["2021-01-03", "2021-01-10"]);
    assert_eq!(starts(run("week", &["2020-W52", "2020-W53", "2021-W01"], "--date-format %G-W%V")), WEEKS);
    assert_eq!(starts(run("t", &["2023.3", "2023.4", "2024.1"], "--date-format %Y.%q")), QUARTERS);
    assert_eq!(starts(run("t", &["09/10", "10/11", "11/12"], "--date-format year-span")), YEARS);

    assert_eq!(starts(run("t", &["2010-11"], "").says(&["\"t\" are read as months"])), ["2010-11-01"]);
    assert_eq!(starts(run("school_year", &["2010-11"], "").says(&["years that span two"])), ["2010-01-01"]);
    assert_eq!(starts(run("month", &["2009-10", "2010-11"], "")), ["2009-10-01", "2010-11-01"]);
    assert_eq!(starts(run("t", &["2009-10", "2010-11"], "--date-format %Y-%m")), ["2009-10-01", "2010-11-01"]);
    assert_eq!(run("month", &["2020-12", "2020-13", "2021-01"], "").says(&["skipped 1 row"]).total(), 5.0);
    run("t", &["2020-12", "2020-13", "2021-01"], "").fails(1, &["months, weeks or years", "--date-format"]);
    run("t", &["Jan-30", "Jan-31", "Feb-01"], "").fails(1, &["days without a year"]);
}

#[test]
fn weeks_are_known_by_a_cell_far_beyond_the_sample() {
    let early = "France,2021-01,1\nFrance,2021-02,1\n".repeat(3000);
    let folder = Folder::with(format!("country,t,v\n{early}Peru,2021-30,7\n"));
    let ran = folder.run("symbols a.csv --value v --time t").says(&["read as ISO weeks"]);
    assert_eq!(starts(ran), ["2021-01-04", "2021-01-11", "2021-07-26"]);
}

#[test]
fn periods_are_filtered_grouped_and_captioned_as_periods() {
    let quarters = long("t", &["2023-Q3", "2023-Q4", "2024-Q1"]);
    for (filter, total) in [("t=2023-Q4", 2.0), ("t=2023", 3.0), ("t>Q3 2023", 6.0), ("t!=2023-Q3", 6.0)] {
        assert_eq!(quarters.filtered("a.csv", filter).total(), total, "{filter}");
    }
    assert_eq!(quarters.run("symbols a.csv --facet t").texts("facet"), ["2023-Q3", "2023-Q4", "2024-Q1"]);
    assert_eq!(column(&quarters.run("symbols a.csv --value v --time t --step year").symbols(), "value"), [3.0, 4.0]);
    assert!(quarters.svg("a.csv --time t --window 2023-Q4").0.contains(">Q4 2023<"));
    assert!(long("t", &["2009-10", "2010-11"]).svg("a.csv --time t --window 2010-11").0.contains(">2010–11<"));

    let days = long("t", &["2023-07-01", "2023-09-30", "2023-10-01"]);
    assert_eq!(column(&days.run("symbols a.csv --value v --time t --step quarter").symbols(), "value"), [3.0, 4.0]);
    assert_eq!(days.run("symbols a.csv --facet t --step quarter").texts("facet"), ["2023-Q3", "2023-Q4"]);
}

#[test]
fn whole_numbers_have_a_frame_each() {
    let ages = long("age", &["4", "5", "100", "-1", "5"]);
    let symbols = ages.run("symbols a.csv --value v --time age").symbols();
    assert_eq!(Vec::from_iter(symbols.iter().map(|symbol| &symbol.0["time"])), ["-1", "4", "5", "100"]);
    assert_eq!(column(&symbols, "value"), [8.0, 1.0, 18.0, 4.0]);
    assert_eq!(ages.run("symbols a.csv --value v --time age --window 5..50").total(), 18.0);
    assert!(ages.svg("a.csv --time age --window 4").0.contains(">age 4<"));
    ages.run("symbols a.csv --time age --window 50").fails(1, &["no step lies in it"]);
    ages.run("symbols a.csv --time age --step year").fails(1, &["whole numbers"]);
    long("t", &["4.5", "5.5"]).run("symbols a.csv --time t").fails(1, &["needs times or years"]);
}

#[test]
fn a_placeholder_is_reported_and_sets_no_step() {
    for far in ["9999-12-31", "0001-01-01", "1900-01-01", "1970-01-01", "2999-12-31 23:59:59"] {
        let folder = Folder::with_column(&["2019-06-01", "2024-01-02", far]);
        let ran = folder.run("symbols a.csv --value v --time t --window 2024");
        assert_eq!(ran.says(&[&far[..10], "placeholder", "line 4"]).total(), 10.0, "{far}");
    }
    for real in [["1900", "2019", "2020"], ["1900-01-01", "1905-03-02", "2020-07-08"]] {
        assert_eq!(Folder::with_column(&real).run("symbols a.csv --value v --time t").total(), 111.0);
    }
}

#[test]
fn unpivot_names_the_columns_of_the_same_form_that_it_leaves() {
    let ran = wide(&["2023-Q4", "2023-Q5", "2024-Q1 (p)"]).run("symbols a.csv --unpivot --time time");
    assert_eq!(ran.says(&["leaves out", "2023-Q5", "2024-Q1 (p)"]).total(), 1.0);
    let fiscal = wide(&["2009-10", "2010-11", "2011-12", "2012-13", "2013-14"]);
    assert_eq!(fiscal.run("symbols a.csv --unpivot --time time").says(&["5 frames, one for every year"]).total(), 31.0);
}
