//! One small table, and writers for it in each format.

use arrow_array::types::Int8Type;
use arrow_array::*;
use arrow_schema::Field;
use geozero::{ColumnValue, PropertyProcessor};
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::Arc;

/// Name, longitude, latitude and value.
pub const PLACES: [(&str, f64, f64, f64); 4] = [
    ("Besançon", 6.0, 47.25, 1234.5),
    ("São Paulo", -46.625, -23.5, 12_000.0),
    ("Malmö", 13.0, 55.625, 350.25),
    ("Nouméa", 166.5, -22.25, 7.0),
];

pub fn each(row: impl Fn(&str, f64, f64, f64) -> String, separator: &str) -> String {
    PLACES.map(|(name, x, y, value)| row(name, x, y, value)).join(separator)
}

pub fn csv() -> String {
    format!("name,lon,lat,value\n{}\n", each(|name, x, y, value| format!("{name},{x},{y},{value}"), "\n"))
}

pub fn features(separator: &str) -> String {
    let geometry = |x, y| format!(r#"{{"type":"Point","coordinates":[{x},{y},9]}}"#);
    each(
        |name, x, y, value| {
            format!(
                r#"{{"type":"Feature","geometry":{},"properties":{{"name":"{name}","value":{value}}}}}"#,
                geometry(x, y)
            )
        },
        separator,
    )
}

pub fn objects(separator: &str) -> String {
    each(
        |name, x, y, value| format!(r#"{{"name":"{name}","at":{{"lat":{y},"lng":"{x}"}},"value":{value}}}"#),
        separator,
    )
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zipped(entries: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn wkb(x: f64, y: f64) -> Vec<u8> {
    [&[1, 1, 0, 0, 0][..], &x.to_le_bytes(), &y.to_le_bytes()].concat()
}

pub fn doubles(numbers: impl IntoIterator<Item = f64>) -> ArrayRef {
    Arc::new(Float64Array::from_iter_values(numbers))
}

/// With a dictionary and a decimal column. The position is `pair`, `WKB` or `point`.
pub fn records(position: &str) -> RecordBatch {
    let names: DictionaryArray<Int8Type> = PLACES.iter().map(|place| place.0).collect();
    let values = Decimal128Array::from_iter_values(PLACES.map(|place| (place.3 * 100.0) as i128))
        .with_precision_and_scale(9, 2)
        .unwrap();
    let (xs, ys) = (doubles(PLACES.map(|place| place.1)), doubles(PLACES.map(|place| place.2)));
    let field = |name: &str, array: ArrayRef| (Arc::new(Field::new(name, array.data_type().clone(), false)), array);
    let position: Vec<(&str, ArrayRef)> = match position {
        "pair" => vec![("lon", xs), ("lat", ys)],
        "WKB" => vec![("geometry", Arc::new(BinaryArray::from_iter_values(PLACES.map(|place| wkb(place.1, place.2)))))],
        _ => vec![("geometry", Arc::new(StructArray::from(vec![field("x", xs), field("y", ys)])))],
    };
    RecordBatch::try_from_iter(
        [("name", Arc::new(names) as ArrayRef), ("value", Arc::new(values))].into_iter().chain(position),
    )
    .unwrap()
}

pub fn parquet(records: &RecordBatch, properties: WriterPropertiesBuilder) -> Vec<u8> {
    let mut writer =
        parquet::arrow::ArrowWriter::try_new(Vec::new(), records.schema(), Some(properties.build())).unwrap();
    writer.write(records).unwrap();
    writer.into_inner().unwrap()
}

fn geoparquet(encoding: &str) -> Vec<u8> {
    let geo = format!(
        r#"{{"version":"1.1.0","primary_column":"geometry","columns":{{"geometry":{{"encoding":"{encoding}"}}}}}}"#
    );
    parquet(
        &records(encoding),
        WriterProperties::builder().set_key_value_metadata(Some(vec![KeyValue::new("geo".into(), geo)])),
    )
}

fn arrow(as_file: bool) -> Vec<u8> {
    let (records, mut bytes) = (records("pair"), Vec::new());
    if as_file {
        let mut writer = arrow_ipc::writer::FileWriter::try_new(&mut bytes, &records.schema()).unwrap();
        writer.write(&records).and_then(|()| writer.finish()).unwrap();
    } else {
        let mut writer = arrow_ipc::writer::StreamWriter::try_new(&mut bytes, &records.schema()).unwrap();
        (0..2).try_for_each(|half| writer.write(&records.slice(2 * half, 2))).and_then(|()| writer.finish()).unwrap();
    }
    bytes
}

/// The table under a title row, as text cells and number cells.
fn sheet(
    cell: impl Fn(usize, usize, Result<f64, &str>) -> Vec<u8>,
    row: impl Fn(usize, Vec<u8>) -> Vec<u8>,
) -> Vec<u8> {
    let head = [vec![Err("Some places")], ["name", "lon", "lat", "value"].map(Err).to_vec()];
    let rows = head.into_iter().chain(PLACES.map(|(name, x, y, value)| vec![Err(name), Ok(x), Ok(y), Ok(value)]));
    rows.enumerate()
        .flat_map(|(r, cells)| {
            row(r, cells.into_iter().enumerate().flat_map(|(c, content)| cell(r, c, content)).collect())
        })
        .collect()
}

fn wrapped(before: &str, inner: Vec<u8>, after: &str) -> Vec<u8> {
    [before.as_bytes(), &inner, after.as_bytes()].concat()
}

fn xlsx() -> Vec<u8> {
    let cell = |r: usize, c: usize, content: Result<f64, &str>| {
        let body = content.map_or_else(
            |text| format!(r#" t="inlineStr"><is><t>{text}</t></is>"#),
            |number| format!("><v>{number}</v>"),
        );
        format!(r#"<c r="{}{}"{body}</c>"#, char::from(b'A' + c as u8), r + 1).into_bytes()
    };
    let rows = sheet(cell, |r, cells| wrapped(&format!(r#"<row r="{}">"#, r + 1), cells, "</row>"));
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(r#"<Relationships><Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#)
            .into_bytes()
    };
    zipped(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{kinds}"><sheets><sheet name="Places" sheetId="1" r:id="r1"/></sheets></workbook>"#).into_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")),
        ("xl/worksheets/sheet1.xml", wrapped("<worksheet><sheetData>", rows, "</sheetData></worksheet>")),
    ])
}

fn ods() -> Vec<u8> {
    let cell = |_, _, content: Result<f64, &str>| {
        let body = content.map_or_else(
            |text| format!(r#""string"><text:p>{text}</text:p>"#),
            |number| format!(r#""float" office:value="{number}">"#),
        );
        format!("<table:table-cell office:value-type={body}</table:table-cell>").into_bytes()
    };
    let rows = sheet(cell, |_, cells| wrapped("<table:table-row>", cells, "</table:table-row>"));
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet".to_vec()),
        ("META-INF/manifest.xml", b"<manifest:manifest/>".to_vec()),
        (
            "content.xml",
            wrapped(
                r#"<office:document-content><table:table table:name="Places">"#,
                rows,
                "</table:table></office:document-content>",
            ),
        ),
    ])
}

/// BIFF8 records in a compound file.
fn xls() -> Vec<u8> {
    let record = |kind: u16, body: &[u8]| [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), body].concat();
    let begin = |part: u8| record(0x809, &[0, 6, part, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let cell = |r: usize, c: usize, content: Result<f64, &str>| {
        let place = [r as u8, 0, c as u8, 0, 0, 0];
        let units = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        let label =
            |text: &str| record(0x204, &[&place[..], &[text.chars().count() as u8, 0, 1], &units(text)].concat());
        content.map_or_else(label, |number| record(0x203, &[&place[..], &number.to_le_bytes()].concat()))
    };
    let globals = |sheet_at: u8| {
        [begin(5), record(0x85, &[&[sheet_at, 0, 0, 0, 0, 0, 6, 0][..], b"Places"].concat()), record(10, &[])].concat()
    };
    let mut stream =
        [globals(globals(0).len() as u8), begin(16), sheet(cell, |_, cells| cells), record(10, &[])].concat();
    stream.resize(4096, 0);
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("/Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

/// Leaves `table.shp` and its companions in the folder, and gives them zipped.
fn shapefile(folder: &Path) -> Vec<u8> {
    let table = dbase::TableWriterBuilder::new().add_character_field("name".try_into().unwrap(), 20).add_numeric_field(
        "value".try_into().unwrap(),
        12,
        2,
    );
    let mut writer = shapefile::Writer::from_path(folder.join("table.shp"), table).unwrap();
    for (name, x, y, value) in PLACES {
        let mut record = dbase::Record::default();
        record.insert("name".into(), dbase::FieldValue::Character(Some(name.into())));
        record.insert("value".into(), dbase::FieldValue::Numeric(Some(value)));
        writer.write_shape_and_record(&shapefile::Point::new(x, y), &record).unwrap();
    }
    drop(writer);
    let system = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;
    [("table.prj", system), ("table.cpg", "UTF-8")]
        .iter()
        .for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    zipped(
        &["table.shp", "table.shx", "table.dbf", "table.prj", "table.cpg"]
            .map(|name| (name, std::fs::read(folder.join(name)).unwrap())),
    )
}

fn geopackage(folder: &Path) -> Vec<u8> {
    let database = rusqlite::Connection::open(folder.join("made.gpkg")).unwrap();
    let tables = "PRAGMA page_size = 512; CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'EPSG', 4326, ''); CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('places', 'geom', 4326); CREATE TABLE places (geom, name, value);";
    database.execute_batch(tables).unwrap();
    for (name, x, y, value) in PLACES {
        database
            .execute(
                "INSERT INTO places VALUES (?, ?, ?)",
                ([&b"GP\0\x01\xe6\x10\0\0"[..], &wkb(x, y)].concat(), name, value),
            )
            .unwrap();
    }
    std::fs::read(folder.join("made.gpkg")).unwrap()
}

fn flatgeobuf() -> Vec<u8> {
    let mut writer = flatgeobuf::FgbWriter::create("places", flatgeobuf::GeometryType::Point).unwrap();
    writer.add_column("name", flatgeobuf::ColumnType::String, |_, _| {});
    writer.add_column("value", flatgeobuf::ColumnType::Double, |_, _| {});
    for (name, x, y, value) in PLACES {
        let added = writer.add_feature_geom(geozero::wkt::Wkt(format!("POINT({x} {y})")), |feature| {
            feature.property(0, "name", &ColumnValue::String(name)).unwrap();
            feature.property(1, "value", &ColumnValue::Double(value)).unwrap();
        });
        added.unwrap();
    }
    let mut bytes = Vec::new();
    writer.write(&mut bytes).unwrap();
    bytes
}

/// The table in every format whose files show where they end.
pub fn sealed_formats(folder: &Path) -> Vec<(&'static str, Vec<u8>)> {
    let with_codec = |codec| parquet(&records("pair"), WriterProperties::builder().set_compression(codec));
    let zipped_shapefile = shapefile(folder);
    vec![
        ("a.csv.gz", gzipped(csv().as_bytes())),
        ("a.csv.zst", zstd::encode_all(csv().as_bytes(), 3).unwrap()),
        (
            "a.geojson",
            format!(r#"{{"bbox":[0,0,1,1],"type":"FeatureCollection","features":[{}]}}"#, features(",\n")).into_bytes(),
        ),
        ("a.json", format!("[{}]", objects(",")).into_bytes()),
        ("a.jsonl.gz", gzipped(objects("\n").as_bytes())),
        ("snappy.parquet", with_codec(Compression::SNAPPY)),
        ("zstd.parquet", with_codec(Compression::ZSTD(Default::default()))),
        ("gzip.parquet", with_codec(Compression::GZIP(Default::default()))),
        ("brotli.parquet", with_codec(Compression::BROTLI(Default::default()))),
        ("lz4.parquet", with_codec(Compression::LZ4_RAW)),
        ("wkb.parquet", geoparquet("WKB")),
        ("native.parquet", geoparquet("point")),
        ("a.arrow", arrow(true)),
        ("a.arrows", arrow(false)),
        ("a.xlsx", xlsx()),
        ("a.ods", ods()),
        ("a.xls", xls()),
        ("table.shp", std::fs::read(folder.join("table.shp")).unwrap()),
        ("shapes.zip", zipped_shapefile),
        ("a.gpkg", geopackage(folder)),
        ("a.fgb", flatgeobuf()),
    ]
}
