//! Positions in several columns, and the note that says where they lie.

use crate::support::*;

#[track_caller]
fn assert_at(table: &str, options: &str, [lon, lat]: [f64; 2]) {
    let symbols = Folder::with(table).run(&format!("symbols a.csv {options}")).symbols();
    let found = ["x", "y"].map(|name| symbols[0].number(name));
    assert!((found[0] - lon).abs() < 1e-6 && (found[1] - lat).abs() < 1e-6, "{found:?} for {table}");
}

#[test]
fn degrees_and_minutes_in_separate_columns_are_joined() {
    let headers = [
        "lat_deg,lat_min,lon_deg,lon_min",
        "緯度(度),緯度(分),経度(度),経度(分)",
        "緯度（度）,緯度（分）,経度（度）,経度（分）",
        "纬度度,纬度分,经度度,经度分",
        "LatDeg,LatMin,LongDeg,LongMin",
        "Latitude Degrees,Latitude Minutes,Longitude Degrees,Longitude Minutes",
        "lat,lat_min,lon,lon_min",
        "grados_latitud,minutos_latitud,grados_longitud,minutos_longitud",
        "Breite Grad,Breite Minuten,Länge Grad,Länge Minuten",
        "Lat Grad,Lat Min,Lon Grad,Lon Min",
        "lat_deg,min,lon_deg,min",
        "緯度,分,経度,分",
        "Широта град,Широта мин,Долгота град,Долгота мин",
    ];
    for header in headers {
        assert_at(&format!("{header}\n35,41.5,139,45.0\n"), "", [139.75, 35.0 + 41.5 / 60.0]);
    }
    let table = format!("{}\n-33,51,-0,30\n", headers[0]);
    assert_at(&table, "", [-0.5, -33.85]);
    assert_at(&table, "--x lon_deg --y lat_deg", [-0.5, -33.85]);
    let with_sides = "LAT_D,LAT_M,LAT_S,LAT_DIR,LON_D,LON_M,LON_S,LON_DIR\n33,51,36,S,70,30,18,W\n";
    assert_at(with_sides, "", [-70.505, -33.86]);
    assert_at("lat,N/S,lon,E/W\n33.5,S,70.5,W\n", "", [-70.5, -33.5]);
}

#[test]
fn the_corner_of_a_box_is_not_taken_for_minutes() {
    assert_at("lat,lon,lat_min,lat_max,lon_min,lon_max\n35,13,34,36,12,14\n", "", [13.0, 35.0]);
    assert_at("lon,lat,min,max\n13,35,4,9\n", "", [13.0, 35.0]);
    assert_at("lat,lon,lat_min,lon_min\n35.5,13.5,34,12\n", "", [13.5, 35.5]);
}

#[test]
fn a_row_with_bad_minutes_is_told() {
    let table = format!("lat_deg,lat_min,lon_deg,lon_min\n{}35,75,139,1\n35,,139,1\n", "35,1,139,1\n".repeat(9));
    Folder::with(table).run("symbols a.csv").ok().says(&["unreadable (line 11)", "without a position (line 12)"]);
}

#[test]
fn the_note_on_position_says_where_regional_rows_lie() {
    let note = |table: &str| Folder::with(table).run("symbols a.csv").ok();
    note("geo_x,geo_y\n41.40,2.17\n41.38,2.12\n").says(&["x is \"geo_x\"", "Kenya"]);
    note("geo_y,geo_x\n41.40,2.17\n41.38,2.12\n").says(&["Spain"]);
    note("lon,lat\n178.4,-18.1\n-179.9,-17\n").says(&["Fiji"]);
    assert!(!note("lon,lat\n-74,40\n139,35\n2,48\n").stderr.contains("lie"));
}
