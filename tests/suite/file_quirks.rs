//! Sound files, as other programs really write them.

use crate::formats::{OPTIONS, expected};
use crate::sheet_writers::{self, Sheet};
use crate::support::*;
use crate::writers::{self, Value, doubles, parquet, sealed_formats};
use arrow_array::*;
use arrow_ipc::CompressionType;
use arrow_ipc::writer::{FileWriter, IpcWriteOptions};
use arrow_schema::{DataType, Field};
use parquet::file::properties::WriterProperties;
use std::sync::Arc;

#[test]
fn the_first_sheet_with_positions_is_read() {
    let notes = || Sheet {
        name: "Notes",
        rows: [["About", "Some places"], ["lat", "Latitude"], ["lon", "Longitude"]]
            .map(|row| row.map(Value::Text).to_vec())
            .to_vec(),
    };
    let totals = || Sheet {
        name: "Totals",
        rows: vec![["year", "sum"].map(Value::Text).to_vec(), [2026.0, 5.0].map(Value::Number).to_vec()],
    };
    for write in [sheet_writers::xlsx, sheet_writers::ods, sheet_writers::xls, sheet_writers::xml] {
        let folder = Folder::with(write(&[notes(), totals(), writers::sheet()]));
        let ran = folder.run(&format!("symbols a.csv {OPTIONS}")).says(&["\"Places\", the first with positions"]);
        assert_eq!(ran.ok().stdout, expected());
        folder.run("symbols a.csv --sheet Notes").fails(1, &["cannot tell which columns"]);
    }
}

#[test]
fn a_sheet_of_place_names_is_found_by_the_named_columns() {
    let notes = || Sheet { name: "Notes", rows: vec![vec![Value::Text("About")], vec![Value::Text("An export")]] };
    let countries = |name, people| Sheet {
        name,
        rows: vec![["country", "people"].map(Value::Text).to_vec(), vec![Value::Text("France"), Value::Number(people)]],
    };
    for write in [sheet_writers::xlsx, sheet_writers::ods, sheet_writers::xls, sheet_writers::xml] {
        let folder = Folder::with(write(&[notes(), countries("Now", 68.0), countries("Then", 41.0)]));
        assert_eq!(folder.run("symbols a.csv --value People").says(&["reading sheet \"Now\""]).total(), 68.0);
    }
}

