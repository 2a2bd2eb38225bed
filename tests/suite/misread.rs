//! Tables that could be taken for something else.

use crate::support::*;
use crate::writers::doubles;
use arrow_array::{ArrayRef, RecordBatch, StructArray};
use std::sync::Arc;

const STATES: &str = "Ohio;100\nTexas;200\nUtah;30\nIowa;40\nMaine;10\n";

#[test]
fn a_full_row_of_group_names_is_passed_over_and_a_row_of_units_is_not_taken_for_the_header() {
    let total = |table: &str, options: &str| Folder::with(table).run(&format!("symbols a.csv {options}")).total();
    assert_eq!(total(&format!("Details;Values\nstate;v\n{STATES}"), "--value v"), 380.0);
    assert_eq!(total(&format!("Details;Values\nstate;2020\n{STATES}"), "--value 2020"), 380.0);
    assert_eq!(total("Place,Place\nlon,lat\n2,48\n3,47\n", ""), 2.0);
    assert_eq!(total(&format!("state;v\nname;people\n{STATES}"), "--value v"), 380.0);
}

#[test]
fn years_under_a_row_of_headings_name_their_columns() {
    let tops = [
        "Country,Population\n,2020,2021\n",
        "Table 3\n\nCountry,Population,\n,2020,2021\n\n",
        "Country,Population,Population\n,2020,2021\n",
    ];
    for top in tops {
        let folder = Folder::with(format!("{top}France,10,11\nGermany,20,21\nBrazil,30,31\n"));
        let ran = folder.run("symbols a.csv --value 2021");
        assert_eq!(ran.says(&["under the headings \"Country\", \"2020\", \"2021\""]).total(), 63.0, "{top}");
    }
    let wide = Folder::with("Country,Population,,\n,2019,2020,2021\nFrance,1,2,4\nBrazil,8,16,32\n");
    assert_eq!(wide.run("symbols a.csv --unpivot --filter time=2020").total(), 18.0);
    let twice = Folder::with("Country,Men,,Women,\n,2020,2021,2020,2021\nFrance,1,2,4,8\nBrazil,16,32,64,128\n");
    twice.run("symbols a.csv --value 2021").fails(1, &["no column \"2021\""]);
    // With no heading above, such a row may be data that lacks its name.
    let bare = Folder::with(",1800,1900\na,1700,1750\nb,1600,1650\n");
    assert_eq!(bare.run("symbols a.csv --x column2 --y column3 --projection plane").total(), 3.0);
}

#[test]
fn a_first_row_that_is_like_the_rest_is_no_header() {
    let tops = [
        ("Table 7: residents\nBy state, reference day;\n;Reference day\n;31.12.2020\n", "31.12.2020"),
        (";Residents\n", "Residents"),
        ("Residents\n", "column2"),
        ("", "column2"),
    ];
    for (top, name) in tops {
        assert_eq!(
            Folder::with(format!("{top}{STATES}")).run(&format!("symbols a.csv --value {name}")).total(),
            380.0,
            "{top}"
        );
    }
    for (header, name) in [("Title\nstate;2020\n", "2020"), ("state;v\n", "v")] {
        assert_eq!(
            Folder::with(format!("{header}{STATES}")).run(&format!("symbols a.csv --value {name}")).total(),
            380.0
        );
    }
    assert_eq!(Folder::with("state,5,10,15\nOhio,1,2,3\nUtah,4,5,6\n").run("symbols a.csv --value 10").total(), 7.0);
    assert_eq!(Folder::with(format!("state;7\n{STATES}")).run("symbols a.csv --skip-rows 0 --value 7").total(), 380.0);
}

