//! `--time`, `--brush` and `--unpivot`, against stills made with filters and against plain counting.

use crate::support::*;
use roundel::{Dataset, Input, Map, Settings};
use std::collections::BTreeMap;

/// Clustered events in 2020, with none in June.
fn events(count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(15);
    let row = |index: usize| {
        let (month, spread) = ([1, 2, 3, 4, 5, 7, 8][rng.usize(..7)], [0.3, 2.0, 9.0][index % 3]);
        let [lon, lat] = [10.0, 48.0].map(|middle| middle + spread * (rng.f64() - rng.f64()));
        let (day, hour, value) = (rng.u8(1..=28), rng.u8(..24), rng.i32(-5..40) * month);
        let (kind, depth) = (["a", "b", "c"][rng.usize(..3)], f64::from(rng.u16(..1000)) / 10.0);
        format!("2020-{month:02}-{day:02} {hour:02}:30,{lon:.5},{lat:.5},{value},{kind},{depth}\n")
    };
    format!("t,lon,lat,v,kind,depth\n{}", (0..count).map(row).collect::<String>())
}

/// With the columns that both sides have.
fn places(symbols: &[Symbol]) -> Vec<[f64; 5]> {
    let place = |symbol: &Symbol| ["px", "py", "radius", "value", "count"].map(|name| symbol.number(name));
    let mut places: Vec<_> = symbols.iter().map(place).collect();
    places.sort_by(|a, b| a.partial_cmp(b).unwrap());
    places
}

fn by_time(symbols: Vec<Symbol>) -> BTreeMap<String, Vec<Symbol>> {
    let mut frames: BTreeMap<String, Vec<Symbol>> = BTreeMap::new();
    symbols.into_iter().for_each(|symbol| frames.entry(symbol.0["time"].clone()).or_default().push(symbol));
    frames
}

fn totals(ran: Ran) -> Vec<(String, f64)> {
    by_time(ran.symbols()).into_iter().map(|(time, own)| (time, column(&own, "value").iter().sum())).collect()
}

fn named(totals: &[(&str, f64)]) -> Vec<(String, f64)> {
    totals.iter().map(|(time, total)| ((*time).to_owned(), *total)).collect()
}

const SCALES: &str = "--value v --bbox 0,38,20,58 --size 500x500 --bare --max-radius 25 --min-radius 0.5";

#[test]
fn a_frame_has_the_symbols_of_the_still_with_that_steps_filter() {
    for (rows, options) in [
        (900, "--max-value 4000"),
        (900, "--max-value 300 --overlap blend"),
        (900, "--max-value 900 --aggregate max"),
        (900, "--max-value 4000 --merge-within kind"),
        (900, "--max-value 9000 --cumulative"),
        (40_000, "--max-value 200000 --gap 1"),
    ] {
        let (folder, common) = (Folder::with(events(rows)), format!("symbols a.csv {SCALES} {options}"));
        let mut frames = by_time(folder.run(&format!("{common} --time t --step month")).symbols());
        let is_cumulative = options.contains("--cumulative");
        assert_eq!(frames.len(), if is_cumulative { 8 } else { 7 });
        for month in ["2020-01", "2020-05", "2020-08"] {
            let (still, test) = (common.replace("--cumulative", ""), if is_cumulative { "<=" } else { "=" });
            let still = folder.run(&format!("{still} --filter 't{test}{month}'")).symbols();
            assert!(still.len() > 10, "{options}");
            assert_eq!(places(&frames.remove(&format!("{month}-01")).unwrap()), places(&still), "{options} {month}");
        }
    }
}

#[test]
fn windows_and_brushes_keep_the_rows_that_filters_keep() {
    let (folder, common) = (Folder::with(events(5000)), format!("symbols a.csv {SCALES} --max-value 20000"));
    for (selection, filters) in [
        ("--brush depth=12.5..40", "--filter depth>=12.5 --filter depth<=40"),
        ("--brush depth=..40 --brush v=0..", "--filter depth<=40 --filter v>=0"),
        ("--brush t=2020-02-10..2020-03", "--filter t>=2020-02-10 --filter t<=2020-03"),
        ("--time t --step day --window 2020-02-10..2020-03", "--filter t>=2020-02-10 --filter t<=2020-03"),
        ("--time t --step month --window 2020-04 --brush depth=50..", "--filter t=2020-04 --filter depth>=50"),
    ] {
        let [selected, filtered] = [selection, filters].map(|own| folder.run(&format!("{common} {own}")).symbols());
        assert!(selected.len() > 10);
        assert_eq!(places(&selected), places(&filtered), "{selection}");
    }
}

