//! Coordinate systems, beside what PROJ makes of them. scripts/check_systems.py writes systems.jsonl.

use crate::support::*;
use crate::writers::{parquet, sealed_formats, wkb};
use arrow_array::{ArrayRef, BinaryArray, RecordBatch};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use serde_json::{Value, json};
use std::sync::Arc;

fn metres_off(ran: Ran, [lon, lat]: [f64; 2]) -> f64 {
    let symbols = ran.symbols();
    111_200.0 * ((symbols[0].number("x") - lon) * lat.to_radians().cos()).hypot(symbols[0].number("y") - lat)
}

/// Of one point, as GeoParquet.
fn symbols(crs: Value, [x, y]: [f64; 2]) -> Ran {
    let geo = json!({"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", "crs": crs}}});
    let geometry: ArrayRef = Arc::new(BinaryArray::from_iter_values([wkb(x, y)]));
    let properties =
        WriterProperties::builder().set_key_value_metadata(Some(vec![KeyValue::new("geo".into(), geo.to_string())]));
    Folder::with(parquet(&RecordBatch::try_from_iter([("geometry", geometry)]).unwrap(), properties))
        .run("symbols a.csv")
}

#[test]
fn every_spelling_of_a_system_gives_projs_positions() {
    let mut compared = 0;
    for line in include_str!("systems.jsonl").lines() {
        let system: Value = serde_json::from_str(line).unwrap();
        let points: Vec<[[f64; 2]; 2]> = serde_json::from_value(system["points"].clone()).unwrap();
        for text in system["texts"].as_array().unwrap().iter().filter_map(Value::as_str) {
            for [own, degrees] in &points {
                let off_m = metres_off(symbols(serde_json::from_str(text).unwrap_or(text.into()), *own), *degrees);
                assert!(off_m < 2.0, "{off_m} m in {text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 150);
}

#[test]
fn a_prj_names_its_datum_and_gives_no_shift() {
    let british = include_str!("systems.jsonl").lines().find(|line| line.contains("EPSG:27700")).unwrap();
    let british: Value = serde_json::from_str(british).unwrap();
    let folder = Folder::new();
    sealed_formats(&folder.path(""));
    folder.write("table.prj", british["texts"][2].as_str().unwrap());
    let mut shapes = folder.read("table.shp");
    let [own, degrees]: [[f64; 2]; 2] = serde_json::from_value(british["points"][0].clone()).unwrap();
    shapes[112..128].copy_from_slice(&own.map(f64::to_le_bytes).concat());
    folder.write("table.shp", shapes);
    assert!(metres_off(folder.run("symbols table.shp --filter value=1234.5").says(&["about 3 m"]), degrees) < 2.0);
}

#[test]
fn a_shift_that_may_be_off_is_told() {
    // PROJ's best for NAD27 is a grid. Without it, this is its answer.
    let ran = symbols("EPSG:4267".into(), [-100.0, 40.0]).says(&["EPSG:4267", "without a grid file", "accuracy"]);
    assert!(metres_off(ran, [-100.000_416, 40.000_009]) < 10.0);
    let unknown = r#"GEOGCS["Mine",DATUM["D_Mine",SPHEROID["Bessel",6377397.155,299.1528128]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]"#;
    symbols(unknown.into(), [10.0, 50.0]).ok().says(&["accuracy is unknown", "--crs"]);
    // Tokyo's datum, far from Japan.
    symbols("EPSG:4301".into(), [10.0, 50.0]).ok().says(&["accuracy is unknown"]);
    assert!(!symbols("EPSG:25832".into(), [5e5, 55e5]).ok().stderr.contains("accuracy"));
}

#[test]
fn a_system_that_is_not_supported_is_refused_with_the_fix() {
    symbols("EPSG:4978".into(), [4e6, 1e6]).fails(1, &["EPSG:4978", "ogr2ogr"]);
    let rare = r#"PROJCS["Globe",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],UNIT["degree",0.0174532925199433]],PROJECTION["Fuller"],UNIT["metre",1]]"#;
    symbols(rare.into(), [4e6, 1e6]).fails(1, &["\"Fuller\"", "ogr2ogr"]);
}

#[test]
fn a_geopackage_without_a_system_is_in_degrees() {
    let folder = Folder::new();
    sealed_formats(&folder.path(""));
    let undefined = r#"LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0]]"#;
    for (id, organization, definition) in
        [(0, "NONE", "undefined"), (-1, "NONE", "undefined"), (99_999, "GDAL", undefined)]
    {
        let database = rusqlite::Connection::open(folder.path("made.gpkg")).unwrap();
        database
            .execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?1, ?3)", (id, organization, definition))
            .unwrap();
        database.execute("UPDATE gpkg_geometry_columns SET srs_id = ?", [id]).unwrap();
        assert_eq!(metres_off(folder.run("symbols made.gpkg --filter value=7"), [166.5, -22.25]), 0.0, "{id}");
    }
}

#[test]
fn a_system_within_a_cell_or_after_the_features_is_not_missed() {
    let ran = Folder::with("geom,v\nSRID=2154;POINT(700000 6600000),1\n").run("symbols a.csv");
    assert!(metres_off(ran, [3.0, 46.5]) < 0.1);
    let point = r#"{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[2,48]}}"#;
    let features = vec![point; 5000].join(",");
    let late = Folder::with(format!(r#"{{"features":[{features}],"crs":{{"properties":{{"name":"EPSG:4807"}}}}}}"#));
    late.run("symbols a.csv").fails(1, &["--crs \"EPSG:4807\""]);
}

#[test]
fn a_code_says_what_a_proj_string_leaves_out() {
    // By PROJ: axes that run south and west, a sphere on NAD27, and a sphere on WGS 84.
    let cases = [
        ("EPSG:8044", [-200000.0, -50000.0], [14.83282, 49.83532]),
        ("EPSG:9311", [-1000000.0, -500000.0], [-111.75398, 39.86178]),
        ("ESRI:102035", [1000000.0, 2000000.0], [153.43495, 69.47701]),
    ];
    for (code, own, degrees) in cases {
        assert!(metres_off(symbols(code.into(), own), degrees) < 10.0, "{code}");
    }
}