#[test]
fn a_number_keeps_its_value_under_a_flag_but_not_under_a_unit_that_scales_it() {
    let flagged = ["67 p", "5 e", "1,200.5 bep", "3*", "4 (r)", "9[1]", "10", ": c"];
    let rows: String = (0..).zip(flagged).map(|(x, cell): (u32, _)| format!("{},1,\"{cell}\"\n", 20 * x)).collect();
    let ran = Folder::with(format!("lon,lat,v\n{rows}")).run("symbols a.csv --value v");
    assert_eq!(ran.says(&["ignored on 6 numbers", "1 row without a value"]).total(), 1298.5);
    let scaled = Folder::with("lon,lat,v\n1,1,2 bn\n20,1,3 m\n40,1,4 k\n60,1,5\n").run("symbols a.csv --value v");
    assert_eq!(scaled.says(&["skipped 3 rows"]).total(), 5.0);
}

#[test]
fn eurostats_joined_keys_are_columns() {
    let rows = "EL\t10 \t11 \n,FR\t60 p\t61 p\n,DE\t80 \t81 \n,EU28\t500 \t510 \n,MD\t3 \t: \n";
    for (heading, key) in [("unit,geo\\time", "NR"), ("freq,unit,geo\\TIME_PERIOD", "A,THS")] {
        let rows = rows.replace("\n,", &format!("\n{key},"));
        let folder = Folder::with(format!("{heading}\t2018 \t2019 \n{key},{rows}"));
        assert_eq!(folder.run("symbols a.csv --value 2019").total(), 153.0);
        assert_eq!(folder.run("symbols a.csv --unpivot --time time --filter geo=FR").total(), 121.0);
    }
}

#[test]
fn a_projected_pair_shows_that_x_is_the_latitude() {
    let places = [
        [429778.0, 4583559.0, 2.1599, 41.4005],
        [431420.0, 4585019.0, 2.1794, 41.4138],
        [428332.0, 4581762.0, 2.1428, 41.3842],
    ];
    for (header, order) in [
        ("epsg_25831_x,epsg_25831_y,epsg_4326_x,epsg_4326_y", [0, 1, 3, 2]),
        ("epsg_25831_x,epsg_25831_y,epsg_4326_x,epsg_4326_y", [0, 1, 2, 3]),
        ("utm_x,utm_y,x,y", [1, 0, 3, 2]),
        ("utm_x,utm_y,x,y", [1, 0, 2, 3]),
    ] {
        let rows = places.map(|place| order.map(|at| place[at].to_string()).join(",")).join("\n");
        let symbols = Folder::with(format!("{header}\n{rows}\n")).run("symbols a.csv").says(&["Spain"]).symbols();
        assert!(column(&symbols, "x").iter().all(|lon| (2.1..2.2).contains(lon)), "{header} {order:?}");
    }
}