#[test]
fn frames_share_their_view_and_scales_and_show_their_dates() {
    let folder = Folder::with(
        "year,lon,lat,v,kind,heat\n2000,0,40,100,a,1\n2000,20,50,25,b,5\n2001,20,50,25,b,5\n2003,20,50,25,b,5\n2003,9,60,400,c,9\n",
    );
    for color in ["kind", "heat"] {
        let ran = folder.run(&format!("render a.csv --value v --color {color} --time year -o 'out/%02d.svg'"));
        ran.ok().says(&["4 frames, one for every year: 2000 – 2003"]);
        let frame = |number| crate::svg::Svg(String::from_utf8(folder.read(&format!("out/0{number}.svg"))).unwrap());
        let frames = [1, 2, 3, 4].map(frame);
        assert_eq!(frames.each_ref().map(|svg| svg.texts("date").concat()), ["2000", "2001", "2002", "2003"]);
        assert_eq!(frames.each_ref().map(|svg| svg.tags("symbols", "circle").len()), [2, 1, 0, 2]);
        let smallest = |svg: &crate::svg::Svg| {
            let circles = svg.tags("symbols", "circle");
            ["cx", "cy", "r", "fill"].map(|name| circles.last().unwrap().attribute(name).to_owned())
        };
        assert!([1, 3].iter().all(|index| smallest(&frames[*index]) == smallest(&frames[0])));
        assert!(frames.iter().all(|svg| svg.legend() == frames[0].legend() && !svg.legend().is_empty()));
        assert!(!folder.path("out/05.svg").exists());
    }
    let radii = column(&folder.run("symbols a.csv --value v --time year --max-radius 40").symbols(), "radius");
    assert_eq!(radii.iter().map(|radius| radius / radii[1]).collect::<Vec<_>>(), [2.0, 1.0, 1.0, 4.0, 1.0]);
    assert!((36.0..=40.0).contains(&radii[3]));
}

#[test]
fn the_step_follows_the_times_or_the_calendar() {
    for (cells, step, expected) in [
        (&["1952", "1957", "1967"][..], "", &[("1952-01-01", 1.0), ("1957-01-01", 10.0), ("1967-01-01", 100.0)][..]),
        (
            &["2024-01-31", "2024-02-29", "2024-03-31"],
            "",
            &[("2024-01-01", 1.0), ("2024-02-01", 10.0), ("2024-03-01", 100.0)],
        ),
        (
            &["2026-12-20 23:59", "2026-12-21 00:00", "2026-12-27 23:59"],
            "--step week",
            &[("2026-12-14", 1.0), ("2026-12-21", 110.0)],
        ),
        (
            &["1969-12-31 23:59", "1970-01-01 00:59", "1970-01-01 00:00"],
            "--step hour",
            &[("1969-12-31T23:00:00", 1.0), ("1970-01-01T00:00:00", 110.0)],
        ),
        (&["13/01/2001", "31/12/2001", "01/01/2002"], "--step year", &[("2001-01-01", 11.0), ("2002-01-01", 100.0)]),
        (
            &["2001", "", "2003"],
            "--cumulative --step year",
            &[("2001-01-01", 1.0), ("2002-01-01", 1.0), ("2003-01-01", 101.0)],
        ),
    ] {
        let ran = Folder::with_column(cells).run(&format!("symbols a.csv --value v --time t {step}"));
        assert_eq!(cells.contains(&""), ran.stderr.contains("skipped 1 "), "{}", ran.stderr);
        assert_eq!(totals(ran), named(expected));
    }
    Folder::with(events(500)).run("symbols a.csv --time t").ok().says(&["one for every week"]);
}

#[test]
fn a_step_groups_panels_and_colours() {
    let folder = Folder::with_column(&["2001-03-04", "2001-12-31", "2002-01-01"]);
    for option in ["facet", "color"] {
        let mut names = folder.run(&format!("symbols a.csv --{option} t --step year --overlap blend")).texts(option);
        names.sort();
        assert_eq!(names, ["2001", "2001", "2002"]);
    }
}

