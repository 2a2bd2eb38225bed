//! Every format gives the same symbols, and a damaged file never passes for a whole one.

use crate::support::*;
use crate::writers::{self, Value, features, full_csv, objects, sealed_formats};

pub const OPTIONS: &str = "--value value --label name";

pub fn expected() -> String {
    let stdout = Folder::with(writers::csv()).run(&format!("symbols a.csv {OPTIONS}")).ok().stdout;
    assert!(
        writers::PLACES.iter().all(|(name, x, y, value)| stdout.contains(&format!(",{value},1,{x},{y},{name}\n"))),
        "{stdout}"
    );
    stdout
}

#[test]
fn one_table_gives_the_same_symbols_in_every_format_whatever_its_name() {
    let (folder, expected) = (Folder::new(), expected());
    let open_ended = [
        ("a.geojsonl", features("\n")),
        ("a.geojsons", format!("\u{1e}{}", features("\n\u{1e}"))),
        ("wrapped.json", format!(r#"{{"data":[{}]}}"#, objects(","))),
    ];
    for (name, bytes) in
        sealed_formats(&folder.path("")).into_iter().chain(open_ended.map(|(name, text)| (name, text.into_bytes())))
    {
        folder.write(name, &bytes);
        assert_eq!(folder.run(&format!("symbols {name} {OPTIONS}")).ok().stdout, expected, "{name}");
        if name != "table.shp" {
            assert_eq!(
                folder.shell(&format!("cat {name} | roundel symbols - {OPTIONS}")).ok().stdout,
                expected,
                "{name} on stdin"
            );
        }
    }
    folder.run("symbols a.xlsx --sheet Plaice").fails(1, &["Did you mean \"Places\"?"]);
    folder.run("symbols a.gpkg --layer roads").fails(1, &["\"places\""]);
}

#[test]
fn ten_filters_keep_the_same_rows_in_every_format() {
    // With the indices of the places that pass.
    let filters: [(&str, &[usize]); 10] = [
        ("value>=1234.5", &[0, 1]),
        ("value=7|350.25", &[2, 3]),
        ("id=617700169958293504", &[1]),
        ("name=Malmö|São Paulo", &[1, 2]),
        ("name<N", &[0, 2]),
        ("ok=true", &[0, 2]),
        ("ok!=TRUE", &[1, 3]),
        ("day>2026-11", &[1, 2, 3]),
        ("seen=2026-12-21", &[1, 2]),
        ("seen>=2026-12-21 16:00", &[2, 3]),
    ];
    let german = full_csv(';', |value| match value {
        Value::Number(number) => number.to_string().replace('.', ","),
        Value::Truth(truth) => if truth { "WAHR" } else { "FALSCH" }.to_owned(),
        Value::Day(day) => day.strftime("%d.%m.%Y").to_string(),
        Value::Time(time) => time.strftime("%d.%m.%Y %H:%M:%S").to_string(),
        other => other.to_string(),
    });
    let american = full_csv('\t', |value| match value {
        Value::Day(day) => day.strftime("%b %-d, %Y").to_string(),
        Value::Time(time) => time.strftime("%-m/%-d/%Y %I:%M:%S %p").to_string(),
        other => other.to_string(),
    });
    let folder = Folder::new();
    let texts = [("german.csv", german), ("american.tsv", american), ("a.geojsonl", features("\n"))];
    let mut formats = sealed_formats(&folder.path(""));
    formats.extend(texts.map(|(name, text)| (name, text.into_bytes())));
    formats.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    for (filter, passing) in filters {
        let options = format!("{OPTIONS} --filter '{filter}' --color ok --shape-by day --facet id");
        let symbols = |name: &str| folder.run(&format!("symbols {name} {options}")).symbols();
        let expected = symbols("a.csv.gz");
        let labels: Vec<&str> = expected.iter().map(|symbol| &*symbol.0["label"]).collect();
        assert_eq!(labels, passing.iter().map(|place| writers::PLACES[*place].0).collect::<Vec<_>>(), "{filter}");
        formats.iter().for_each(|(name, _)| assert_eq!(symbols(name), expected, "{name} under {filter}"));
    }
}

#[test]
fn a_file_cut_short_is_an_error_or_still_whole() {
    let (folder, expected) = (Folder::new(), expected());
    let formats = sealed_formats(&folder.path(""));
    for (name, bytes) in formats.into_iter().chain([("table.dbf", folder.read("table.dbf"))]) {
        for cut in (1..12).map(|twelfth| bytes.len() * twelfth / 12).chain([bytes.len() - 8, bytes.len() - 1]) {
            folder.write(name, &bytes[..cut]);
            let ran = folder.run(&format!("symbols {} {OPTIONS}", name.replace("dbf", "shp")));
            assert!(
                ran.code == Some(1) && !ran.stderr.contains("a fault in") || ran.stdout == expected,
                "{name} cut at {cut}: {}",
                ran.stderr
            );
        }
        folder.write(name, &bytes);
    }
}

#[test]
fn a_garbled_file_never_crashes_or_hangs() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(50));
    let rounds = std::env::var("ROUNDEL_TEST_ROUNDS").map_or(12, |text| text.parse().unwrap());
    for (name, bytes) in sealed_formats(&folder.path("")).into_iter().chain([("table.dbf", folder.read("table.dbf"))]) {
        for round in 0..rounds {
            let mut garbled = bytes.clone();
            (0..3).for_each(|_| garbled[rng.usize(..bytes.len())] = [0, 0x7f, 0xff, rng.u8(..)][round % 4]);
            folder.write(name, &garbled);
            let ran = folder.shell(&format!("timeout 60 roundel symbols {} {OPTIONS}", name.replace("dbf", "shp")));
            assert!(
                matches!(ran.code, Some(0 | 1)) && !ran.stderr.contains("a fault in"),
                "{name}, round {round}: {:?} {}",
                ran.code,
                ran.stderr
            );
        }
        folder.write(name, &bytes);
    }
}

