//! Shapefiles with their .dbf, .prj and .cpg.

use crate::error::{Error, Result};
use crate::geo::Geometry;
use crate::input::cell::Cell;
use crate::input::damage::damaged;
use crate::input::source::{HEAD_BYTES, Source, guess_encoding, named_encoding, read_more, unreadable};
use crate::input::table::{Feeder, Scan, Schema, Table};
use crate::settings::Settings;
use dbase::FieldValue;
use encoding_rs::Encoding;
use glam::{DVec2, dvec2};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

pub struct Shapefile {
    source: Source,
    attributes: Option<(PathBuf, &'static Encoding)>,
    fields: Vec<String>,
    schema: Schema,
}

fn companion(path: &Path, ending: &str) -> Option<PathBuf> {
    [ending.to_owned(), ending.to_uppercase()]
        .into_iter()
        .map(|ending| path.with_extension(ending))
        .find(|path| path.is_file())
}

fn companion_text(path: &Path, ending: &str) -> Option<String> {
    let mut bytes = Vec::new();
    read_more(&mut File::open(companion(path, ending)?).ok()?, &mut bytes, 1 << 16).ok()?;
    Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim().to_owned())
        .filter(|text| !text.is_empty())
}

pub fn crs_of(path: &Path) -> Option<String> {
    companion_text(path, "prj")
}

/// Walks the record headers first: the reader allocates whatever counts they declare. Gives the records.
fn check_layout(source: &Source) -> std::io::Result<u64> {
    let mut file = BufReader::new(source.file().map_err(std::io::Error::other)?);
    let mut header = [0; 100];
    file.read_exact(&mut header)?;
    let word = |bytes: &[u8], at: usize| [bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]];
    let end = 2 * u64::from(u32::from_be_bytes(word(&header, 24)));
    let (mut at, mut records) = (100, 0);
    while at < end {
        file.read_exact(&mut header[..8])?;
        let length = 2 * u64::from(u32::from_be_bytes(word(&header, 4)));
        let mut start = [0; 44];
        file.read_exact(&mut start[..length.min(44) as usize])?;
        file.seek_relative(length.saturating_sub(44) as i64)?;
        let [kind, first, second] = [0, 36, 40].map(|at| u64::from(u32::from_le_bytes(word(&start, at))));
        let needed = match kind {
            0 | 1 | 11 | 21 => 0,
            8 | 18 | 28 => 16 * first,
            _ => 4 * first + 16 * second,
        };
        (at, records) = (at + 8 + length, records + 1);
        if needed > length || at > source.size() {
            return Err(std::io::Error::other(format!("shape {records} runs past its end")));
        }
    }
    Ok(records)
}

/// Calls `each` with every geometry, for as long as it returns `true`.
pub fn geometries(source: &Source, mut each: impl FnMut(Geometry) -> Result<bool>) -> Result<()> {
    check_layout(source).map_err(damaged)?;
    for shape in ShapeReader::new(BufReader::new(source.file()?)).map_err(damaged)?.iter_shapes() {
        if !each(geometry(shape.map_err(damaged)?))? {
            break;
        }
    }
    Ok(())
}

fn geometry(shape: Shape) -> Geometry {
    fn path(points: &[impl HasXY]) -> Vec<DVec2> {
        points.iter().map(|point| dvec2(point.x(), point.y())).collect()
    }
    fn polygons<P: HasXY>(rings: &[PolygonRing<P>]) -> Vec<Vec<Vec<DVec2>>> {
        let groups = rings.chunk_by(|_, next| matches!(next, PolygonRing::Inner(_)));
        groups.map(|rings| rings.iter().map(|ring| path(ring.points())).collect()).collect()
    }
    let mut geometry = Geometry::default();
    match shape {
        Shape::Point(point) => geometry.points = path(&[point]),
        Shape::PointM(point) => geometry.points = path(&[point]),
        Shape::PointZ(point) => geometry.points = path(&[point]),
        Shape::Multipoint(shape) => geometry.points = path(shape.points()),
        Shape::MultipointM(shape) => geometry.points = path(shape.points()),
        Shape::MultipointZ(shape) => geometry.points = path(shape.points()),
        Shape::Polyline(shape) => geometry.lines = shape.parts().iter().map(|part| path(part)).collect(),
        Shape::PolylineM(shape) => geometry.lines = shape.parts().iter().map(|part| path(part)).collect(),
        Shape::PolylineZ(shape) => geometry.lines = shape.parts().iter().map(|part| path(part)).collect(),
        Shape::Polygon(shape) => geometry.polygons = polygons(shape.rings()),
        Shape::PolygonM(shape) => geometry.polygons = polygons(shape.rings()),
        Shape::PolygonZ(shape) => geometry.polygons = polygons(shape.rings()),
        Shape::Multipatch(shape) => {
            geometry.points = shape.patches().iter().flat_map(|patch| path(patch.points())).collect()
        }
        Shape::NullShape => {}
    }
    geometry
}

