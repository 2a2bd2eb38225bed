//! Tables that have only the codes or names of regions.

use crate::support::*;

/// Keys with the values 1, 10, 100 and so on.
fn keyed(heading: &str, keys: &[&str]) -> Folder {
    let row = |(row, key): (u32, &&str)| format!("\"{key}\",{}\n", 10u64.pow(row));
    Folder::with(format!("{heading},v\n{}", (0..).zip(keys).map(row).collect::<String>()))
}

/// Of the one symbol that all the rows make.
#[track_caller]
fn place(ran: Ran, rows: usize) -> [f64; 2] {
    let symbols = ran.symbols();
    assert_eq!(column(&symbols, "count"), [rows as f64]);
    [symbols[0].number("x"), symbols[0].number("y")]
}

const TINY: &str = "symbols a.csv --max-radius 0.01 --min-radius 0 --gap 0";

#[test]
fn every_spelling_of_a_country_finds_one_place_within_it() {
    let cases: [(&[&str], [f64; 4]); 15] = [
        (
            &["CI", "civ", "384", "Côte d'Ivoire", "COTE D’IVOIRE", "Ivory Coast", "Elfenbeinküste"],
            [-7.0, 6.0, -4.0, 9.0],
        ),
        (&["Korea, Rep.", "South Korea", "Republic of Korea", "KOR", "한국"], [127.0, 35.0, 129.0, 37.5]),
        (&["Congo, Dem. Rep.", "DR Congo", "Democratic Republic of the Congo"], [19.0, -7.0, 28.0, 2.0]),
        (&["Congo", "Congo, Rep.", "CG"], [13.0, -4.0, 17.0, 2.0]),
        (&["EL", "Greece", "GR", "Ελλάδα"], [21.0, 38.0, 23.0, 41.0]),
        (&["UK", "GBR", "the United Kingdom"], [-3.0, 51.0, 0.0, 55.0]),
        (&["United States of America", "USA", "U.S."], [-104.0, 36.0, -94.0, 42.0]),
        (&["France", "FRA"], [1.0, 45.0, 4.0, 48.0]),
        (&["Russian Federation", "Russia"], [80.0, 55.0, 125.0, 68.0]),
        (&["India", "IND"], [76.0, 19.0, 82.0, 26.0]),
        (&["Norway", "Norge"], [7.0, 59.0, 12.0, 63.0]),
        (&["Viet Nam", "Vietnam"], [104.5, 12.0, 109.0, 22.5]),
        (&["NA", "Namibia"], [15.0, -25.0, 19.0, -19.0]),
        (&["Kosovo", "XKX", "XK", "OWID_KOS", "Kosovo*"], [20.5, 42.3, 21.3, 42.9]),
        (&["St. Kitts & Nevis", "Saint Kitts and Nevis"], [-62.9, 17.2, -62.6, 17.45]),
    ];
    for (keys, [west, south, east, north]) in cases {
        let [x, y] =
            place(keyed("k", keys).run(&format!("{TINY} --regions countries --bbox -180,-90,180,90")), keys.len());
        assert!((west..east).contains(&x) && (south..north).contains(&y), "{keys:?} at {x},{y}");
    }
}

#[test]
fn every_country_of_the_built_in_cities_is_placed_near_one_of_them() {
    let folder = Folder::new();
    let towns = folder.run("symbols --overlap blend --color country --color-scale category").symbols();
    let codes: std::collections::BTreeSet<&str> = towns.iter().map(|town| town.0["color"].as_str()).collect();
    let smallest = ["VA", "MC", "GI", "TV", "NR", "TK", "PN", "BV", "UM", "HM", "IO", "AQ"];
    let all: Vec<&str> = codes.iter().copied().chain(smallest.into_iter().filter(|own| !codes.contains(own))).collect();
    folder.write("a.csv", format!("code,v\n{},1\n", all.join(",1\n")));
    let placed = folder.run("symbols a.csv --overlap blend --label code").symbols();
    assert!(placed.len() == all.len() && all.len() > 235);
    for country in placed.iter().filter(|own| codes.contains(own.0["label"].as_str())) {
        let degrees = |town: &Symbol| {
            let across = (town.number("x") - country.number("x")) * country.number("y").to_radians().cos();
            across.hypot(town.number("y") - country.number("y"))
        };
        let own = towns.iter().filter(|town| town.0["color"] == country.0["label"]);
        // These have their towns on other islands than their largest.
        let is_scattered = ["KI", "TF", "GL", "SH"].contains(&country.0["label"].as_str());
        assert!(is_scattered || own.map(degrees).fold(f64::INFINITY, f64::min) < 6.0, "{country:?}");
    }
}

