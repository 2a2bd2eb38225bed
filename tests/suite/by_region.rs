//! Rows that are gathered into polygons. The Python tests compare that with shapely.

use crate::support::*;
use serde_json::json;
use std::collections::BTreeMap;

/// West and East share an edge, and East has a hole.
fn with_districts(rows: &str) -> Folder {
    let ring =
        |west: f64, side: f64| json!([[west, 0.0], [west + side, 0.0], [west + side, side], [west, side], [west, 0.0]]);
    let feature = |id: &str, name: &str, rings| {
        let properties = json!({"land": "L", "id": id, "name": name});
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}})
    };
    let hole = json!([[14, 4], [16, 4], [16, 6], [14, 6], [14, 4]]);
    let features =
        [feature("w", "West", json!([ring(0.0, 10.0)])), feature("e", "East", json!([ring(10.0, 10.0), hole]))];
    let folder = Folder::with(rows);
    folder.write("d.geojson", json!({"type": "FeatureCollection", "features": features}).to_string());
    folder
}

const ROWS: &str = "lon,lat,v,people,kind,year\n1,1,1,10,a,2001\n10,5,2,30,b,2002\n12,1,4,10,a,2001\n19,9,8,10,b,2001\n\
    11,2,-1,20,b,2002\n15,5,16,1,a,2001\n40,40,32,1,a,2002\n";

fn by_region(ran: Ran, column: &str) -> Vec<String> {
    let mut found = Vec::from_iter(ran.symbols().iter().map(|it| format!("{} {}", it.0["region"], it.0[column])));
    found.sort();
    found
}

#[test]
fn each_polygon_gets_one_symbol_and_the_other_rows_are_counted() {
    let folder = with_districts(ROWS);
    for more in ["", "--overlap blend", "--overlap merge", "--brush people=0..99", "--bbox 0,0,20,10"] {
        let run =
            |options: &str| folder.run(&format!("symbols a.csv --value v --by-region d.geojson {more} {options}"));
        assert_eq!(by_region(run("").says(&["skipped 2 rows in no polygon", "lines 7, 8"]), "value"), ["e 11", "w 3"]);
        assert_eq!(by_region(run(""), "label"), ["e East", "w West"]);
        assert_eq!(by_region(run("--per people --times 1000"), "value"), ["e 275", "w 75"]);
        assert_eq!(by_region(run("--aggregate min"), "value"), ["e -1", "w 1"]);
        assert_eq!(by_region(run("--aggregate mean"), "count"), ["e 3", "w 2"]);
        assert_eq!(by_region(run("--color kind"), "color"), ["e b", "w b"]);
        assert_eq!(by_region(run("--time year"), "value"), ["e -1", "e 12", "w 1", "w 2"]);
        assert_eq!(by_region(run("--merge-within kind"), "value"), ["e 4", "e 7", "w 1", "w 2"]);
        assert_eq!(by_region(run("--region-key land"), "label"), ["L L"]);
    }
}

#[test]
fn the_map_has_the_regions_names_and_pies() {
    let svg = with_districts(ROWS).svg("a.csv --value v --by-region d.geojson --labels 5 --color kind --pies");
    assert_eq!(svg.texts("labels"), ["East", "West"]);
    assert!(svg.tags("symbols", "path").len() >= 4 && svg.legend().contains("sum of v"), "{}", svg.legend());
}

#[test]
fn the_built_in_sets_know_their_towns_and_their_coasts() {
    // Munich, Denver, San Juan, Cayenne, Fiji's Taveuni from 0 to 360, a beach in Miami, and the open Atlantic.
    let rows = "lon,lat,v\n11.58,48.14,1\n-104.99,39.74,2\n-66.1,18.4,4\n-52.33,4.9,8\n180.05,-16.83,16\n-80.12,25.8,32\n-40,30,64\n";
    let run = |set: &str| Folder::with(rows).run(&format!("symbols a.csv --value v --by-region {set}"));
    assert_eq!(
        by_region(run("countries").says(&["1 row in no polygon"]), "value"),
        ["DEU 1", "FJI 16", "GUF 8", "PRI 4", "USA 34"]
    );
    assert_eq!(by_region(run("us-states"), "label"), ["CO Colorado", "FL Florida", "PR Puerto Rico"]);
    assert_eq!(by_region(run("us-counties"), "value"), ["08031 2", "12086 32", "72127 4"]);
    assert!(by_region(run("provinces"), "label").contains(&"DE-BY Bayern".to_owned()));
}

#[test]
fn nearly_all_the_built_in_cities_fall_in_their_own_countries() {
    let symbols = Folder::new().run("symbols --by-region countries --merge-within country --overlap blend").symbols();
    let mut counts: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    symbols.iter().for_each(|it| counts.entry(&it.0["group"]).or_default().push(it.number("count")));
    let at_home: f64 = counts.values().map(|counts| counts.iter().copied().fold(0.0, f64::max)).sum();
    let all: f64 = column(&Folder::new().run("symbols").symbols(), "count").iter().sum();
    assert!(at_home > 0.985 * all, "{at_home} of {all}");
}

#[test]
fn graded_sizes_are_classes_of_the_regions_and_not_of_their_rows() {
    let symbols = Folder::new().run("symbols --by-region countries --scaling graded --classes 4").symbols();
    let classes = Vec::from_iter(symbols.chunk_by(|a, b| a.0["radius"] == b.0["radius"]).map(<[Symbol]>::len));
    assert!(classes.len() == 4 && classes.iter().all(|count| *count > symbols.len() / 6), "{classes:?}");
}

#[test]
fn what_cannot_be_gathered_is_refused() {
    let folder = with_districts(ROWS);
    let run = |options: &str| folder.run(&format!("symbols a.csv --by-region {options}"));
    run("contries").fails(2, &["is no file", "Did you mean \"countries\""]);
    run("d.geojson --region-key code").fails(1, &["no column \"code\"", "\"land\", \"id\""]);
    run("countries --region-key id").fails(2, &["--region-key needs --by-region FILE"]);
    run("countries --region kind").fails(2, &["rows that have coordinates"]);
    run("d.geojson --overlap kmeans").fails(2, &["both group the rows"]);
    run("us-states").fails(1, &["7 rows in no polygon"]);
    run("d.geojson -o d.geojson").fails(2, &["an input too"]);
    Folder::with("country,v\nPeru,1\n").run("symbols a.csv --by-region countries").fails(1, &["needs coordinates"]);
}
