//! A dataset gives the maps that a fresh reading gives, and reads no column twice.

use crate::support::*;
use roundel::{Dataset, ErrorKind, Input, Map, Settings};

fn settings(options: &str) -> Settings {
    let mut settings = Settings::default();
    for option in format!("size=300x200 {options}").split_whitespace() {
        let (name, text) = option.split_once('=').unwrap_or((option, "true"));
        settings.set(name, text).unwrap();
    }
    settings
}

/// Several blocks of text, with a ragged line, a stray byte, and cells that are blank or unreadable.
fn table() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(70);
    let mut text = b"lon,lat,v,w,year,kind,name\n".to_vec();
    for row in 0..40_000 {
        let (lon, lat) = (rng.f64().powi(2) * 20.0, 40.0 + rng.f64() * 10.0);
        let w =
            if row % 900 == 7 { ["", "n/a", "many"][row % 3].to_owned() } else { format!("{:.2}", rng.f64() * 900.0) };
        let (v, year, kind) = (rng.u32(1..5000), rng.u32(2020..2024), rng.u8(..4));
        text.extend(format!("{lon:.5},{lat:.5},{v},{w},{year},k{kind},été {row}\n").bytes());
        match row {
            20_000 => text.extend(b"1,2\n"),
            30_000 => text.extend(b"5,45,9,9,2020,k1,caf\xe9\n"),
            _ => {}
        }
    }
    text
}

fn assert_same(found: &Map, expected: &Map, options: &str) {
    assert!(!expected.symbols().is_empty(), "{options}");
    assert_eq!((found.symbols(), found.notes()), (expected.symbols(), expected.notes()), "{options}");
}

#[test]
fn loaded_columns_serve_any_filter_value_colour_or_view_once_the_file_is_gone() {
    let folder = Folder::with(table());
    folder.write("land.json", r#"{"type":"Polygon","coordinates":[[[0,40],[20,40],[9,50],[0,40]]]}"#);
    let land = format!("basemap={}", folder.path("land.json").display());
    let input = Input::files([folder.path("a.csv")]);
    let cases = [
        format!("value=v {land}"),
        format!("value=w color=v filter=year>=2022 projection=EPSG:3035 {land}"),
        "value=w filter=kind=k1|k2 filter=lon<9".to_owned(),
        "value=v color=kind pies bbox=2,42,8,46".to_owned(),
        "value=v per=w facet=year label=name".to_owned(),
        "color=year color-scale=category theme=dark overlap=blend filter=v>4990".to_owned(),
        "x=lat y=w projection=plane scaling=graded value=lon".to_owned(),
    ];
    let expected: Vec<Map> = cases.iter().map(|options| Map::new(&input, &settings(options)).unwrap()).collect();
    let dataset =
        Dataset::load(&input, &settings(&format!("value=v per=w color=kind label=name filter=year>0 {land}"))).unwrap();
    std::fs::remove_file(folder.path("a.csv")).unwrap();
    std::fs::remove_file(folder.path("land.json")).unwrap();
    for (options, expected) in cases.iter().zip(&expected) {
        assert_same(&dataset.map(&settings(options)).unwrap(), expected, options);
    }
}

#[test]
fn another_column_is_read_once_on_first_use() {
    let folder = Folder::new();
    folder.write("parts/zone=north/a.csv", table());
    folder.write("parts/zone=south/a.csv", table());
    let input = Input::files([folder.path("parts")]);
    let later = "value=w label=name filter=zone=south";
    let expected = Map::new(&input, &settings(later)).unwrap();
    let dataset = Dataset::load(&input, &settings("value=v")).unwrap();
    assert_eq!(dataset.columns(), ["lon", "lat", "v", "w", "year", "kind", "name", "zone"]);
    for first_use in ["facet=zone", "value=w", "label=name"] {
        dataset.map(&settings(first_use)).unwrap();
    }

    std::fs::remove_dir_all(folder.path("parts")).unwrap();
    assert_same(&dataset.map(&settings(later)).unwrap(), &expected, later);
    let error = dataset.map(&settings("color=kind")).unwrap_err();
    assert!(error.to_string().contains(r#"column "kind", since the input has changed or gone"#), "{error}");
}

#[test]
fn a_column_of_a_changed_file_is_never_joined_to_the_old_ones() {
    let folder = Folder::with("lon;lat;v;w\n1;1;1;1\n9;9;2;2\n");
    let dataset = Dataset::load(&Input::files([folder.path("a.csv")]), &settings("value=v delimiter=;")).unwrap();
    folder.write("a.csv", "lon;lat;v;w\n9;9;2;20\n1;1;1;10\n");
    assert_eq!(dataset.map(&settings("value=w")).unwrap_err().kind(), ErrorKind::Data);
    assert_eq!(dataset.map(&settings("value=v")).unwrap().symbols()[0].value, 2.0);
    assert_eq!(dataset.map(&settings("value=v delimiter=,")).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn degrees_with_minutes_are_not_taken_for_plain_numbers() {
    let folder = Folder::with("lon,lat\n1°30'E,1\n9,9\n8,2\n7,3\n6,4\n");
    let (input, options) = (Input::files([folder.path("a.csv")]), "value=lon");
    let dataset = Dataset::load(&input, &settings("")).unwrap();
    let map = dataset.map(&settings(options)).unwrap();
    assert_eq!(map.symbols().len(), 4);
    assert_same(&map, &Map::new(&input, &settings(options)).unwrap(), options);
}

#[test]
fn a_map_moves_to_another_camera_whether_it_was_loaded_or_streamed() {
    let input = Input::points(&[190.0, 210.0, 100.0], &[100.0, 100.0, 150.0]).with_numbers("v", &[5.0, 5.0, 2.0]);
    let settings = settings("value=v projection=plane bare bbox=0,0,400,200 size=400x200 max-radius=20");
    let loaded = Dataset::load(&input, &settings).unwrap().map(&settings).unwrap();
    for map in [loaded, Map::new(&input, &settings).unwrap()] {
        let places =
            |map: &Map| map.symbols().iter().map(|symbol| [symbol.px, symbol.py].map(f64::round)).collect::<Vec<_>>();
        assert_eq!(places(&map), [[200.0, 100.0], [100.0, 50.0]]);

        let panned = map.with_camera(map.camera().panned([250.0, -10.0])).unwrap();
        assert_eq!((places(&panned), panned.max_value()), (vec![[350.0, 40.0]], map.max_value()));

        let zoomed = map.with_camera(map.zoomed(map.camera(), 8.0, [190.0, 100.0])).unwrap();
        let mut split = places(&zoomed);
        split.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(split, [[190.0, 100.0], [350.0, 100.0]]);
        assert!(zoomed.max_value() < map.max_value());
        assert_eq!(map.zoomed(map.camera(), f64::NAN, [0.0; 2]), map.camera().panned([f64::NAN; 2]));
    }
}