#[test]
fn what_cannot_be_played_is_refused_with_a_fix() {
    let folder = Folder::with("t,lon,lat,name\n1965-01-02 10:00,1,48,a\n2016-12-30 11:30,2,49,b\n");
    for (options, code, words) in [
        ("--time t --step hour -o a.gif", 1, &["limit is 5,000", "--step week makes 2,714"][..]),
        ("--time t --step year -o a.png", 2, &["52 frames", "frames/%04d.png", "--window"]),
        ("--time name -o a.gif", 1, &["\"name\"", "--date-format"]),
        ("--time t --step year --window 2020 -o a.png", 1, &["--window \"2020\"", "1965"]),
        ("--time t --window 2000..1990 -o a.png", 2, &["exchange the two"]),
        ("--brush lon=west..2 -o a.png", 2, &["--brush \"lon=west..2\"", "plain number"]),
        ("--brush name=a..b -o a.png", 1, &["--filter"]),
        ("--cumulative -o a.png", 2, &["--time"]),
        ("--unpivot -o a.png", 1, &["no column whose name is a date"]),
        ("-o a.gif", 2, &["--time"]),
    ] {
        folder.run(&format!("render a.csv {options}")).fails(code, words);
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_wide_table_unpivots_to_its_long_form() {
    for (headings, times) in [
        ("1/22/20,1/23/20,1/24/20", ["2020-01-22", "2020-01-23", "2020-01-24"]),
        ("1990,2000,2010", ["1990-01-01", "2000-01-01", "2010-01-01"]),
        ("1990 [YR1990],1991 [YR1991],1992 [YR1992]", ["1990-01-01", "1991-01-01", "1992-01-01"]),
        ("2024-01,2024-02,2024-03", ["2024-01-01", "2024-02-01", "2024-03-01"]),
    ] {
        let folder = Folder::with(format!("name,lon,lat,{headings}\na,1,48,1,20,300\nb,30,50,4000,,600000\n"));
        let expected = named(&[(times[0], 4001.0), (times[1], 20.0), (times[2], 600_300.0)]);
        assert_eq!(totals(folder.run("symbols a.csv --unpivot --time time")), expected);
        let last = folder.run(&format!("symbols a.csv --unpivot --label name --filter time={}", &times[2]));
        assert_eq!(last.texts("label"), ["b", "a"]);
        assert_eq!(folder.run("symbols a.csv --unpivot").says(&["all times are drawn together"]).total(), 604_321.0);
    }
    let folder = Folder::with("lon,lat,2001,2002,2003\n1,48,1,2,3\n,,1,2,3\n9,50,4,five,6\n");
    folder.run("symbols a.csv --unpivot --time time").ok().says(&["position (line 3)", "(line 4 under \"2002\")"]);
}

#[test]
fn an_axis_of_times_has_the_calendars_ticks() {
    for (cells, ticks) in [
        (["1961-03-04", "1990-01-01", "2016-12-30"], &["1970", "2000"][..]),
        (["2023-10-20", "2024-01-01", "2024-04-10"], &["Nov 2023", "Dec", "Jan 2024", "Mar"]),
        (["2024-02-27 20:00", "2024-03-01 00:00", "2024-03-04 03:00"], &["29 Feb, 00:00", "12:00", "1 Mar, 00:00"]),
        (["08:10", "12:00", "14:40"], &["09:00", "12:00"]),
    ] {
        let folder = Folder::with_column(&cells);
        for (axes, group, place) in [("--x t --y lon", "x-axis", "cx"), ("--y t --x lon", "y-axis", "cy")] {
            let svg = folder.svg(&format!("a.csv {axes} --size 1000x800 --projection plane"));
            let labels = svg.texts(group);
            assert!(ticks.iter().all(|tick| labels.iter().any(|label| label == tick)), "{labels:?}");
            // The middle row lies on a line of the grid.
            let mut circles: Vec<f64> = svg.tags("symbols", "circle").iter().map(|tag| tag.number(place)).collect();
            circles.sort_by(f64::total_cmp);
            let is_at_it = |tag: &crate::svg::Tag| (tag.number(&place[1..]) - circles[1]).abs() < 25.0;
            assert!(svg.tags(group, "text").iter().any(is_at_it), "{cells:?} {axes}");
        }
    }
}

#[test]
fn the_library_gives_each_frame_as_a_map() {
    let folder = Folder::with(events(600));
    let (input, mut settings) = (Input::files([folder.path("a.csv")]), Settings::default());
    [("time", "t"), ("step", "month")].iter().for_each(|(name, text)| settings.set(name, text).unwrap());
    let table = String::from_utf8(folder.read("a.csv")).unwrap();
    for map in [Map::new(&input, &settings), Dataset::load(&input, &settings).unwrap().map(&settings)] {
        let map = map.unwrap();
        assert!(map.frame_count() == 8 && map.frame(8).is_none());
        for (month, frame) in (1..).zip((0..8).map(|index| map.frame(index).unwrap())) {
            let rows = table.lines().filter(|line| line.starts_with(&format!("2020-0{month}"))).count() as u64;
            assert_eq!(frame.symbols().iter().map(|symbol| symbol.count).sum::<u64>(), rows);
            assert_eq!(frame.time(), Some(format!("2020-0{month}-01")));
            assert_eq!((frame.camera(), frame.max_value()), (map.camera(), map.max_value()));
            assert!(frame.symbols().iter().all(|symbol| symbol.value <= map.max_value()));
        }
    }
}