#[test]
fn an_xml_workbook_skips_cells_by_their_index() {
    let cell =
        |more: &str, text: &str| format!(r#"<ss:Cell{more}><ss:Data ss:Type="String">{text}</ss:Data></ss:Cell>"#);
    let header = ["name", "a", "b", "lon", "lat"].map(|name| cell("", name)).concat();
    let skipping = [cell("", "R&amp;D"), cell(r#" ss:Index="4""#, "2"), cell("", "48")].concat();
    let merging = [cell(r#" ss:MergeAcross="2""#, "Café"), cell("", "9"), cell("", "50")].concat();
    let rows = [header, skipping, merging].map(|cells| format!("<ss:Row>{cells}</ss:Row>")).concat();
    let text = format!(
        r#"<?xml version="1.0" encoding="ISO-8859-1"?><ss:Workbook><ss:Worksheet ss:Name="a"><ss:Table>{rows}</ss:Table></ss:Worksheet></ss:Workbook>"#
    );
    let folder = Folder::with(encoding_rs::WINDOWS_1252.encode(&text).0);
    assert_eq!(folder.filtered_labels("lon=2"), ["R&D"]);
    assert_eq!(folder.filtered_labels("lat=50"), ["Café"]);
}

impl Folder {
    fn filtered_labels(&self, filter: &str) -> Vec<String> {
        self.run(&format!("symbols a.csv --label name --filter '{filter}'")).texts("label")
    }
}

/// The shapefile of the places, with the start of a field of its first record replaced.
fn shapefile_with(offset: usize, bytes: &[u8]) -> Folder {
    let folder = Folder::new();
    sealed_formats(&folder.path(""));
    let mut attributes = folder.read("table.dbf");
    let first_record = usize::from(u16::from_le_bytes([attributes[8], attributes[9]]));
    attributes[first_record + 1 + offset..][..bytes.len()].copy_from_slice(bytes);
    folder.write("table.dbf", attributes);
    folder
}

#[test]
fn a_blank_field_of_a_shapefile_is_missing_and_no_error() {
    let [value, ok, day] = [20, 50, 51];
    for (offset, blank) in [
        (day, "00000000"),
        (day, "        "),
        (day, "\0\0\0\0\0\0\0\0"),
        (day, "20261399"),
        (ok, "?"),
        (value, "************"),
    ] {
        let folder = shapefile_with(offset, blank.as_bytes());
        assert_eq!(folder.run("symbols table.shp").total(), 4.0, "{blank:?}");
        assert_eq!(folder.run("symbols table.shp --filter day>=2000").total(), if offset == day { 3.0 } else { 4.0 });
    }
}

#[test]
fn a_shapefiles_text_is_in_the_code_page_that_its_cpg_names() {
    let names: [(&str, &[u8], &str); 11] = [
        ("850", b"M\x81nchen", "München"),
        ("CP437", b"Malm\x94", "Malmö"),
        ("OEM 852", b"\x9d\xa2d\xab", "Łódź"),
        ("IBM866", b"\x8e\xac\xe1\xaa", "Омск"),
        ("857", b"\x98zmir", "İzmir"),
        ("865", b"Bod\x9b", "Bodø"),
        ("ANSI 1250", b"Plze\xf2", "Plzeň"),
        ("88592", b"\xa3\xf3d\xbc", "Łódź"),
        ("ISO 8859-7", b"\xc1\xe8\xde\xed\xe1", "Αθήνα"),
        ("932", b"\x93\x8c\x8b\x9e", "東京"),
        ("936", b"\xb1\xb1\xbe\xa9", "北京"),
    ];
    for (page, bytes, name) in names {
        let folder = shapefile_with(0, &[bytes, &[b' '; 9]].concat());
        folder.write("table.cpg", format!("{page}\r\n"));
        assert_eq!(folder.run("symbols table.shp --label name --filter value=1234.5").texts("label"), [name]);
    }
    let dos = Folder::with(b"name,lon,lat\nM\x81nchen,11,48\n");
    assert_eq!(dos.run("symbols a.csv --label name --encoding cp850").texts("label"), ["München"]);
}

#[test]
fn arrow_files_are_read_with_views_dictionaries_and_compression() {
    let text = Box::new(DataType::Utf8View);
    for kind in [DataType::Utf8View, DataType::LargeUtf8, DataType::Dictionary(Box::new(DataType::UInt32), text)] {
        for compression in [None, Some(CompressionType::LZ4_FRAME), Some(CompressionType::ZSTD)] {
            let plain = writers::records("pair");
            let names = arrow_cast::cast(&arrow_cast::cast(plain.column(0), &DataType::Utf8).unwrap(), &kind).unwrap();
            let others = ["value", "lon", "lat"].map(|name| (name, plain[name].clone()));
            let records = RecordBatch::try_from_iter(others.into_iter().chain([("name", names)])).unwrap();
            let options = IpcWriteOptions::default().try_with_compression(compression).unwrap();
            let mut writer = FileWriter::try_new_with_options(Vec::new(), &records.schema(), options).unwrap();
            writer.write(&records).unwrap();
            let mut bytes = writer.into_inner().unwrap();
            // Polars writes no marker before the first schema.
            let marker = bytes.windows(4).position(|four| four == [255; 4]).unwrap();
            bytes[marker..marker + 8].copy_from_slice(&[4, 0, 0, 0, 242, 255, 255, 255]);
            let stdout = Folder::with(bytes).run(&format!("symbols a.csv {OPTIONS}")).ok().stdout;
            assert_eq!(stdout, expected(), "{kind} {compression:?}");
        }
    }
}

fn nested(fields: Vec<(&str, ArrayRef)>) -> ArrayRef {
    let field = |(name, array): (&str, ArrayRef)| (Arc::new(Field::new(name, array.data_type().clone(), true)), array);
    Arc::new(StructArray::from(fields.into_iter().map(field).collect::<Vec<_>>()))
}

#[test]
fn fields_nested_in_parquet_are_columns() {
    let times = TimestampMillisecondArray::from(vec![0, 1_798_794_000_000]).with_timezone("Europe/Paris");
    let names = nested(vec![("primary", Arc::new(StringArray::from(vec!["A", "B"]))), ("updated", Arc::new(times))]);
    let place = nested(vec![("lon", doubles([1.0, 9.0])), ("lat", doubles([48.0, 50.0]))]);
    let details = nested(vec![("place", place), ("v", doubles([10.0, 1.0]))]);
    let records = RecordBatch::try_from_iter([("names", names), ("details", details)]).unwrap();
    let folder = Folder::with(parquet(&records, WriterProperties::builder()));
    let command = "symbols a.csv --label names.primary --value details.v";
    assert_eq!(folder.run(command).says(&["x is \"details.place.lon\""]).texts("label"), ["A", "B"]);
    assert_eq!(folder.run(&format!("{command} --filter names.updated=2027")).texts("label"), ["B"]);
}

#[test]
fn kml_gives_its_shapes_folders_and_times() {
    let square = "<Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 4,0 4,4 0,4 0,0</coordinates></LinearRing></outerBoundaryIs></Polygon>";
    let folder = Folder::with(format!(
        r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>All</name>
        <Folder><name>Parks</name><Placemark><name>Green &amp; wide</name><MultiGeometry>{square}</MultiGeometry></Placemark></Folder>
        <Folder><name>Roads</name><Placemark><name>Long</name><TimeStamp><when>2026-12-21T10:00:00Z</when></TimeStamp>
        <LookAt><longitude>90</longitude></LookAt><LineString><coordinates>20, 0 20, 8</coordinates></LineString></Placemark>
        <Placemark><name>Nowhere</name></Placemark></Folder></Document></kml>"#
    ));
    let symbols = folder.run("symbols a.csv --facet folder").says(&["1 row without a position (row 3)"]).symbols();
    assert_eq!(["x", "y"].map(|name| column(&symbols, name)), [[2.0, 20.0], [2.0, 4.0]]);
    assert_eq!(folder.filtered_labels("folder=Parks"), ["Green & wide"]);
    assert_eq!(folder.filtered_labels("time=2026-12"), ["Long"]);
    let link = "<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>";
    Folder::with(link).run("symbols a.csv").fails(1, &["only links to another file"]);
}

#[test]
fn gpx_gives_waypoints_routes_and_tracks() {
    let folder = Folder::with(
        r#"<gpx><metadata><name>Day</name></metadata><wpt lat="1" lon="2"><name>Hut</name></wpt>
        <rte><name>Plan</name><rtept lat="10" lon="2"/></rte>
        <trk><name>Walk</name><trkseg><trkpt lat="20" lon="2"><ele>100.5</ele><extensions><t:ext><t:hr>90</t:hr></t:ext></extensions></trkpt>
        <trkpt lat="30" lon="2"><ele>7</ele></trkpt></trkseg></trk></gpx>"#,
    );
    assert_eq!(folder.run("symbols a.csv").says(&["several kinds"]).total(), 4.0);
    assert_eq!(folder.run("symbols a.csv --value ele --filter track=Walk").total(), 107.5);
    assert_eq!(folder.run("symbols a.csv --value hr").total(), 90.0);
    assert_eq!(folder.filtered_labels("layer=waypoints"), ["Hut"]);
}

#[test]
fn xml_entities_are_neither_expanded_nor_fetched() {
    let folder = Folder::with(
        r#"<?xml version="1.0"?><!DOCTYPE gpx [<!ENTITY a "aaaa"><!ENTITY b SYSTEM "other.txt">]>
        <gpx><wpt lat="1" lon="2"><name>&a;&b;&#233;</name></wpt></gpx>"#,
    );
    folder.write("other.txt", "private");
    assert_eq!(folder.filtered_labels("layer=waypoints"), ["&a;&b;é"]);
    Folder::with(format!("<kml>{}", "<Folder>".repeat(100_000))).run("symbols a.csv").fails(1, &["100 deep"]);
}

#[test]
fn what_is_nearly_a_table_is_refused_for_its_cause() {
    let record = r#"{"lon":1,"lat":2}"#;
    let cases = [
        (format!("// exported today\n[{record}]"), "no comments"),
        (format!("```json\n[{record}]\n```"), "fences"),
        (format!("[{record},]"), "a comma too many"),
        ("lon,lat\n".to_owned(), "no rows under the header"),
        ("<html><body><table><tr><td>lon".to_owned(), "HTML page"),
    ];
    cases.iter().for_each(|(text, cause)| Folder::with(text).run("symbols a.csv --filter lon=1").fails(1, &[cause]));
}

#[test]
fn a_parquet_column_of_few_texts_reads_as_the_same_rows_of_a_csv_do() {
    let (mut rng, kinds) = (fastrand::Rng::with_seed(21), [Some("shop"), Some("café"), Some(""), Some(" 7 "), None]);
    let rows: Vec<(f64, Option<&str>)> =
        (0..20_000).map(|_| (f64::from(rng.u8(..80)), kinds[rng.usize(..5)])).collect();
    let lines: Vec<String> = rows.iter().map(|(at, kind)| format!("{at},{at},{}\n", kind.unwrap_or(""))).collect();
    let from_csv = Folder::with(format!("lon,lat,kind\n{}", lines.concat()));
    let places: ArrayRef = Arc::new(Float64Array::from_iter_values(rows.iter().map(|row| row.0)));
    let texts = StringArray::from_iter(rows.iter().map(|row| row.1));
    for kind in [DataType::Utf8, DataType::LargeUtf8, DataType::Utf8View] {
        let columns =
            [("lon", places.clone()), ("lat", places.clone()), ("kind", arrow_cast::cast(&texts, &kind).unwrap())];
        let properties = WriterProperties::builder().set_max_row_group_row_count(Some(9000));
        let from_parquet = Folder::with(parquet(&RecordBatch::try_from_iter(columns).unwrap(), properties));
        for command in ["symbols a.csv --color kind --pies", "symbols a.csv --filter kind=café --label kind"] {
            assert_eq!(from_parquet.run(command).ok().stdout, from_csv.run(command).ok().stdout, "{kind} {command}");
        }
    }
}