/// A .dbf, with the sizes that place its records.
struct Attributes {
    reader: dbase::Reader<BufReader<File>>,
    /// Read apart, because the dbase crate passes over deleted records without a word.
    flags: BufReader<File>,
}

impl Attributes {
    fn open(path: &Path, encoding: &'static Encoding) -> Result<Self> {
        let file = || File::open(path).map(BufReader::new).map_err(unreadable);
        let builder = dbase::ReaderBuilder::new().with_encoding(dbase::encoding::EncodingRs::from(encoding));
        let reader = builder.build(file()?).map_err(damaged)?;
        let mut flags = file()?;
        flags.seek_relative(reader.header().offset_to_first_record.into()).map_err(unreadable)?;
        Ok(Self { reader, flags })
    }
}

fn encoding_of(dbf: &Path, settings: &Settings) -> Result<&'static Encoding> {
    let stated = || named_encoding(companion_text(dbf, "cpg")?.trim_start_matches("ANSI ")).ok();
    if let Some(encoding) = settings.encoding.as_deref().map(named_encoding).transpose()?.or_else(stated) {
        return Ok(encoding);
    }
    let mut head = Vec::new();
    read_more(&mut File::open(dbf).map_err(unreadable)?, &mut head, 16 * HEAD_BYTES)?;
    let records_start = head.get(8..10).map_or(0, |bytes| usize::from(u16::from_le_bytes([bytes[0], bytes[1]])));
    let text: Vec<u8> = head.into_iter().skip(records_start).filter(|byte| *byte != 0).collect();
    Ok(guess_encoding(&text))
}

impl Shapefile {
    pub fn open(source: Source, settings: &Settings) -> Result<Self> {
        let shapes = check_layout(&source).map_err(damaged)?;
        let attributes = companion(&source.path, "dbf")
            .map(|dbf| encoding_of(&dbf, settings).map(|found| (dbf, found)))
            .transpose()?;
        let mut fields = Vec::new();
        if let Some((dbf, encoding)) = &attributes {
            let reader = Attributes::open(dbf, encoding)?.reader;
            if u64::from(reader.header().num_records) != shapes {
                return Err(damaged(format!(
                    "{shapes} shapes, but {} records in the .dbf",
                    reader.header().num_records
                )));
            }
            fields = reader.fields().iter().map(|field| field.name().to_owned()).collect();
        }
        let mut schema = Schema::new("Shapefile", fields.iter().cloned().chain(["geometry".to_owned()]))?;
        (schema.geometry, schema.crs, schema.rows) = (Some(fields.len()), crs_of(&source.path), Some(shapes));
        match &attributes {
            Some((_, encoding)) => schema.details.push(("encoding", encoding.name().to_owned())),
            None => schema.notes.push("there is no .dbf beside the .shp, so the shapes have no columns".to_owned()),
        }
        Ok(Self { source, attributes, fields, schema })
    }
}

fn cell(value: Option<&FieldValue>) -> Cell<'_> {
    match value {
        Some(FieldValue::Character(Some(text)) | FieldValue::Memo(text)) => Cell::Text(text.into()),
        Some(FieldValue::Numeric(Some(n)) | FieldValue::Currency(n) | FieldValue::Double(n)) => Cell::Number(*n),
        Some(FieldValue::Float(Some(number))) => Cell::Text(number.to_string().into()),
        Some(FieldValue::Integer(number)) => Cell::Number(f64::from(*number)),
        Some(FieldValue::Logical(Some(truth))) => Cell::Text(truth.to_string().into()),
        Some(FieldValue::Date(Some(date))) => {
            Cell::Text(format!("{}-{:02}-{:02}", date.year(), date.month(), date.day()).into())
        }
        _ => Cell::Missing,
    }
}

impl Table for Shapefile {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let mut attributes =
            self.attributes.as_ref().map(|(dbf, encoding)| Attributes::open(dbf, encoding)).transpose()?;
        let mut records = attributes.as_mut().map(|Attributes { reader, flags }| {
            (vec![0; usize::from(reader.header().size_of_record).max(1)], flags, reader.iter_records())
        });
        let (mut feeder, mut number) = (Feeder::new(scan), 0);
        geometries(&self.source, |geometry| {
            number += 1;
            let mut record = dbase::Record::default();
            if let Some((raw, flags, records)) = &mut records {
                flags.read_exact(raw).map_err(damaged)?;
                if raw[0] == b'*' {
                    return Ok(true);
                }
                let unread =
                    |cause| Error::data(format!("record {number} of the .dbf is unreadable ({cause}); try --encoding"));
                record = records.next().ok_or_else(|| damaged("the .dbf ends early"))?.map_err(unread)?;
            }
            feeder.row(number, |column| {
                Ok(self.fields.get(column).map_or_else(|| geometry.anchor().into(), |name| cell(record.get(name))))
            })
        })?;
        scan.progress.advance(self.source.size());
        feeder.finish()
    }
}