#[test]
fn int96_times_keep_their_years() {
    use parquet::data_type::{DoubleType, Int96, Int96Type};
    let schema = "message m { required double lon; required double lat; required int96 t; }";
    let (schema, mut file) = (Arc::new(parquet::schema::parser::parse_message_type(schema).unwrap()), Vec::new());
    let mut writer = parquet::file::writer::SerializedFileWriter::new(&mut file, schema, Default::default()).unwrap();
    let mut group = writer.next_row_group().unwrap();
    for _ in 0..2 {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<DoubleType>().write_batch(&[1.0, 20.0], None, None).unwrap();
        column.close().unwrap();
    }
    let mut column = group.next_column().unwrap().unwrap();
    let julian_days = [2_268_924, 5_373_484].map(|day| Int96::from(vec![0, 0, day]));
    column.typed::<Int96Type>().write_batch(&julian_days, None, None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    writer.close().unwrap();
    let mut labels = Folder::with(file).run("symbols a.csv --label t").texts("label");
    labels.sort();
    assert_eq!(labels, ["1500-01-01", "9999-12-31"]);
}

#[test]
fn a_hole_belongs_to_the_ring_around_it_wherever_it_is_listed() {
    use shapefile::{Point, Polygon, PolygonRing};
    let square =
        |from: f64, to: f64| [(from, from), (from, to), (to, to), (to, from)].map(|(x, y)| Point::new(x, y)).to_vec();
    let rings = [
        PolygonRing::Outer(square(0.0, 10.0)),
        PolygonRing::Outer(square(20.0, 21.0)),
        PolygonRing::Inner(square(1.0, 9.0)),
    ];
    for order in [[0, 1, 2], [2, 1, 0], [0, 2, 1]] {
        let folder = Folder::new();
        let polygon = Polygon::with_rings(order.map(|at| rings[at].clone()).to_vec());
        shapefile::ShapeWriter::from_path(folder.path("a.shp")).unwrap().write_shapes(&[polygon]).unwrap();
        let symbols = folder.run("symbols a.shp").symbols();
        let from_middle = (symbols[0].number("x") - 5.0).abs().max((symbols[0].number("y") - 5.0).abs());
        assert!((4.0..5.0).contains(&from_middle), "{order:?}: {symbols:?}");
    }
}

#[test]
fn a_box_stands_at_its_middle() {
    let sides = [("xmin", [0.0, 170.0]), ("ymin", [10.0, 0.0]), ("xmax", [20.0, -150.0]), ("ymax", [50.0, 2.0])];
    let boxes: ArrayRef =
        Arc::new(StructArray::try_from(sides.map(|(name, side)| (name, doubles(side))).to_vec()).unwrap());
    let field = arrow_schema::Field::new("g", boxes.data_type().clone(), false).with_metadata(
        std::collections::HashMap::from([("ARROW:extension:name".to_owned(), "geoarrow.box".to_owned())]),
    );
    let records = RecordBatch::try_new(Arc::new(arrow_schema::Schema::new(vec![field])), vec![boxes]).unwrap();
    let map = roundel::Map::new(&roundel::Input::record_batches([records]), &Default::default()).unwrap();
    let mut places = Vec::from_iter(map.symbols().iter().map(|symbol| [symbol.x, symbol.y].map(|v| v.round() as i32)));
    places.sort();
    assert_eq!(places, [[-170, 1], [10, 30]]);
}

#[test]
fn kml_gives_a_folders_time_and_each_moment_of_a_track() {
    let point =
        |x: u32, own: &str| format!("<Placemark>{own}<Point><coordinates>{x},1</coordinates></Point></Placemark>");
    let stamp = |year: u32| format!("<TimeStamp><when>{year}-01-01</when></TimeStamp>");
    let track = "<Placemark><name>Walk</name><gx:MultiTrack><gx:Track><when>2003-01-01</when><when>2004-01-01</when>\
        <gx:coord>30 1 0</gx:coord><gx:coord>40 1 0</gx:coord></gx:Track></gx:MultiTrack></Placemark>";
    let (inheriting, own) = (point(10, ""), point(20, &stamp(2002)));
    let kml =
        format!("<kml><Folder>{}<name>F</name><Folder>{inheriting}</Folder>{own}{track}</Folder></kml>", stamp(2001));
    let symbols = Folder::with(kml).run("symbols a.csv --time time --label name").symbols();
    let found = symbols
        .iter()
        .map(|symbol| format!("{} {:.0} {}", &symbol.0["time"][..4], symbol.number("x"), symbol.0["label"]));
    assert_eq!(Vec::from_iter(found), ["2001 10 ", "2002 20 ", "2003 30 Walk", "2004 40 Walk"]);
}

#[test]
fn what_holds_nothing_or_too_much_is_named_for_that() {
    let folder = Folder::with_column(&["2001", "2002"]);
    assert!(folder.run("symbols a.csv --brush v=500..600").says(&["no row lies within --brush"]).symbols().is_empty());
    assert!(!folder.run("symbols a.csv --brush v=5..600 --time t").ok().stderr.contains("no row lies"));
    Folder::with("country,v\n").run("symbols a.csv").fails(1, &["no rows"]);
    let cut = [br#"{"type":"FeatureCollection","features":[{"type":"Fea"#.to_vec(), vec![0; 4000]].concat();
    Folder::with(cut).run("symbols a.csv").fails(1, &["damaged"]);
    for quote in ["", "\""] {
        let long =
            format!("lon,lat,t\n{}2,2,{quote}{}{quote}\n3,3,a\n", "1,1,a\n".repeat(50_000), "x".repeat(40 << 20));
        Folder::with(long).run("symbols a.csv").fails(1, &["32 MB"]);
    }
}