#[test]
fn groups_and_unknown_names_are_skipped_and_listed() {
    let folder =
        keyed("Country Name", &["Chile", "World", "Germny", "Peru", "Euro area", "Niger", "Nigeria", "", "Chad"]);
    let ran = folder.run("symbols a.csv --value v").says(&[
        "position: \"Country Name\", matched to countries",
        "skipped 2 rows for groups of regions, which would count their members twice (lines 3, 6): \"Euro area\", \"World\"",
        "skipped 1 row whose key matches no region (line 4): \"Germny\" (nearest: \"Germany\")",
        "skipped 1 row without a position",
    ]);
    assert_eq!(ran.total(), 101_101_001.0);
    keyed("k", &["Atlantis", "Mordor"])
        .run("symbols a.csv --region k")
        .fails(1, &["no key in \"k\"", "--regions FILE"]);
    keyed("k", &["Atlantis", "Mordor"]).run("symbols a.csv").fails(1, &["cannot tell which columns", "--region"]);
    keyed("rank", &["1", "2", "4"]).run("symbols a.csv").fails(1, &["cannot tell which columns"]);
    folder.run("symbols a.csv --regions contries").fails(2, &["Did you mean \"countries\""]);
}

#[test]
fn a_note_lists_eight_keys_and_inspect_lists_them_all() {
    let unknown = Vec::from_iter(('a'..='l').map(|letter| format!("Qx{letter}")));
    let folder = Folder::with(format!("country\nChile\n{}\n", unknown.join("\n")));
    let said = folder.run("symbols a.csv --region country").ok().says(&["\"Qxh\" and 4 more"]).stderr;
    let inspected = folder.run("inspect a.csv --region country").ok().stdout;
    assert!(!said.contains("Qxi") && unknown.iter().all(|key| inspected.contains(key)), "{said}{inspected}");
}

#[test]
fn keys_that_fit_two_sets_alike_are_asked_about() {
    let folder = keyed("k", &["CA", "DE"]);
    folder.run("symbols a.csv").fails(1, &["--regions countries or --regions us-states"]);
    let longitudes =
        |set: &str| column(&folder.run(&format!("symbols a.csv --value v --regions {set}")).symbols(), "x");
    assert!(longitudes("countries")[0] > 5.0 && (-76.0..-75.0).contains(&longitudes("us-states")[0]));
    keyed("k", &["CA", "DE", "TX"]).run("symbols a.csv").ok().says(&["matched to us-states"]);
}

#[test]
fn states_and_counties_are_found_by_name_or_code_in_one_column_or_two() {
    let colorado = ["Colorado", "CO", "08", "8", "US-CO", "colorado "];
    let [x, y] = place(keyed("k", &colorado).run(&format!("{TINY} --region k")), 6);
    assert_near((x + 105.55).hypot(y - 39.0), 0.0, 0.1);
    let autauga = ["01001", "1001", "1001.0", "Autauga County, Alabama", "autauga, AL", "0500000US01001"];
    let expected = place(keyed("fips", &autauga).run(TINY), 6);
    assert_near((expected[0] + 86.64).hypot(expected[1] - 32.53), 0.0, 0.05);
    for (table, options) in [
        ("STATEFP,COUNTYFP\n01,001\n1,1\n", ""),
        ("county,state\nAutauga County,Alabama\nAutauga,AL\n", ""),
        ("a,b\nAutauga,AL\nAutauga,Alabama\n", "--region a"),
        ("state,county\n1,1\n01,001\n", "--region state,county"),
    ] {
        assert_eq!(place(Folder::with(table).run(&format!("{TINY} {options}")), 2), expected, "{table}");
    }
    let folder = Folder::with(
        "county,state,v\nWashington,OR,1\nWashington,ME,10\nAutauga,OR,100\nBaltimore,MD,1000\nBaltimore city,MD,10000\n",
    );
    let ran = folder.run(&format!("{TINY} --value v")).says(&["\"Autauga, OR\""]);
    assert_eq!(column(&ran.symbols(), "value"), [10000.0, 1000.0, 10.0, 1.0]);
    keyed("k", &["Washington County", "Autauga County"])
        .run("symbols a.csv")
        .ok()
        .says(&["several regions", "\"Washington County\""]);
}