#[test]
fn an_area_a_line_and_a_multipoint_each_get_one_symbol() {
    let ring = "MULTIPOLYGON(((40 40,41 40,41 41,40 40)),((0 0,10 0,10 10,8 10,8 2,2 2,2 10,0 10,0 0)))";
    let folder = Folder::with(format!(
        "wkt;v\n{ring};3\nLINESTRING(20 0,20 8);2\nMULTIPOINT(30 0,31 0,39 0);1\nPOINT EMPTY;9\n"
    ));
    let symbols = folder.run("symbols a.csv --value v").says(&["1 row without a position"]).symbols();
    let ([x, line_x, points_x], [y, line_y, _]) =
        (column(&symbols, "x").try_into().unwrap(), column(&symbols, "y").try_into().unwrap());
    assert!((0.0..10.0).contains(&x) && y > 0.0 && (y < 2.0 || !(2.0..8.0).contains(&x)));
    assert_eq!([line_x, line_y, points_x], [20.0, 4.0, 31.0]);
}

#[test]
fn a_files_own_coordinate_system_is_used() {
    let folder = Folder::new();
    let point = r#"{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[700000,6600000]}}"#;
    folder.write(
        "a.json",
        format!(r#"{{"crs":{{"properties":{{"name":"urn:ogc:def:crs:EPSG::2154"}}}},"features":[{point}]}}"#),
    );
    let symbols = folder.run("symbols a.json").symbols();
    // Lambert-93's false origin, by its definition.
    assert_near(symbols[0].number("x"), 3.0, 1e-7);
    assert_near(symbols[0].number("y"), 46.5, 1e-7);
}

#[test]
fn inspect_tells_how_a_table_is_read() {
    let stdout = Folder::with("name;lat;lon;v\na;1,5;2;3\nb;;;4\n").run("inspect a.csv --value v").ok().stdout;
    let facts = [
        "CSV",
        "UTF-8",
        "';'",
        "lat   number",
        "x is \"lon\", y is \"lat\"",
        "2,1.5,2,1.5",
        "3 (v)",
        "1 row without a position (line 3)",
    ];
    facts.iter().for_each(|fact| assert!(stdout.contains(fact), "{fact} in {stdout}"));
}
