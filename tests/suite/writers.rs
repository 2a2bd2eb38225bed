//! One small table, and writers for it in each format.

use crate::sheet_writers::{self, Sheet};
use arrow_array::types::Int8Type;
use arrow_array::*;
use arrow_schema::Field;
use geozero::{ColumnValue, PropertyProcessor};
use jiff::civil::{Date, DateTime, date};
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

/// More of each place: an id too long for a double, a truth and a time.
pub const FACTS: [(i64, bool, DateTime); 4] = [
    (617_700_169_958_293_503, true, date(2025, 11, 25).at(8, 0, 0, 0)),
    (617_700_169_958_293_504, false, date(2026, 12, 21).at(15, 30, 0, 0)),
    (617_700_169_958_293_505, true, date(2026, 12, 21).at(23, 59, 59, 0)),
    (617_700_169_958_293_506, false, date(2027, 1, 5).at(0, 0, 0, 0)),
];

#[derive(Clone, Copy)]
pub enum Value {
    Text(&'static str),
    Number(f64),
    Id(i64),
    Truth(bool),
    Day(Date),
    Time(DateTime),
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Id(id) => id.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Day(day) => day.fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

pub const FIELDS: [&str; 6] = ["name", "value", "id", "ok", "day", "seen"];

/// Each place's position and its `FIELDS`.
pub fn rows() -> impl Iterator<Item = (f64, f64, [Value; 6])> {
    use Value::*;
    PLACES.into_iter().zip(FACTS).map(|((name, x, y, value), (id, ok, seen))| {
        (x, y, [Text(name), Number(value), Id(id), Truth(ok), Day(seen.date()), Time(seen)])
    })
}

/// Each row, given its position and its fields as `field` spells them.
fn spelled(field: impl Fn(&str, Value) -> String, row: impl Fn(f64, f64, String) -> String) -> Vec<String> {
    let fields = |values: [Value; 6]| FIELDS.iter().zip(values).map(|(name, value)| field(name, value)).collect();
    rows().map(|(x, y, values)| row(x, y, fields(values))).collect()
}

pub fn each(row: impl Fn(&str, f64, f64, f64) -> String, separator: &str) -> String {
    PLACES.map(|(name, x, y, value)| row(name, x, y, value)).join(separator)
}

pub fn csv() -> String {
    format!("name,lon,lat,value\n{}\n", each(|name, x, y, value| format!("{name},{x},{y},{value}"), "\n"))
}

/// With all the fields, each as `spell` has it.
pub fn full_csv(separator: char, spell: impl Fn(Value) -> String) -> String {
    let position = |x, y| format!("{}{separator}{}", spell(Value::Number(x)), spell(Value::Number(y)));
    let rows = spelled(|_, value| format!("{}{separator}", spell(value)), |x, y, fields| fields + &position(x, y));
    let header = [&FIELDS[..], &["lon", "lat"]].concat().join(&separator.to_string());
    format!("{header}\n{}\n", rows.join("\n"))
}

fn member(name: &str, value: Value) -> String {
    match value {
        Value::Number(_) | Value::Id(_) | Value::Truth(_) => format!(r#","{name}":{value}"#),
        _ => format!(r#","{name}":"{value}""#),
    }
}

pub fn features(separator: &str) -> String {
    let feature = |x, y, members: String| {
        let geometry = format!(r#"{{"type":"Point","coordinates":[{x},{y},9]}}"#);
        format!(r#"{{"type":"Feature","geometry":{geometry},"properties":{{{}}}}}"#, &members[1..])
    };
    spelled(member, feature).join(separator)
}

pub fn objects(separator: &str) -> String {
    spelled(member, |x, y, members| format!(r#"{{"at":{{"lat":{y},"lng":"{x}"}}{members}}}"#)).join(separator)
}

/// As Google My Maps writes it, or with a schema as GDAL does.
fn kml(has_schema: bool) -> Vec<u8> {
    let field = |name: &str, value| match has_schema {
        true => format!(r#"<SimpleData name="{name}">{value}</SimpleData>"#),
        false => format!(r#"<Data name="{name}"><value><![CDATA[{value}]]></value></Data>"#),
    };
    let placemark = |x, y, fields| {
        let data = if has_schema { format!(r##"<SchemaData schemaUrl="#a">{fields}</SchemaData>"##) } else { fields };
        format!(
            "<Placemark><ExtendedData>{data}</ExtendedData><Point><coordinates>\n{x},{y},0\n</coordinates></Point></Placemark>"
        )
    };
    let placemarks = spelled(field, placemark).join("\n");
    format!(r#"<?xml version="1.0"?><kml><Document><Folder>{placemarks}</Folder></Document></kml>"#).into_bytes()
}

fn gpx() -> Vec<u8> {
    let point =
        |x, y, fields| format!(r#"<wpt lat="{y}" lon="{x}"><ele>9</ele><extensions>{fields}</extensions></wpt>"#);
    let points = spelled(|name, value| format!("<ogr:{name}>{value}</ogr:{name}>"), point).join("\n");
    format!(r#"<?xml version="1.0"?><gpx version="1.1">{points}</gpx>"#).into_bytes()
}

/// The table under a title row.
pub fn sheet() -> Sheet {
    let head = [vec![Value::Text("Some places")], FIELDS.into_iter().chain(["lon", "lat"]).map(Value::Text).collect()];
    let body = rows().map(|(x, y, values)| values.into_iter().chain([x, y].map(Value::Number)).collect());
    Sheet { name: "Places", rows: head.into_iter().chain(body).collect() }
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

pub fn wkb(x: f64, y: f64) -> Vec<u8> {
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
    let seconds = FACTS.map(|fact| fact.2.duration_since(date(1970, 1, 1).into()).as_secs());
    let fields: [ArrayRef; 6] = [
        Arc::new(names),
        Arc::new(values),
        Arc::new(Int64Array::from_iter_values(FACTS.map(|fact| fact.0))),
        Arc::new(BooleanArray::from(FACTS.map(|fact| fact.1).to_vec())),
        Arc::new(Date32Array::from_iter_values(seconds.map(|seconds| (seconds / 86_400) as i32))),
        Arc::new(TimestampMillisecondArray::from_iter_values(seconds.map(|seconds| seconds * 1000))),
    ];
    RecordBatch::try_from_iter(FIELDS.into_iter().zip(fields).chain(position)).unwrap()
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

/// Leaves `table.shp` and its companions in the folder, and gives them zipped.
fn shapefile(folder: &Path) -> Vec<u8> {
    let [name, value, id, ok, day, seen] = FIELDS.map(|name| name.try_into().unwrap());
    let table = dbase::TableWriterBuilder::new()
        .add_character_field(name, 20)
        .add_numeric_field(value, 12, 2)
        .add_character_field(id, 18)
        .add_logical_field(ok)
        .add_date_field(day)
        .add_character_field(seen, 24);
    let mut writer = shapefile::Writer::from_path(folder.join("table.shp"), table).unwrap();
    for (x, y, values) in rows() {
        let mut record = dbase::Record::default();
        for (name, value) in FIELDS.into_iter().zip(values) {
            let value = match value {
                Value::Number(number) => dbase::FieldValue::Numeric(Some(number)),
                Value::Truth(truth) => dbase::FieldValue::Logical(Some(truth)),
                Value::Day(day) => {
                    dbase::Date::new(day.day() as u32, day.month() as u32, day.year() as u32).unwrap().into()
                }
                other => dbase::FieldValue::Character(Some(other.to_string())),
            };
            record.insert(name.into(), value);
        }
        writer.write_shape_and_record(&shapefile::Point::new(x, y), &record).unwrap();
    }
    drop(writer);
    // The writer would round the ids, so they become a field of numbers only now.
    let mut attributes = std::fs::read(folder.join("table.dbf")).unwrap();
    attributes[3 * 32 + 11] = b'N';
    std::fs::write(folder.join("table.dbf"), attributes).unwrap();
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
        INSERT INTO gpkg_geometry_columns VALUES ('places', 'geom', 4326); 
        CREATE TABLE places (geom, name, value, id INTEGER, ok BOOLEAN, day DATE, seen DATETIME);";
    database.execute_batch(tables).unwrap();
    for ((name, x, y, value), (id, ok, seen)) in PLACES.into_iter().zip(FACTS) {
        let geometry = [&b"GP\0\x01\xe6\x10\0\0"[..], &wkb(x, y)].concat();
        let row = (geometry, name, value, id, ok, seen.date().to_string(), format!("{seen}.000"));
        database.execute("INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?)", row).unwrap();
    }
    std::fs::read(folder.join("made.gpkg")).unwrap()
}

fn flatgeobuf() -> Vec<u8> {
    let mut writer = flatgeobuf::FgbWriter::create("places", flatgeobuf::GeometryType::Point).unwrap();
    use flatgeobuf::ColumnType as Type;
    let types = [Type::String, Type::Double, Type::Long, Type::Bool, Type::DateTime, Type::DateTime];
    FIELDS.into_iter().zip(types).for_each(|(name, kind)| writer.add_column(name, kind, |_, _| {}));
    for (x, y, values) in rows() {
        let added = writer.add_feature_geom(geozero::wkt::Wkt(format!("POINT({x} {y})")), |feature| {
            for (index, value) in values.into_iter().enumerate() {
                let text = value.to_string();
                let value = match value {
                    Value::Text(text) => ColumnValue::String(text),
                    Value::Number(number) => ColumnValue::Double(number),
                    Value::Id(id) => ColumnValue::Long(id),
                    Value::Truth(truth) => ColumnValue::Bool(truth),
                    Value::Day(_) | Value::Time(_) => ColumnValue::DateTime(&text),
                };
                feature.property(index, FIELDS[index], &value).unwrap();
            }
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
    let (zipped_shapefile, text) = (shapefile(folder), full_csv(',', |value| value.to_string()));
    vec![
        ("a.csv.gz", gzipped(text.as_bytes())),
        ("a.csv.zst", zstd::encode_all(text.as_bytes(), 3).unwrap()),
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
        ("a.xlsx", sheet_writers::xlsx(&[sheet()])),
        ("a.ods", sheet_writers::ods(&[sheet()])),
        ("a.xls", sheet_writers::xls(&[sheet()])),
        ("xml.xls", sheet_writers::xml(&[sheet()])),
        ("table.shp", std::fs::read(folder.join("table.shp")).unwrap()),
        ("shapes.zip", zipped_shapefile),
        ("a.gpkg", geopackage(folder)),
        ("a.fgb", flatgeobuf()),
        ("a.kml", kml(true)),
        ("a.kmz", zipped(&[("images/icon.png", vec![0; 9]), ("doc.kml", kml(false))])),
        ("linked.kmz", zipped(&[("doc.kml", b"<kml><NetworkLink/></kml>".to_vec()), ("layers/a.kml", kml(true))])),
        ("a.gpx", gpx()),
    ]
}