#[test]
fn the_states_are_drawn_with_insets_unless_a_row_would_be_lost() {
    let credit = |keys: &[&str]| keyed("state", keys).svg("a.csv").texts("credit").join(" ");
    assert!(credit(&["Maine", "Alaska", "Hawaii", "Puerto Rico"]).contains("Census"));
    assert!(!credit(&["Maine", "Alaska", "Guam"]).contains("Census") && !credit(&["Maine", "Ohio"]).contains("Census"));
}

#[test]
fn any_file_of_polygons_places_rows_by_its_key_and_serves_as_the_base_map() {
    let folder = keyed("ward", &["007", "Nörd", "nowhere"]);
    let square = |x: f64, side: f64| format!("[[[{x},0],[{0},0],[{0},{side}],[{x},{side}],[{x},0]]]", x + side);
    let wards = [("7", 0.0, 1.0), ("7", 2.0, 4.0), ("Nord", 10.0, 2.0)];
    let feature = |(key, x, side): (&str, f64, f64)| {
        let geometry = format!(r#"{{"type":"Polygon","coordinates":{}}}"#, square(x, side));
        format!(r#"{{"type":"Feature","properties":{{"other":"x","key":"{key}"}},"geometry":{geometry}}}"#)
    };
    folder
        .write("w.geojson", format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, wards.map(feature).join(",")));
    let row = |(key, x, side): (&str, f64, f64)| {
        format!("{key},\"POLYGON (({x} 0,{0} 0,{0} {side},{x} {side},{x} 0))\"\n", x + side)
    };
    folder.write("w.csv", format!("key,shape\n{}", wards.map(row).concat()));
    let placemark = |(key, x, side): (&str, f64, f64)| {
        let ring = format!(
            "<LinearRing><coordinates>{x},0 {0},0 {0},{side} {x},{side} {x},0</coordinates></LinearRing>",
            x + side
        );
        format!("<Placemark><name>{key}</name><Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon></Placemark>")
    };
    folder.write("w.kml", format!("<kml><Document>{}</Document></kml>", wards.map(placemark).concat()));
    let object = |(index, (key, _, _)): (usize, &(&str, f64, f64))| {
        format!(r#"{{"type":"Polygon","id":"{key}","arcs":[[{index}]]}}"#)
    };
    let objects = wards.iter().enumerate().map(object).collect::<Vec<_>>().join(",");
    let arcs = wards.map(|(_, x, side)| square(x, side).replace("[[[", "[[").replace("]]]", "]]")).join(",");
    let layer = format!(r#"{{"w":{{"type":"GeometryCollection","geometries":[{objects}]}}}}"#);
    folder.write("w.topojson", format!(r#"{{"type":"Topology","objects":{layer},"arcs":[{arcs}]}}"#));
    let options = "a.csv --value v --size 300x200 --legend none --bbox -1,-1,13,5";
    let expected = folder.render(&format!("{options} --regions w.geojson"));
    for file in ["w.geojson", "w.csv", "w.kml", "w.topojson"] {
        let symbols = folder.run(&format!("symbols {options} --regions {file}")).says(&["\"nowhere\""]).symbols();
        assert_eq!([column(&symbols, "x"), column(&symbols, "y")], [[11.0, 4.0], [1.0, 2.0]], "{file}");
        assert!(folder.render(&format!("{options} --regions {file}")) == expected, "{file}");
    }
    folder.run("symbols a.csv --regions w.geojson --region-key name").fails(1, &["\"other\", \"key\""]);
    folder.run("symbols a.csv --regions w.geojson --region ward --region-key other").fails(1, &["no key in \"ward\""]);
}
